"""Confidence intervals for the coefficient (Holzmann and Klar 2024, Section 4.1)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lancor.bootstrap import bootstrap_covariances
from lancor.covariance import plugin_covariance
from lancor.laws import MaxNormal
from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, PerSample, Scores, Seed
from lancor.machinery.streams import sample_keys
from lancor.machinery.validation import check_choice, check_coefficient, check_count, over_samples
from lancor.scores import feature_correlations, features

IntervalMethod: TypeAlias = Literal["plugin", "bootstrap", "pretest"]


@dataclass(frozen=True)
class IntervalResult:
    """The bounds, and the estimated covariance of √n times the two components."""

    low: PerSample
    high: PerSample
    covariance: Floats


def confidence_interval(
    x: ArrayLike,
    y: ArrayLike,
    *,
    kind: Kind = "rank",
    method: IntervalMethod | None = None,
    conservative: bool = True,
    confidence_level: float = 0.95,
    n_resamples: int = 1000,
    rng: Seed = None,
    scores: Scores = "midpoint",
    axis: int = 0,
    nan_policy: NanPolicy = "raise",
) -> IntervalResult:
    """An asymptotic confidence interval for the Lancaster correlation.

    Parameters
    ----------
    method
        "bootstrap" (the default for the rank kind) or "plugin" (the default for the linear kind)
        estimates the covariance. "pretest" uses the plug-in covariance, and first tests whether
        the components are equally large. Only the linear kind has a plug-in covariance.
    conservative
        Lower the lower bound so that it also holds where the components are equally large, as
        under independence. "pretest" ignores this.
    n_resamples, rng
        The bootstrap's resamples and seed. Resamples with a constant variable are left out.

    The other parameters are those of `correlation`.
    """
    chosen = method or ("bootstrap" if kind == "rank" else "plugin")
    check_coefficient(kind, scores)
    check_interval(kind, chosen)
    check_count("n_resamples", n_resamples, 2)
    if not 0 < confidence_level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1; got {confidence_level!r}")
    first_key = sample_keys(rng, 1)

    def compute(xs: Floats, ys: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        if chosen == "bootstrap":
            keys = first_key + rows.astype(np.uint64)
            covariance = bootstrap_covariances(xs, ys, keys, n_resamples, [kind], scores)[kind]
        else:
            covariance = plugin_covariance(xs, ys)
        components = feature_correlations(*features((xs, ys), kind, scores))
        rule = bound_rule(chosen, conservative)
        return *bounds(components, covariance, xs.shape[1], confidence_level, rule), covariance

    return IntervalResult(*over_samples(compute, [(), (), (2, 2)], x, y, axis, nan_policy))


def check_interval(kind: Kind, method: IntervalMethod) -> None:
    check_choice("method", method, get_args(IntervalMethod))
    if kind == "rank" and method != "bootstrap":
        raise ValueError(f"method {method!r} needs kind='linear'; the rank kind has 'bootstrap'")


def bound_rule(method: IntervalMethod, conservative: bool) -> str:
    return "pretest" if method == "pretest" else "conservative" if conservative else "plain"


def bounds(
    components: Floats, covariance: Floats, n: int, level: float, rule: str
) -> tuple[Floats, Floats]:
    """The interval of each sample, by the rule "plain", "conservative" or "pretest"."""
    sizes = np.abs(components)
    tail = (1 - level) / 2
    z = -ndtri(tail)
    variances = covariance[:, [0, 1], [0, 1]]
    down = up = z * np.sqrt(np.where(sizes[:, 0] >= sizes[:, 1], *variances.T))
    if rule == "conservative":
        down = MaxNormal(covariance).ppf(1 - tail)
    elif rule == "pretest":
        sign = np.where(components.prod(axis=1) < 0, -1, 1)
        gap_variance = variances.sum(axis=1) - 2 * sign * covariance[:, 0, 1]
        equal = n * (sizes[:, 0] - sizes[:, 1]) ** 2 < z * z * gap_variance
        law = MaxNormal(covariance)  # as in R, the sign enters the pretest alone
        down, up = np.where(equal, law.ppf(1 - tail), down), np.where(equal, -law.ppf(tail), up)
    estimate = sizes.max(axis=1)
    return np.clip(estimate - down / np.sqrt(n), 0, 1), np.clip(estimate + up / np.sqrt(n), 0, 1)
