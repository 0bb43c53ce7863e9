"""Monte Carlo studies of dependence measures. The names in ``__all__`` are public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.api import (
        load_distribution,
        load_measure,
        load_outcomes,
        plot_scores,
        run_study,
    )

__all__ = ["load_distribution", "load_measure", "load_outcomes", "plot_scores", "run_study"]


def __getattr__(name: str) -> Any:
    # Importing on first use keeps `lancor --help` and the workers' start-up quick.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from experiments import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
