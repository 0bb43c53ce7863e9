"""Target 5: `make reproduce` from an empty compile cache."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator

from benchmarks.timing import verdict


def report() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(
            ["make", "reproduce", f"ARGS=output_dir={folder}/run"],
            env=os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"},
            capture_output=True,
            check=True,
        )
        seconds = time.perf_counter() - start
    yield f"`make reproduce`: {seconds:.0f} s (target 300: {verdict(seconds <= 300)})."
