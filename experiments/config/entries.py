"""An entry of ``measures`` or ``distributions``: a name, a function or a mapping."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from experiments.config import fingerprints, plugins
from experiments.config.library import OUR_CONFIGS, Library, read_yaml
from experiments.config.recipes import ADAPTER_OPTIONS, Recipe, pickled
from experiments.messages import UserError, one_line
from experiments.store.design import digest

_DISPLAY_KEYS = ("label", "title", "symbol", "test_symbol", "description", "intervals")


@dataclass(frozen=True)
class Entry:
    group: str
    name: str
    written: str  # what the user would write in Python to get it
    target: Any  # a string or a callable
    folders: list[Path]  # where a target's file is looked for
    parameters: dict[str, Any] = field(default_factory=dict)
    display: dict[str, Any] = field(default_factory=dict)
    changed: dict[str, Any] = field(default_factory=dict)  # since it was last given a label

    def updated(self, keys: Mapping[str, Any]) -> Self:
        display = {key: keys[key] for key in _DISPLAY_KEYS if keys.get(key) is not None}
        parameters = {
            k: plain(v) for k, v in keys.items() if k not in (*_DISPLAY_KEYS, "_partial_")
        }
        changed = {
            key: value
            for key, value in parameters.items()
            if self.parameters.get(key) != value and key not in ADAPTER_OPTIONS.get(self.group, ())
        }
        inherited = self.display
        if "label" in display:  # then the old title and symbol would show in its place
            inherited = {k: v for k, v in inherited.items() if k in ("description", "intervals")}
        return replace(
            self,
            parameters=self.parameters | parameters,
            display=inherited | display,
            changed={} if "label" in display else self.changed | changed,
        )

    def label(self, swept: Mapping[str, Any] | None = None, *, as_family: bool = False) -> str:
        """``{parameter}`` in a label shows its value; other changed parameters are appended."""
        template, swept = str(self.display.get("label", self.name)), swept or {}
        values = {key: shown(value) for key, value in (self.parameters | dict(swept)).items()}
        if as_family:
            values |= {key: key for key in swept}
        label = re.sub(r"\{(\w+)\}", lambda match: values.get(match[1], match[0]), template)
        extra = [key for key in self.changed if key not in swept]
        extra += [] if as_family else list(swept)
        return ", ".join(
            [label, *(f"{k}={values[k]}" for k in extra if f"{{{k}}}" not in template)]
        )

    def recipe(self) -> tuple[Recipe, Any, str]:
        """The recipe, what it builds, and the name of its random stream."""
        try:
            return self._recipe()
        except Exception as error:
            cause = str(error) if isinstance(error, ValueError) else one_line(error)
            raise UserError(f"{self.group} {self.name}: {cause}") from error

    def _recipe(self) -> tuple[Recipe, Any, str]:
        source: Any
        if isinstance(self.target, str):
            # Loading may extend sys.path, and the second look then finds more local modules.
            plugins.find(self.target, self.folders).load()
            source = plugins.find(self.target, self.folders)
            code, identity = fingerprints.of_reference(source, source.load()), source.attribute
        else:
            source, code = pickled(self.target)
            identity = _name_of(self.target)
        lancor = fingerprints.of_lancor()
        # Moving or editing the code changes the key, but not the random numbers.
        stream = digest(identity, _canonical(self.parameters))
        key = digest(self.group, identity, _canonical(self.parameters, True), code, lancor)
        recipe = Recipe(self.group, source, self.parameters, key, lancor)
        return recipe, recipe.build(), stream


def resolve(group: str, item: Any, library: Library, seen: tuple[Path, ...] = ()) -> Entry:
    folders = [Path.cwd(), *library.user_folders]
    if isinstance(entry := getattr(item, "loaded_from", None), Entry):
        return entry
    if isinstance(item, Mapping):
        return _from_mapping(group, dict(item), library, seen)
    if callable(item):
        return Entry(group, _name_of(item), _name_of(item), item, folders)
    if not isinstance(item, str):
        raise UserError(f"a {group} must be a name, a function or a mapping; got {item!r:.60}")
    if ":" in item or item.endswith(".py"):
        return Entry(group, item.rpartition(":")[2], repr(item), item, folders)
    file = library.file(group, item)
    if file in seen:  # a user's file may build on ours of the same name
        file = Library().files(group).get(item, file)
    if file in seen:
        raise UserError(f"{group} {item} uses itself")
    keys = read_yaml(file)
    entry = _from_mapping(group, keys, library, (*seen, file))
    if "label" not in keys and not file.is_relative_to(OUR_CONFIGS) and "use" in keys:
        entry = entry.updated({"label": item})
    folders = [file.parent, file.parents[1], *entry.folders]
    return replace(entry, name=item, written=repr(item), folders=folders, changed={})


def _from_mapping(
    group: str, keys: dict[str, Any], library: Library, seen: tuple[Path, ...]
) -> Entry:
    if ("use" in keys) == ("_target_" in keys):
        raise UserError(f"a {group} needs one of the keys _target_ and use; got {list(keys)}")
    if "use" in keys:
        return resolve(group, keys.pop("use"), library, seen).updated(keys)
    target = keys.pop("_target_")
    if isinstance(target, str) and ":" not in target:  # Hydra's form
        target = ":".join(target.rsplit(".", 1))
        if ":" not in target:
            raise UserError(f"_target_ must be file.py:function or module.function; got {target!r}")
    return resolve(group, target, library, seen).updated(keys)


def _name_of(function: Any) -> str:
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))


def shown(value: Any) -> str:
    if isinstance(value, Mapping):
        return "(" + " ".join(f"{key}={shown(item)}" for key, item in value.items()) + ")"
    if isinstance(value, list):
        return "[" + " ".join(map(shown, value)) + "]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays, tuples and ranges as Python numbers and lists."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def _canonical(value: Any, exact: bool = False) -> Any:
    """For digests. Unless ``exact``, 1 and 1.0 are the same parameter."""
    if isinstance(value, dict):
        return {key: _canonical(item, exact) for key, item in value.items()}
    if isinstance(value, list):
        return [_canonical(item, exact) for item in value]
    if isinstance(value, float) and value.is_integer() and not exact:
        return int(value)
    return value if value is None or isinstance(value, int | float | str) else pickled(value)[1]
