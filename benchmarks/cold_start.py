"""Wall times from an empty compile cache, against release 0.1.0."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.release import ROOT, python, released
from benchmarks.timing import header, row, verdict

_COMMAND = "import sys; from experiments.cli.main import main; sys.exit(main())"
_SALARIES = str(ROOT / "experiments" / "data" / "salaries.csv")


def _seconds(source: Path, arguments: list[str], cache: Path) -> float:
    start = time.perf_counter()
    python(source, _COMMAND, *arguments, NUMBA_CACHE_DIR=str(cache))
    return time.perf_counter() - start


def _times(source: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        commands = [
            ["analyze", _SALARIES, "--x", "salary", "--y", "yrs.service", "--where", "rank=Prof"],
            ["run", "distributions=[mn1]", "replications=20", f"output_dir={folder / 'study'}"],
            ["reproduce", f"output_dir={folder / 'paper'}"],
        ]
        cold = [_seconds(source, own, folder / f"cache{i}") for i, own in enumerate(commands)]
        rebuild = ["report", str(folder / "paper")]
        unchanged = _seconds(source, rebuild, folder / "cache2")
        shutil.rmtree(folder / "paper" / "figures")
        return [*cold, unchanged, _seconds(source, rebuild, folder / "cache2")]


def report() -> Iterator[str]:
    with released() as release:
        before = _times(release)
    names = [
        "analyze, 266 rows",
        "11 tests, 20 replications",
        "reproduce",
        "rebuilding its outputs",
        "the same, drawing every figure anew",
    ]
    yield from header("command", "0.1.0", "now", "ratio", "target")
    for name, old, new, target in zip(names, before, _times(ROOT), (2, 2, 2, 3, 3), strict=True):
        yield row(
            name,
            f"{old:.1f} s",
            f"{new:.1f} s",
            f"{old / new:.2f}",
            f"{target}: {verdict(old >= target * new)}",
        )
