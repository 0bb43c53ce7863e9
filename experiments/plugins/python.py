"""Finding a user's function, in a form that reaches workers without a shared file system.

A local module is read once, with the local modules that it imports, and every process runs that
snapshot. So an edit during a run changes nothing, and an edit between runs is noticed.
"""

import ast
import builtins
import importlib
import importlib.abc
import importlib.util
import sys
import sysconfig
import tokenize
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from experiments.messages import UserError, one_line, unknown
from experiments.store.design import digest

OUR_PACKAGES = ("lancor", "competitors", "distributions", "experiments", "configs")
_OUR_ROOT = Path(__file__).resolve().parents[2]
_ALIAS = "_users_"  # in front of a user's module that is named like one of our packages


class SourceFile(NamedTuple):
    path: str
    text: str


@dataclass(frozen=True)
class Reference:
    """An attribute of a module. ``sources`` is empty for an installed module."""

    module: str
    attribute: str
    sources: dict[str, SourceFile]

    def load(self) -> Any:
        shown = self.sources[self.module].path if self.sources else self.module
        try:
            with serving(self.sources):
                module = importlib.import_module(self.module)
        except (Exception, SystemExit) as error:
            raise UserError(f"cannot import {shown}: {one_line(error)}") from error
        try:
            return reduce(getattr, self.attribute.split("."), module)
        except AttributeError:
            public = [name for name in dir(module) if not name.startswith("_")]
            raise unknown(f"function in {shown}:", self.attribute, public) from None


