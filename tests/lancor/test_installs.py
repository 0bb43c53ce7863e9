"""Kernels and their cache, in a copy of the package."""

import errno
import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lancor.machinery.locks import locked

ROOT = Path(__file__).parents[2]
# Prints a result of a kernel in lanes, and how many kernels had to be compiled for it.
PROBE = """
import numpy as np
from numba.core import event
from lancor.probe import doubled
with event.install_recorder("numba:compile") as compiled:
    print(doubled(np.ones(16)), len(compiled.buffer) > 0)
"""
KERNEL = """
from lancor.machinery import lanes
from lancor.machinery.compiled import kernel

@kernel
def doubled(values):
    run = lanes.load(values, 0)
    return lanes.total(run + run)
"""


@pytest.fixture
def probe(tmp_path):
    shutil.copytree(
        ROOT / "lancor", tmp_path / "lancor", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "lancor/probe.py").write_text(KERNEL)

    def run(code=PROBE, **variables):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
        done = subprocess.run(
            [sys.executable, "-c", code],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return run


def test_an_edit_to_a_callees_file_is_compiled(probe, tmp_path):
    assert [probe(), probe()] == [["32.0", "True"], ["32.0", "False"]]
    file = tmp_path / "lancor/machinery/lanes_type.py"  # imported only through lanes.py
    file.write_text(file.read_text().replace('_arithmetic("fadd"', '_arithmetic("fmul"'))
    assert probe() == ["16.0", "True"]
    assert len(list(tmp_path.glob("lancor/__pycache__/probe.doubled*.nbi"))) == 1


def test_no_folder_needs_to_be_writable(probe, tmp_path):
    # A file in a folder's place stops root as well.
    for folder in ("lancor", "lancor/machinery"):
        (tmp_path / folder / "__pycache__").touch()
    assert probe(HOME="/dev/null/home", XDG_CACHE_HOME="/dev/null/cache") == ["32.0", "True"]


def test_disabling_the_jit_leaves_ours_working_and_the_users_plain(probe):
    code = PROBE + (
        "import numba, lancor\n"
        "print(type(numba.njit(lambda: 0)).__name__, lancor.correlation([1, 2, 4], [1, 2, "
        "4]).statistic.round(9))"
    )
    assert probe(code, NUMBA_DISABLE_JIT="1") == ["32.0", "True", "function", "1.0"]


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks(monkeypatch, tmp_path, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    with locked(tmp_path / "lock", wait=True) as has_lock:
        assert not has_lock
