"""Spearman's correlation: Pearson's, of the mid-ranks."""

from competitors.pearson import Pearson
from lancor.machinery.arrays import Floats, Keys
from lancor.permutation import Permuted
from lancor.scores import midranks


class Spearman(Pearson):
    rank_only = True

    def permuted(self, x: Floats, y: Floats, keys: Keys) -> Permuted:
        return super().permuted(midranks(x), midranks(y), keys)
