"""Digests of the code behind an outcome, so that a change is never mistaken for the same work."""

import dis
import hashlib
import sys
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle

from experiments.plugins.python import (
    OUR_PACKAGES,
    Reference,
    SourceFile,
    is_installed,
    local_sources,
)
from experiments.plugins.slicing import needed_by, python_statements
from experiments.store.design import digest

_NUMERICAL_CODE = (
    "lancor",
    "competitors",
    "distributions",
    "experiments/simulation",
    "experiments/kinds",
)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def of_lancor() -> str:
    """Our numerical source, and the releases of the libraries whose algorithms it uses."""
    root = Path(__file__).parents[2]
    files = sorted(file for folder in _NUMERICAL_CODE for file in (root / folder).rglob("*.py"))
    releases = [metadata.version(name).split(".")[:2] for name in ("numpy", "scipy")]
    return digest([file.read_text(encoding="utf-8") for file in files], releases)


def of_reference(reference: Reference, loaded: Any) -> str:
    if reference.sources:
        main = reference.sources[reference.module]
        others = sorted(own.text for own in reference.sources.values() if own is not main)
        # A module that imports the file back could call any of its functions.
        if any(Path(main.path).stem in text for text in others):
            return digest(main.text, others)
        return digest(needed_by(reference.attribute, python_statements(main.text)), others)
    return digest(
        _of_module(reference.module), _of_module(getattr(loaded, "__module__", None) or "")
    )


def _of_module(name: str) -> str:
    top = name.partition(".")[0]
    if top in OUR_PACKAGES:
        return of_lancor()
    file = getattr(sys.modules.get(name), "__file__", None)
    content = _hash(Path(file).read_bytes()) if file and Path(file).is_file() else None
    try:
        version = metadata.version(top)
    except (metadata.PackageNotFoundError, ValueError):
        version = str(getattr(sys.modules.get(top), "__version__", ""))
    return digest(name, content, version)


def is_local(module: str | None) -> bool:
    """Defined in a notebook, a script or a module of the user's own."""
    loaded = sys.modules.get(module or "")
    if loaded is None or module == "__main__":
        return True
    return not is_installed(loaded.__name__, getattr(loaded, "__file__", None))


class CallableFingerprint:
    """Follows a callable through its code, defaults, closure and the globals that it names.

    Pickled bytes will not do for functions: they hold file names and line numbers, which change
    whenever a notebook is restarted.
    """

    def __init__(self, function: Any) -> None:
        self.local_modules: set[str] = set()
        self.imported: dict[str, SourceFile] = {}  # by statements inside functions
        self._seen: dict[int, Any] = {}
        self.value = digest(
            self._describe(function), sorted(own.text for own in self.imported.values())
        )

    def _describe(self, value: Any, names: tuple[str, ...] = ()) -> Any:
        if value is None or isinstance(value, bool | int | float | complex | str | bytes):
            return repr(value)
        if isinstance(value, ModuleType):
            return self._module(value, names)
        if id(value) in self._seen:
            return list(self._seen).index(id(value))
        self._seen[id(value)] = value
        if isinstance(value, CodeType):
            self._follow_imports(value)
            return [value.co_code.hex(), value.co_names, self._describe(value.co_consts)]
        if isinstance(value, list | tuple):
            return [self._describe(item) for item in value]
        if isinstance(value, set | frozenset):
            return sorted(map(repr, value))
        if isinstance(value, dict):
            return [[repr(key), self._describe(item)] for key, item in value.items()]
        if isinstance(value, partial):
            return self._describe([value.func, value.args, value.keywords])
        if isinstance(value, MethodType):
            return self._describe([value.__func__, value.__self__])
        if isinstance(value, staticmethod | classmethod | property):
            return self._describe(getattr(value, "fget", None) or getattr(value, "__func__", None))
        if isinstance(value, FunctionType):
            return self._function(value)
        return self._object(value)

    def _follow_imports(self, code: CodeType) -> None:
        module = ""
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME":
                module = step.argval
                self.imported |= local_sources(module, [])
            elif step.opname == "IMPORT_FROM":
                self.imported |= local_sources(f"{module}.{step.argval}", [])

    def _object(self, value: Any) -> Any:
        if hasattr(value, "py_func") or hasattr(value, "__wrapped__"):  # Numba's, or a cache
            return self._describe(getattr(value, "py_func", None) or value.__wrapped__)
        kind = value if isinstance(value, type) else type(value)
        if not is_local(kind.__module__):
            return _hash(cloudpickle.dumps(value))
        self.local_modules.add(kind.__module__)
        if value is not kind:
            return self._describe([kind, value.__getstate__()])
        members = {
            k: v for k, v in vars(kind).items() if callable(v) or not k.startswith(("__", "_abc_"))
        }
        return self._describe([kind.__bases__, members])

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> Any:
        if not is_local(module.__name__):
            return _of_module(module.__name__)
        self.local_modules.add(module.__name__)
        used = {name: vars(module)[name] for name in names if name in vars(module)}
        rest = tuple(name for name in names if name not in used)
        return [[name, self._describe(item, rest)] for name, item in used.items()]

    def _function(self, function: FunctionType) -> Any:
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        if not is_local(function.__module__):
            wrapped = self._describe(cells) if "<locals>" in function.__qualname__ else None
            return [function.__qualname__, _of_module(function.__module__), wrapped]
        self.local_modules.add(function.__module__)
        names = _names(function.__code__)
        used = [function.__globals__[name] for name in names if name in function.__globals__]
        own = [function.__code__, function.__defaults__, function.__kwdefaults__]
        return [self._describe(item, names) for item in (*own, *cells, *used)]


def _names(code: CodeType) -> tuple[str, ...]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return tuple(dict.fromkeys(sum(inner, code.co_names)))