class _SnapshotFinder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self) -> None:
        self.sources: dict[str, SourceFile] = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        file = Path(self.sources[name].path)
        if target is not None:  # the user reloads it, and wants what is on disk now
            del self.sources[name]
            return importlib.util.spec_from_file_location(name, file)
        folders = [str(file.parent)] if file.name == "__init__.py" else None
        return importlib.util.spec_from_file_location(
            name, file, loader=self, submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        source = self.sources[module.__name__]
        tree = ast.parse(source.text, source.path)
        if "cache" in source.text and not self._is_whole_on_disk(source, tree):
            _drop_numba_caching(tree)
        module.__dict__["__builtins__"] = vars(builtins) | {"__import__": self._import}
        exec(compile(tree, source.path, "exec"), module.__dict__)

    def _is_whole_on_disk(self, source: SourceFile, tree: ast.AST) -> bool:
        """Numba's cache needs the file, and would not notice an edit to one that it imports."""
        imports_ours = any(name in self.sources for name in _imports(tree, ""))
        relative = any(getattr(node, "level", 0) for node in ast.walk(tree))
        return not (imports_ours or relative) and _read(Path(source.path)) == source.text

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        """The user's ``distributions.py`` comes before our package, for the names that it has."""
        if not level and _ALIAS + name in self.sources:
            module = builtins.__import__(_ALIAS + name, globals, locals, fromlist)
            if all(own == "*" or hasattr(module, own) for own in fromlist or ()):
                return module
        return builtins.__import__(name, globals, locals, fromlist, level)


def _drop_numba_caching(tree: ast.AST) -> None:
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and ast.unparse(call.func).endswith(("jit", "vectorize")):
            call.keywords = [own for own in call.keywords if own.arg != "cache"]


_FINDER = _SnapshotFinder()


@contextmanager
def serving(sources: dict[str, SourceFile]) -> Iterator[None]:
    """Imports get the snapshot. Modules that the user imported come back afterwards."""
    loaded = {name: sys.modules[name] for name in sources if name in sys.modules}
    users = {name: own for name, own in loaded.items() if own.__loader__ is not _FINDER}
    if users or any(_FINDER.sources.get(name) != source for name, source in sources.items()):
        for name in loaded:
            del sys.modules[name]
        _FINDER.sources |= sources
    if sources and _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    try:
        yield
    finally:
        sys.modules.update(users)


def is_installed(module: str, file: str | None) -> bool:
    """Whether workers can be expected to have this module already."""
    if module.partition(".")[0] in (*OUR_PACKAGES, *sys.stdlib_module_names) or not file:
        return True
    in_library = Path(file).is_relative_to(sysconfig.get_path("stdlib"))
    return in_library or bool({"site-packages", "dist-packages"} & set(Path(file).parts))


def find(target: str, folders: list[Path]) -> Reference:
    """``file.py:function``, ``package.module:function`` or ``package.module.function``.

    Files, and modules that are not installed, are looked for in ``folders``.
    """
    where, _, attribute = target.rpartition(":" if ":" in target else ".")
    if not where or not attribute or target.endswith(".py"):
        raise UserError(f"{target!r} names no function; write file.py:function or module:function")
    if not where.endswith(".py"):
        where = _users_name(where, folders)
        return Reference(where, attribute, local_sources(where, folders))
    file = existing_file(where, folders)
    stem = _users_name(file.stem, [file.parent])
    # Its own name where that is free, since Numba's cache remembers a function's module.
    is_free = stem.isidentifier() and _locate(stem, [file.parent]) == file
    name = stem if is_free else f"_lancor_plugin_{digest(str(file))}"
    return Reference(name, attribute, _snapshot(name, file, [file.parent]))


def existing_file(written: str, folders: list[Path]) -> Path:
    candidates = [folder / Path(written).expanduser() for folder in folders]
    file = next((path.resolve() for path in candidates if path.is_file()), None)
    if file is None:
        raise UserError(f"no such file: {written}")
    return file


def _users_name(module: str, folders: list[Path]) -> str:
    """The alias, if the user has a file of that name. Our submodules stay ours."""
    if module.partition(".")[0] not in OUR_PACKAGES or (
        "." in module and _module_file(_OUR_ROOT, module)
    ):
        return module
    files = (_module_file(own, module) for own in folders if own.resolve() != _OUR_ROOT)
    holds_code = any(file and (file.is_file() or any(file.parent.glob("*.py"))) for file in files)
    return _ALIAS + module if holds_code else module


def local_sources(module: str, folders: list[Path]) -> dict[str, SourceFile]:
    """The module with the local ones that it imports; nothing if it is installed."""
    file = _locate(module, folders)
    return _snapshot(module, file, folders) if file else {}


def _locate(module: str, folders: list[Path]) -> Path | None:
    """A user's folder named like an installed package must not replace it."""
    top = module.partition(".")[0]
    if top.startswith(_ALIAS):
        found = (_module_file(own, module.removeprefix(_ALIAS)) for own in folders)
        return next(filter(None, found), None)
    if not top or top in (*OUR_PACKAGES, *sys.stdlib_module_names):
        return None
    specs = (finder.find_spec(top, None) for finder in sys.meta_path if finder is not _FINDER)
    if spec := next(filter(None, specs), None):
        place = spec.origin or next(iter(spec.submodule_search_locations or []), None)
        if is_installed(top, place):
            return None
        home = Path(str(place)).resolve()
        folders = [*folders, home.parents[home.name == "__init__.py"]]
    return next(filter(None, (_module_file(folder, module) for folder in folders)), None)


def _module_file(root: Path, name: str) -> Path | None:
    """A folder without ``__init__.py`` is a package too."""
    base = root.joinpath(*name.split("."))
    if (base / "__init__.py").is_file() or (base.is_dir() and not Path(f"{base}.py").is_file()):
        return base / "__init__.py"
    return Path(f"{base}.py") if Path(f"{base}.py").is_file() else None


def _snapshot(name: str, file: Path, folders: list[Path]) -> dict[str, SourceFile]:
    sources: dict[str, SourceFile] = {}
    pending = [(name, file)]
    while pending:
        name, file = pending.pop()
        if name in sources:
            continue
        try:
            text = _read(file)
            tree = ast.parse(text, str(file))
        except (SyntaxError, ValueError) as error:
            raise UserError(f"cannot import {file}: {one_line(error)}") from error
        sources[name] = SourceFile(str(file), text)
        package = name if file.name == "__init__.py" else name.rpartition(".")[0]
        for imported in {name.rpartition(".")[0], *_imports(tree, package)} - {""}:
            known_as = _users_name(imported, folders)
            if found := _locate(known_as, folders):
                pending.append((known_as, found))
    return sources


def _read(file: Path) -> str:
    if not file.is_file():
        return ""
    with tokenize.open(file) as opened:
        return opened.read()


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [parent, node.module]))
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
