"""How to build a measure, an interval or a distribution, in this process or in a worker."""

import inspect
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import cloudpickle

from competitors import Measure
from competitors.adapters.function import FunctionMeasure
from competitors.adapters.interval_function import FunctionInterval
from competitors.adapters.ranked import Ranked
from competitors.interval import IntervalProcedure
from distributions import Distribution
from distributions.contaminated import Contaminated
from distributions.function import FunctionDistribution
from distributions.rounded import Rounded
from experiments.messages import UserError, one_line, unknown
from experiments.plugins import fingerprints, python, r
from experiments.plugins.python import Reference, SourceFile, serving
from experiments.plugins.r import RFunction

_BASES: dict[str, type] = {
    "measure": Measure,
    "interval": IntervalProcedure,
    "distribution": Distribution,
}
# With the arguments that each passes to a Python function.
_ADAPTERS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "measure": (FunctionMeasure, ("x", "y")),
    "interval": (FunctionInterval, ("x", "y", "confidence_level")),
    "distribution": (FunctionDistribution, ("n", "rng")),
}
ADAPTER_OPTIONS = {
    group: list(inspect.signature(adapter).parameters)[1:]
    for group, (adapter, _) in _ADAPTERS.items()
}
FUNCTION_OPTIONS = ("pairwise", "features")  # their values name functions
_WRAPPER_OPTIONS = {"measure": ["ranks"], "distribution": ["outliers", "outlier_scale", "levels"]}

_built: dict[str, Any] = {}


@dataclass(frozen=True)
class Pickled:
    """A callable of the user's. It only ever travels to workers, and is never stored."""

    content: bytes
    sources: dict[str, SourceFile]

    def load(self) -> Any:
        with serving(self.sources):
            return pickle.loads(self.content)


Source: TypeAlias = Reference | Pickled | RFunction


def located(target: Any, folders: list[Path]) -> tuple[Source, str]:
    """A name or a callable in a form that reaches workers, and the fingerprint of its code."""
    if not isinstance(target, str):
        return pickled(target)
    if r.is_r(target):
        function = r.find(target, folders).load()
        return function, function.fingerprint()
    # Loading may extend sys.path, and the second look then finds more local modules.
    python.find(target, folders).load()
    source = python.find(target, folders)
    return source, fingerprints.of_reference(source, source.load())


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
    source: Source
    parameters: dict[str, Any]
    key: str
    lancor: str  # the fingerprint of the lancor that planned the run
    functions: dict[str, Source] = field(default_factory=dict)  # by FUNCTION_OPTIONS

    def build(self) -> Any:
        if self.lancor != fingerprints.of_lancor():
            raise UserError("a worker has another version of lancor, NumPy or SciPy")
        if self.key not in _built:
            if len(_built) > 500:
                _built.clear()
            loaded = {name: source.load() for name, source in self.functions.items()}
            _built[self.key] = build(self.group, self.source.load(), self.parameters | loaded)
        return _built[self.key]


def build(group: str, target: Any, parameters: dict[str, Any]) -> Any:
    """A class of ours gets the parameters; a plain function gets an adapter."""
    parameters, taken = dict(parameters), parameter_names(target)

    def split_off(names: list[str]) -> dict[str, Any]:
        """A name that the target takes is its own, even if we have an option so named."""
        return {name: parameters.pop(name) for name in names if name in parameters.keys() - taken}

    wrapping, (adapter, passed) = _WRAPPER_OPTIONS.get(group, []), _ADAPTERS[group]
    wrappers, options = split_off(wrapping), ADAPTER_OPTIONS[group]
    built: Any
    if isinstance(target, _BASES[group]):
        built = target
    elif isinstance(target, type) and issubclass(target, _BASES[group]):
        for name in parameters.keys() & set(options) - set(taken):
            raise UserError(f"{name} is an option for functions, and this {group} is a class")
        built = _bind(target, parameters, (), wrapping)()
    elif callable(target):
        chosen = split_off(options)
        if isinstance(target, type):
            target, parameters = _bind(target, parameters, (), options)(), {}
        bind = _bind_r if isinstance(target, RFunction) else _bind
        built = adapter(bind(target, parameters, passed, options + wrapping), **chosen)
    else:
        raise UserError(f"{target!r:.60} is neither a function nor a {_BASES[group].__name__}")
    return _wrapped(built, **wrappers)


def _wrapped(
    built: Any,
    ranks: Any = None,
    outliers: Any = None,
    outlier_scale: Any = None,
    levels: Any = None,
) -> Any:
    if ranks not in (None, True, False):
        raise ValueError(f"ranks must be true or false; got {ranks!r}")
    if outliers is not None:
        built = Contaminated(built, outliers, *[outlier_scale] * (outlier_scale is not None))
    elif outlier_scale is not None:
        raise ValueError("outlier_scale needs outliers, their share")
    return Ranked(built) if ranks else built if levels is None else Rounded(built, levels)


def parameter_names(target: Any) -> list[str]:
    if isinstance(target, RFunction):
        return target.arguments
    try:
        return list(inspect.signature(target).parameters)
    except (TypeError, ValueError):
        return []


def _check_names(given: dict[str, Any], names: list[str], options: list[str]) -> None:
    for name in given.keys() - set(names):
        hint = f"It takes: {', '.join(names) or 'none'}"
        raise unknown("parameter", name, [*names, *options, "label", "sweep"], hint)


def _bind(
    function: Any, parameters: dict[str, Any], passed: tuple[str, ...], options: list[str]
) -> Callable[..., Any]:
    """Fix the keyword arguments, once sure that the function takes them."""
    bound: Callable[..., Any] = partial(function, **parameters) if parameters else function
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # compiled functions may have none
        return bound
    by_name = {own: None for own in passed[2:] if own in signature.parameters}
    positional = len(passed) - len(by_name)
    names = [own for own in list(signature.parameters)[positional:] if own not in by_name]
    if not any(own.kind is own.VAR_KEYWORD for own in signature.parameters.values()):
        _check_names(parameters, names, options)
    try:
        supplied = {"axis": -1} if "axis" in names else {}  # by the adapter, if vectorised
        signature.bind(*[None] * positional, **supplied | by_name | parameters)
    except TypeError as error:
        raise UserError(
            f"it must take ({', '.join(passed)}): " * bool(passed) + str(error)
        ) from None
    return bound


def _bind_r(
    function: RFunction, parameters: dict[str, Any], passed: tuple[str, ...], options: list[str]
) -> Callable[..., Any]:
    passed, names = tuple(own for own in passed if own != "rng"), function.arguments
    if "..." not in names:
        if len(names) < len(passed):
            raise UserError(f"it must take ({', '.join(passed)}); it takes ({', '.join(names)})")
        _check_names(parameters, names[min(2, len(passed)) :], options)
    bound = function.bound(parameters)
    if "confidence_level" not in passed:
        return bound
    named: list[str] = [own for own in ("confidence_level", "conf.level") if own in names]
    third = named or [own for own in names[2:3] if own != "..."] or ["conf.level"]
    return lambda x, y, level: bound(x, y, **{third[0]: level})
