"""The part of a source file that one function can depend on. When in doubt, that is all of it."""

import ast
import re
from collections.abc import Sequence
from typing import NamedTuple

_WORD = re.compile(r"[\w.]+")
# With these, a function can be reached without being named.
_INDIRECT = {
    *("globals", "locals", "vars", "eval", "exec", "modules", "import_module", "__import__"),
    *("inspect", "_getframe", "__globals__", "__dict__", "__file__", "__getattr__"),
    *("get", "get0", "mget", "do.call", "match.fun", "assign", "ls", "environment", "parse"),
}
_HARMLESS_DECORATOR = re.compile(r"((numba|nb|functools)\.)?(n?jit|cache|lru_cache)\b")


class Statement(NamedTuple):
    text: str
    defines: str | None = None  # a function, if defining or calling it changes nothing else


def needed_by(name: str, statements: Sequence[Statement]) -> list[str]:
    """All the statements, less the functions that are mentioned by none of the others that stay."""
    kept = [own.defines in (None, name.partition(".")[0], name) for own in statements]
    while True:
        words = {
            w
            for own, stays in zip(statements, kept, strict=True)
            if stays
            for w in _words(own.text)
        }
        if words & _INDIRECT:
            return [own.text for own in statements]
        # R finds the method print.mine through print alone.
        found = [
            stays or (own.defines or "").partition(".")[0] in words or own.defines in words
            for own, stays in zip(statements, kept, strict=True)
        ]
        if found == kept:
            return [own.text for own, stays in zip(statements, kept, strict=True) if stays]
        kept = found


def _words(text: str) -> set[str]:
    whole = set(_WORD.findall(text))
    return whole | {part for word in whole for part in word.split(".")}


def python_statements(text: str) -> list[Statement]:
    body = ast.parse(text).body
    state = {name for node in body for name in _mutable_names(node)}
    return [
        Statement(ast.unparse(node), node.name if _is_contained(node, state) else None)  # type: ignore[attr-defined]
        for node in body
    ]


def _mutable_names(node: ast.stmt) -> set[str]:
    """What a statement at the top of a file binds that a function could alter."""
    if isinstance(node, ast.FunctionDef) or isinstance(getattr(node, "value", None), ast.Constant):
        return set()
    if isinstance(node, ast.ClassDef):
        return {node.name}
    names = (own for own in ast.walk(node) if isinstance(own, ast.Name))
    return {own.id for own in names if isinstance(own.ctx, ast.Store)}


def _is_contained(node: ast.stmt, state: set[str]) -> bool:
    if not isinstance(node, ast.FunctionDef):
        return False
    runs_at_import = any(isinstance(own, ast.Call) for own in ast.walk(node.args))
    decorated = not all(_HARMLESS_DECORATOR.match(ast.unparse(own)) for own in node.decorator_list)
    reaches_out = any(
        isinstance(own, ast.Global)
        or (isinstance(own, ast.Name) and own.id in state)
        or (isinstance(own, ast.Attribute) and isinstance(own.ctx, ast.Store))
        for own in ast.walk(node)
    )
    return not (runs_at_import or decorated or reaches_out)
