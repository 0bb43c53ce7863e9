"""Confidence intervals as methods that studies can compare."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from competitors.measure import VARIABLES, Columns
from lancor.adjusted import adjusted_bounds
from lancor.bootstrap import bootstrap_covariances
from lancor.covariance import plugin_covariance
from lancor.intervals import IntervalMethod, bound_rule, bounds, check_interval
from lancor.machinery.arrays import Floats, Keys, Kind, Scores
from lancor.machinery.validation import check_coefficient
from lancor.scores import feature_correlations, features

_MAX_POINTS = 1_000_000


@dataclass(frozen=True)
class Request:
    """What is asked of intervals that see the same samples, and may share work on them."""

    level: float
    resamples: int
    companions: Sequence[object] = ()
    known: dict[Any, Any] = field(default_factory=dict)


class IntervalProcedure(ABC):
    takes_vectors = False
    from_function = False

    @abstractmethod
    def bounds(self, x: Floats, y: Floats, keys: Keys, request: Request) -> list[Floats]:
        """Each sample's estimate (NaN if there is none), lower bound and upper bound."""

    def check_size(self, n: int, testing: bool, columns: Columns = VARIABLES) -> None:
        if columns != VARIABLES and not self.takes_vectors:
            raise ValueError("it takes two variables, not vectors")
        if n > _MAX_POINTS:
            raise ValueError(f"intervals are limited to n ≤ {_MAX_POINTS:,}")


@dataclass(frozen=True)
class Interval(IntervalProcedure):
    """The options of `lancor.confidence_interval`."""

    kind: Kind
    method: IntervalMethod
    conservative: bool = False
    scores: Scores = "midpoint"

    def __post_init__(self) -> None:
        check_coefficient(self.kind, self.scores)
        check_interval(self.kind, self.method)

    def bounds(self, x: Floats, y: Floats, keys: Keys, request: Request) -> list[Floats]:
        kind, scores = self.kind, self.scores

        def once(compute: Callable[[], Any], *name: Any) -> Any:
            name = (*name, keys.tobytes())
            if name not in request.known:
                request.known[name] = compute()
            return request.known[name]

        both = once(lambda: feature_correlations(*features((x, y), kind, scores)), kind, scores)
        estimates = np.abs(both).max(axis=1)
        if self.method == "adjusted":
            return [estimates, *adjusted_bounds(x, y, keys, request.level, kind, scores)[:2]]
        if self.method == "bootstrap":
            ours = [own for own in (self, *request.companions) if isinstance(own, Interval)]
            kinds = {own.kind for own in ours if own.method == "bootstrap"}
            arguments = x, y, keys, request.resamples, kinds, scores
            covariance = once(lambda: bootstrap_covariances(*arguments), request.resamples, scores)[
                kind
            ]
        else:
            covariance = once(lambda: plugin_covariance(x, y), "plugin")
        rule = bound_rule(self.method, self.conservative)
        return [estimates, *bounds(both, covariance, x.shape[1], request.level, rule)]
