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
from dataclasses import dataclass
from functools import reduce
from importlib.machinery import ModuleSpec, PathFinder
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
        _FINDER.serve(self.sources)
        shown = self.sources[self.module].path if self.sources else self.module
        try:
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
        self._sources: dict[str, SourceFile] = {}

    def serve(self, sources: dict[str, SourceFile]) -> None:
        if any(self._sources.get(name) != source for name, source in sources.items()):
            for name in sources:
                sys.modules.pop(name, None)
            self._sources |= sources
        if sources and self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self._sources:
            return None
        file = Path(self._sources[name].path)
        folders = [str(file.parent)] if file.name == "__init__.py" else None
        return importlib.util.spec_from_file_location(
            name, file, loader=self, submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        source = self._sources[module.__name__]
        exec(compile(source.text, source.path, "exec"), module.__dict__)


_FINDER = _SnapshotFinder()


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
    if where.endswith(".py"):
        candidates = [folder / Path(where).expanduser() for folder in folders]
        file = next((path.resolve() for path in candidates if path.is_file()), None)
        if file is None:
            raise UserError(f"no such file: {where}")
        name = f"_lancor_plugin_{digest(str(file))}"  # the file's own name may be a module's
        return Reference(name, attribute, _snapshot(name, file, file.parent))
    top = where.partition(".")[0]
    if top not in (*OUR_PACKAGES, *sys.stdlib_module_names):
        spec = PathFinder.find_spec(top, [*sys.path, *map(str, folders)])
        places = [spec.origin or next(iter(spec.submodule_search_locations or []))] if spec else []
        for place in map(Path, places):
            root = (place.parent if place.name == "__init__.py" else place).parent.resolve()
            file = _module_file(root, where)
            if file and not is_installed(where, str(file)):
                return Reference(where, attribute, _snapshot(where, file, root))
    return Reference(where, attribute, {})


def _module_file(root: Path, name: str) -> Path | None:
    """A folder without ``__init__.py`` is a package too."""
    base = root.joinpath(*name.split("."))
    if (base / "__init__.py").is_file() or (base.is_dir() and not Path(f"{base}.py").is_file()):
        return base / "__init__.py"
    return Path(f"{base}.py") if Path(f"{base}.py").is_file() else None


def _snapshot(name: str, file: Path, root: Path) -> dict[str, SourceFile]:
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
            found = _module_file(root, imported)
            if found and not _is_taken(imported.partition(".")[0]):
                pending.append((imported, found))
    return sources


def _is_taken(top: str) -> bool:
    """A user's folder named like an installed package must not replace it."""
    if top in (*OUR_PACKAGES, *sys.stdlib_module_names):
        return True
    spec = PathFinder.find_spec(top)
    return bool(spec and spec.origin and is_installed(top, spec.origin))


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [parent, node.module]))
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
