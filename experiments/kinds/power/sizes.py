"""Rejection rates under independence: in the null scenarios, and with y shuffled in all of them."""

import math

import numpy as np
import pandas as pd

SHUFFLED = "All scenarios, y shuffled"


def size_digits(alpha: float, digits: int) -> int:
    """Enough to show a tenth of α."""
    return max(digits, math.ceil(-math.log10(alpha) - 1e-9) + 1)


def size_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """In the frame's own columns. ``_curve`` has rates at finer levels, if p-values are known."""
    parts = [frame[frame["_independent"].eq(True)]]
    if "level" in frame:
        groups = frame.dropna(subset="level").groupby(["method", "n", "alpha"], sort=False)
        parts.append(pd.DataFrame([_over_scenarios(rows) for _, rows in groups]))
    if not (parts := [part for part in parts if len(part)]):
        return pd.DataFrame()
    sizes = pd.concat(parts, ignore_index=True)
    curves = zip(sizes["_curve"], sizes["replications"], strict=True)
    return sizes.assign(
        _curve=[
            own / count if isinstance(own, np.ndarray) and count else None for own, count in curves
        ]
    )


def _over_scenarios(rows: pd.DataFrame) -> dict[str, object]:
    count = rows["replications"].sum()
    rate = (rows["level"] * rows["replications"]).sum() / count
    curves = list(rows["_level_curve"])
    return {
        **rows.iloc[0][["method", "n", "alpha"]],
        "scenario": SHUFFLED,
        "value": rate,
        "mc_se": math.sqrt(rate * (1 - rate) / count),
        "replications": count,
        "planned": rows["planned"].sum(),
        "failures": rows["failures"].sum(),
        "level_warning": bool(
            (rows["level_warning"].eq(True) & ~rows["_too_often_unshuffled"].eq(True)).any()
        ),
        "_curve": sum(curves) if all(isinstance(own, np.ndarray) for own in curves) else None,
    }
