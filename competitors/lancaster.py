"""The Lancaster correlation and its tests, as measures."""

from typing import get_args

from competitors.measure import Measure
from lancor.independence import TestMethod, asymptotic_test, permuted_coefficient
from lancor.machinery.arrays import Floats, Keys, Kind, Scores
from lancor.machinery.validation import check_choice, check_coefficient
from lancor.permutation import Permuted, Progress


class Lancaster(Measure):
    def __init__(
        self, kind: Kind = "rank", method: TestMethod = "permutation", scores: Scores = "midpoint"
    ) -> None:
        check_coefficient(kind, scores)
        check_choice("method", method, get_args(TestMethod))
        self.kind, self.method, self.scores = kind, method, scores
        self.rank_only = kind == "rank"
        self.own_pvalue = method != "permutation"
        if self.own_pvalue:
            self.max_test_points = self.max_points

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return permuted_coefficient(x, y, self.kind, self.scores)

    def tests(
        self, x: Floats, y: Floats, keys: Keys, n_resamples: int, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        if self.own_pvalue:
            return asymptotic_test(x, y, self.kind, self.method, self.scores)
        return super().tests(x, y, keys, n_resamples, progress)
