"""Finding a user's function, in a form that reaches workers without a shared file system.

A local module is read once, with the local modules that it imports, and every process runs that
snapshot. So an edit during a run changes nothing, and an edit between runs is noticed.
"""

import ast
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
        exec(compile(source.text, source.path, "exec"), module.__dict__)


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
        return Reference(where, attribute, local_sources(where, folders))
    candidates = [folder / Path(where).expanduser() for folder in folders]
    file = next((path.resolve() for path in candidates if path.is_file()), None)
    if file is None:
        raise UserError(f"no such file: {where}")
    # Its own name where that is free, since Numba's cache remembers a function's module.
    is_free = file.stem.isidentifier() and _locate(file.stem, [file.parent]) == file
    name = file.stem if is_free else f"_lancor_plugin_{digest(str(file))}"
    return Reference(name, attribute, _snapshot(name, file, [file.parent]))


def local_sources(module: str, folders: list[Path]) -> dict[str, SourceFile]:
    """The module with the local ones that it imports; nothing if it is installed."""
    file = _locate(module, folders)
    return _snapshot(module, file, folders) if file else {}


def _locate(module: str, folders: list[Path]) -> Path | None:
    """A user's folder named like an installed package must not replace it."""
    top = module.partition(".")[0]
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
            text = ""
            if file.is_file():
                with tokenize.open(file) as opened:
                    text = opened.read()
            tree = ast.parse(text, str(file))
        except (SyntaxError, ValueError) as error:
            raise UserError(f"cannot import {file}: {one_line(error)}") from error
        sources[name] = SourceFile(str(file), text)
        package = name if file.name == "__init__.py" else name.rpartition(".")[0]
        for imported in {name.rpartition(".")[0], *_imports(tree, package)} - {""}:
            if found := _locate(imported, folders):
                pending.append((imported, found))
    return sources


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [parent, node.module]))
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
