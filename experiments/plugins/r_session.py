"""An R process of this process's own. If it crashes, one call fails and the next starts another."""

import atexit
import os
import shutil
import struct
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from experiments.messages import UserError

_MARK = b"\x01"


class RError(Exception):
    """What R said."""


def literal(value: Any) -> str:
    """R code for a parameter. A list of plain values becomes a vector."""
    if value is None or isinstance(value, bool):
        return {None: "NULL", True: "TRUE", False: "FALSE"}[value]
    if isinstance(value, int | float):
        return repr(value).replace("inf", "Inf").replace("nan", "NaN")
    if isinstance(value, str):
        plain = (c if " " <= c <= "~" and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in value)
        return f'"{"".join(plain)}"'
    if isinstance(value, Mapping):
        return f"list({', '.join(f'{literal(str(k))} = {literal(v)}' for k, v in value.items())})"
    if isinstance(value, list | tuple):
        is_flat = len({isinstance(own, str) for own in value}) == 1 and all(map(np.isscalar, value))
        return f"{'c' if is_flat else 'list'}({', '.join(map(literal, value))})"
    raise UserError(f"{value!r:.60} cannot be passed to R")


class Session:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.lock = threading.RLock()
        self.defined: set[str] = set()
        atexit.register(self.close)

    def ask(self, code: str, arrays: Sequence[Any] = ()) -> list[tuple[str, Any]]:
        """The reply's fields, as names with texts or arrays."""
        request = [struct.pack("=2i", len(code), len(arrays)), code.encode("ascii")]
        for array in arrays:
            rows, columns = len(array), array.shape[1] if array.ndim == 2 else 0
            request += [struct.pack("=2i", rows, columns), np.asarray(array, float).tobytes("F")]
        with self.lock:
            try:
                reply = self._exchange(b"".join(request))
            except BaseException:  # its answer would be taken for the next request's
                self.close()
                raise
        fields = [_parsed(own) for own in reply.decode().split("\t") if own]
        if fields and fields[0][0] == "error":
            raise RError(fields[0][1].strip())
        return fields

    def close(self) -> None:
        process, self._process = self._process, None
        self.defined.clear()
        if process:
            with suppress(OSError, subprocess.TimeoutExpired):
                process.communicate(timeout=0.5)  # at the end of its input, R removes its files
            process.kill()
            process.wait()

    def _exchange(self, request: bytes) -> bytes:
        process = self._process = self._process or _start()
        assert process.stdin
        assert process.stdout
        with suppress(BrokenPipeError):
            process.stdin.write(request)
            process.stdin.flush()
        for line in process.stdout:
            printed, marked, reply = line.partition(_MARK)
            if printed:
                sys.stderr.write(printed.decode(errors="replace"))
            if marked:
                return reply.strip()
        raise RError(f"R ended unexpectedly, with status {process.wait()}")


def _start() -> subprocess.Popen[bytes]:
    home = os.environ.get("R_HOME")
    command = (home and shutil.which("Rscript", path=Path(home, "bin"))) or shutil.which("Rscript")
    if not command:
        raise UserError("R functions need R: install it, and put Rscript on the PATH or set R_HOME")
    return subprocess.Popen(
        [command, str(Path(__file__).with_name("session.R"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,  # Ctrl-C is handled once, by the runner
    )


def _parsed(field: str) -> tuple[str, Any]:
    name, shape, values = field.split("|")
    if shape == "text":
        return name, bytes.fromhex(values).decode(errors="replace")
    numbers = np.array([float.fromhex(own) if own != "NA" else np.nan for own in values.split()])
    return name, numbers.reshape(list(map(int, shape.split())) or -1, order="F")


SESSION = Session()
