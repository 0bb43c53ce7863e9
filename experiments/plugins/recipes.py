"""How to build a measure, an interval or a distribution, in this process or in a worker."""

import inspect
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import cloudpickle

from competitors import Measure
from competitors.adapters.function import FunctionMeasure
from competitors.interval import Interval
from distributions import Distribution
from distributions.function import FunctionDistribution
from distributions.rounded import Rounded
from experiments.config import fingerprints
from experiments.config.plugins import Reference, SourceFile, serving
from experiments.messages import UserError, one_line, unknown

_KINDS: dict[str, type] = {"measure": Measure, "interval": Interval, "distribution": Distribution}
_ADAPTERS: dict[str, Callable[..., Any]] = {
    "measure": FunctionMeasure,
    "distribution": FunctionDistribution,
}

ADAPTER_OPTIONS = {
    group: list(inspect.signature(adapter).parameters)[1:] for group, adapter in _ADAPTERS.items()
}

_built: dict[str, Any] = {}


@dataclass(frozen=True)
class Pickled:
    """A callable of the user's. It only ever travels to workers, and is never stored."""

    content: bytes
    sources: dict[str, SourceFile]

    def load(self) -> Any:
        with serving(self.sources):
            return pickle.loads(self.content)


def pickled(value: Any) -> tuple[Pickled, str]:
    """The value with the user's own modules inside it, and its fingerprint."""
    try:
        fingerprint = fingerprints.CallableFingerprint(value)
        names = fingerprint.local_modules - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in names - {"__main__"} if name in sys.modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return Pickled(cloudpickle.dumps(value), fingerprint.imported), fingerprint.value
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)
    except (TypeError, ValueError, pickle.PicklingError) as error:
        raise UserError(f"it cannot be sent to workers: {one_line(error)}") from error


@dataclass(frozen=True)
class Recipe:
    group: str
    source: Reference | Pickled
    parameters: dict[str, Any]
    key: str
    lancor: str  # the fingerprint of the lancor that planned the run

    def build(self) -> Any:
        if self.lancor != fingerprints.of_lancor():
            raise UserError("a worker has another version of lancor, NumPy, SciPy or dcor")
        if self.key not in _built:
            if len(_built) > 500:
                _built.clear()
            _built[self.key] = build(self.group, self.source.load(), self.parameters)
        return _built[self.key]


def build(group: str, target: Any, parameters: dict[str, Any]) -> Any:
    """A class of ours gets the parameters; a plain function gets an adapter."""
    parameters = dict(parameters)
    built: Any
    own = _parameter_names(target)  # these are the target's, even if we have an option so named
    rounds = group == "distribution" and "levels" not in own
    levels = parameters.pop("levels", None) if rounds else None
    if isinstance(target, _KINDS[group]):
        built = target
    elif isinstance(target, type) and issubclass(target, _KINDS[group]):
        built = _bind(target, parameters, 0)()
    elif group in _ADAPTERS and callable(target):
        adapter, options = _ADAPTERS[group], ADAPTER_OPTIONS[group]
        chosen = {name: parameters.pop(name) for name in options if name in parameters.keys() - own}
        if isinstance(target, type):
            target, parameters = _bind(target, parameters, 0, options)(), {}
        built = adapter(_bind(target, parameters, 2, options), **chosen)
    else:
        raise UserError(f"{target!r:.60} is neither a function nor a {_KINDS[group].__name__}")
    return built if levels is None else Rounded(built, levels)


def _parameter_names(target: Any) -> set[str]:
    try:
        return set(inspect.signature(target).parameters)
    except (TypeError, ValueError):
        return set()


def _bind(
    function: Callable[..., Any],
    parameters: dict[str, Any],
    positional: int,
    options: list[str] | None = None,
) -> Callable[..., Any]:
    """Fix the keyword arguments, once sure that the function takes them."""
    bound = partial(function, **parameters) if parameters else function
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # compiled functions may have none
        return bound
    names = list(signature.parameters)[positional:]
    if not any(own.kind is own.VAR_KEYWORD for own in signature.parameters.values()):
        for name in parameters.keys() - set(names):
            hint = f"It takes: {', '.join(names) or 'none'}"
            raise unknown("parameter", name, [*names, *(options or []), "label", "levels"], hint)
    try:
        supplied = {"axis": -1} if "axis" in names else {}  # by the adapter, if vectorised
        signature.bind(*[None] * positional, **supplied | parameters)
    except TypeError as error:
        wanted = "it must take (x, y), or (n, rng) for a sampler: " * bool(positional)
        raise UserError(f"{wanted}{error}") from None
    return bound
