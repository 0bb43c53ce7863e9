"""Locks between processes. The system releases them when a process dies, so none is ever stale."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path


class InUse(Exception):
    """Another process holds the lock."""


@contextmanager
def locked(file: Path, *, wait: bool) -> Iterator[bool]:
    """Gives False, and goes on without the lock, on a file system that has none."""
    import filelock

    with ExitStack() as held:
        try:
            held.enter_context(filelock.FileLock(file).acquire(blocking=wait))
            has_lock = True
        except filelock.Timeout:
            raise InUse from None
        except (OSError, NotImplementedError):
            has_lock = False
        yield has_lock
