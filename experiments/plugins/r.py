"""R functions, as Python callables: ``file.R:function`` and ``package::function``.

R's generator is seeded from NumPy's global one, which the adapters seed for each replication.
"""

import itertools
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from experiments.messages import UserError
from experiments.plugins.python import SourceFile, existing_file
from experiments.plugins.r_session import SESSION, RError, literal
from experiments.plugins.slicing import Statement, needed_by
from experiments.store.design import digest

_TARGET = re.compile(
    r"(?P<file>.+\.[Rr]):(?P<name>[^:/]+)|(?P<package>[\w.]+)::(?P<exported>[^:]+)"
)
_SOURCED = re.compile(r"""^[^#\n]*?\bsource\(\s*(?:file\s*=\s*)?["']([^"']+)["']""", re.MULTILINE)
_PACKAGES = re.compile(r"""(?:library|require)\(\s*["']?([\w.]+)|([\w.]+)::""")


def is_r(target: str) -> bool:
    return bool(_TARGET.fullmatch(target)) or target.endswith((".R", ".r"))


def find(target: str, folders: list[Path]) -> "RFunction":
    if not (parts := _TARGET.fullmatch(target)):
        raise UserError(f"{target!r} names no function; write file.R:function or package::function")
    if parts["package"]:
        return RFunction(parts["package"], parts["exported"], {})
    main = existing_file(parts["file"], folders)
    sources, pending = {}, [(main.name, main)]
    for written, file in pending:
        if written not in sources:
            text = _read(file)
            sources[written] = SourceFile(str(file), text)
            for other in _SOURCED.findall(text):
                places = (folder / Path(other).expanduser() for folder in (Path.cwd(), file.parent))
                pending += [(other, own.resolve()) for own in places if own.is_file()][:1]
    return RFunction(main.name, parts["name"], sources)


def _read(file: Path) -> str:
    content = file.read_bytes()
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return re.sub(r"\r+\n?", "\n", text)


@dataclass(frozen=True)
class RFunction:
    home: str  # a package, or a key of ``sources``
    attribute: str
    sources: dict[str, SourceFile]
    parameters: dict[str, Any] = field(default_factory=dict)

    def load(self) -> Self:
        try:
            self.arguments  # noqa: B018
        except RError as error:
            raise UserError(f"cannot load {self.home}: {' '.join(str(error).split())}") from None
        return self

    def bound(self, parameters: dict[str, Any]) -> Self:
        return replace(self, parameters=parameters)

    @cached_property
    def arguments(self) -> list[str]:
        return self._define()

    def defaults(self) -> dict[str, Any]:
        """Those of its arguments' defaults that are numbers."""
        with SESSION.lock:
            self._define()
            return {name: float(value[0]) for name, value in SESSION.ask(f'defaults("{self._id}")')}

    def fingerprint(self) -> str:
        texts = [source.text for source in self.sources.values()]
        named = {
            name for text in texts for found in _PACKAGES.findall(text) for name in found if name
        }
        versions = SESSION.ask(f"versions({literal(sorted(named) if texts else [self.home])})")
        statements = []
        for text in texts:
            parts = [value for _, value in SESSION.ask(f"statements({literal(text)})")]
            pairs = zip(parts[1::2], parts[::2], strict=True)
            statements += [Statement(code, name or None) for code, name in pairs]
        return digest(versions, needed_by(self.attribute, statements) if texts else self.home)

    def __call__(self, *positional: Any, **named: Any) -> Any:
        given = [own for own in positional if not isinstance(own, np.random.Generator)]
        arrays = [own for own in given if isinstance(own, np.ndarray)]
        places = (f"given[[{number}]]" for number in itertools.count(1))
        spelled = [next(places) if isinstance(own, np.ndarray) else literal(own) for own in given]
        spelled += [f"{literal(name)} = {literal(value)}" for name, value in named.items()]
        return _result(self._ask("call", f"list({', '.join(spelled)})", arrays))

    def over_pairings(self, x: Any, y: Any, orders: Any, is_matrix: bool) -> list[Any]:
        """The loop runs inside R."""
        arguments = f"given[[1]], given[[2]], given[[3]], {literal(is_matrix)}"
        fields = self._ask("over_pairings", arguments, [x, y, orders + 1])
        if fields[0][0] == "each":
            return list(fields[0][1].tolist())
        groups = itertools.groupby(fields, lambda own: own[0] == "end")
        return [_result(list(group)) for is_end, group in groups if not is_end]

    @cached_property
    def _id(self) -> str:
        return digest(self.home, self.attribute, self.sources, self.parameters)

    def _define(self) -> list[str]:
        files = {name: source.text for name, source in self.sources.items()}
        home = f"load({literal(self.home)}, {literal(files)})" if files else literal(self.home)
        name = literal(self.attribute)
        fields = SESSION.ask(
            f'define("{self._id}", {name}, find({home}, {name}), {literal(self.parameters)})'
        )
        SESSION.defined.add(self._id)
        return [value for _, value in fields]

    def _ask(self, verb: str, arguments: str, arrays: list[Any]) -> list[tuple[str, Any]]:
        seed = int(np.random.random() * (2**31 - 1))
        with SESSION.lock:
            if self._id not in SESSION.defined:
                self._define()
            return SESSION.ask(f'{verb}("{self._id}", {seed}, {arguments})', arrays)


def _result(fields: list[tuple[str, Any]]) -> Any:
    """A number, an array, a tuple for a list, or for an htest something like SciPy's results."""
    names = [name for name, _ in fields]
    values = [float(own.item()) if own.size == 1 else own for _, own in fields]
    if names == ["value"]:
        return values[0]
    if set(names) <= {"item"}:
        return tuple(values)
    found: dict[str, Any] = dict(zip(names, values, strict=True))
    if "interval" in found:
        found["low"], found["high"] = found.pop("interval")
    return SimpleNamespace(**found)
