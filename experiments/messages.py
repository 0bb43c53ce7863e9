"""What the user is told: errors that need no traceback, and notes."""

import difflib
import sys
from collections.abc import Iterable


class UserError(ValueError):
    """Bad input, or a run that cannot go on. The message is all that the user needs."""


def unknown(what: str, name: object, known: Iterable[str], hint: str = "") -> UserError:
    """An error that suggests the nearest known name."""
    names = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).casefold(), names, n=1, cutoff=0.5)
    suggestion = f"; did you mean {names[nearest[0]]!r}?" if nearest else "."
    return UserError(f"unknown {what} {name!r}{suggestion} {hint}".strip())


def one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())


def tell(message: str) -> None:
    """Notes go to standard error, so that standard output can be piped."""
    print(message, file=sys.stderr, flush=True)
