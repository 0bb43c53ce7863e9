"""An example of a third-party measure: one function, and ``configs/measure/xicor.yaml``."""

from lancor.arrays import Floats

try:
    from xicor.xicor import Xi
except ImportError as error:
    raise ImportError("the xicor package is missing: install lancor's xicor extra") from error


def statistic(x: Floats, y: Floats) -> float:
    return float(Xi(x.tolist(), y.tolist()).correlation)
