"""Power studies. `kind` holds the kind of study, and `jobs` what its workers compute."""

from typing import Any


def __getattr__(name: str) -> Any:
    # Workers import this package for its jobs, and start sooner without pandas and the tables.
    if name != "KIND":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from experiments.kinds.power.kind import Power

    return Power
