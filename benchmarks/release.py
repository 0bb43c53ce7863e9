"""Running code with this checkout, or with release 0.1.0 from the repository's history."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
_RELEASE = "ae1e9fa"
_PACKAGES = ("lancor", "competitors", "distributions", "experiments", "configs", "benchmarks")


@contextmanager
def released() -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", _RELEASE, *_PACKAGES], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield Path(folder)


def python(source: Path, code: str, *arguments: str, **variables: str) -> str:
    """What the code prints, in a fresh process that imports lancor from that folder."""
    environment = os.environ | {"PYTHONPATH": str(source)} | variables
    command = [sys.executable, "-P", "-c", code, *arguments]
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, check=True
    ).stdout
