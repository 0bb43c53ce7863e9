"""A confidence interval for the Lancaster correlation, as a method that studies can compare."""

from dataclasses import dataclass

from lancor.intervals import IntervalMethod, check_interval
from lancor.machinery.arrays import Kind, Scores
from lancor.machinery.validation import check_coefficient


@dataclass(frozen=True)
class Interval:
    """The options of `lancor.confidence_interval`."""

    kind: Kind
    method: IntervalMethod
    conservative: bool = False
    scores: Scores = "midpoint"

    def __post_init__(self) -> None:
        check_coefficient(self.kind, self.scores)
        check_interval(self.kind, self.method)
