"""Confidence intervals for the coefficient (Holzmann and Klar 2024, Section 4.1)."""

import warnings
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lancor.adjusted import adjusted_bounds
from lancor.bootstrap import bootstrap_covariances
from lancor.covariance import plugin_covariance
from lancor.jackknife import is_binary
from lancor.laws import MaxNormal
from lancor.machinery.arrays import Floats, Ints, Kind, NanPolicy, PerSample, Scores, Seed
from lancor.machinery.progress import Progress, showing_if_long
from lancor.machinery.streams import sample_keys
from lancor.machinery.validation import check_choice, check_coefficient, check_count, over_samples
from lancor.scores import feature_correlations, features

IntervalMethod: TypeAlias = Literal["plugin", "bootstrap", "pretest", "adjusted"]

_JOINT_EVENTS = 10  # expected under independence: the usual rule for a normal approximation
_BALANCE = 5  # standard errors; within them, some resamples fall on the other side of 50:50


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
    progress: Progress | None = None,
) -> IntervalResult:
    """An asymptotic confidence interval for the Lancaster correlation.

    Parameters
    ----------
    method
        "bootstrap" (the default for the rank kind) or "plugin" (the default for the linear kind)
        estimates the covariance. "pretest" uses the plug-in covariance, and first tests whether
        the components are equally large. Only the linear kind has a plug-in covariance.
        Those three are the paper's. "adjusted" is lancor's own, and keeps its level far better.
    conservative
        Lower the lower bound so that it also holds where the components are equally large, as
        under independence. "pretest" and "adjusted" ignore this.
    n_resamples, rng
        The bootstrap's resamples and seed. Resamples with a constant variable are left out.
        "adjusted" takes the seed alone, for a permutation test.
    progress
        Is called with the number of resamples done.

    The other parameters are those of `correlation`.
    """
    chosen = method or ("bootstrap" if kind == "rank" else "plugin")
    check_coefficient(kind, scores)
    check_interval(kind, chosen)
    check_count("n_resamples", n_resamples, 2)
    if not 0 < confidence_level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1; got {confidence_level!r}")
    first_key = sample_keys(rng, 1)
    doubts: set[str] = set()

    def compute(xs: Floats, ys: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        keys = first_key + rows.astype(np.uint64)
        if chosen == "adjusted":
            with showing_if_long("Jackknife", 0, 300 * xs.size):
                return adjusted_bounds(xs, ys, keys, confidence_level, kind, scores)
        doubts.update(filter(None, [_doubt(xs, ys)]))
        if chosen == "bootstrap":
            with showing_if_long("Bootstrap", n_resamples, 0 if progress else xs.size) as shown:
                found = bootstrap_covariances(
                    xs, ys, keys, n_resamples, [kind], scores, progress or shown
                )
            covariance = found[kind]
        else:
            covariance = plugin_covariance(xs, ys)
        components = feature_correlations(*features((xs, ys), kind, scores))
        rule = bound_rule(chosen, conservative)
        return *bounds(components, covariance, xs.shape[1], confidence_level, rule), covariance

    result = IntervalResult(*over_samples(compute, [(), (), (2, 2)], x, y, axis, nan_policy))
    for doubt in sorted(doubts):
        warnings.warn(
            f"{doubt}; the adjusted interval (method='adjusted') holds there", stacklevel=2
        )
    return result


def _doubt(x: Floats, y: Floats) -> str | None:
    """Why the normal approximation behind the paper's intervals fails for a sample, if it does."""
    n = x.shape[1]
    # A value that half of the points share is the median.
    shares = [(own != np.sort(own)[:, n // 2, None]).mean(axis=1) for own in (x, y)]
    if ((np.minimum(*shares) < 0.5) & (n * shares[0] * shares[1] < _JOINT_EVENTS)).any():
        return "with so few points away from the commonest values, this interval is far too short"
    for stack, share in zip((x, y), shares, strict=True):
        if (is_binary(stack) & (np.abs(2 * share - 1) * np.sqrt(n) < _BALANCE)).any():
            return "for a binary variable near 50:50, this interval is far too long or too short"
    return None


def check_interval(kind: Kind, method: IntervalMethod) -> None:
    check_choice("method", method, get_args(IntervalMethod))
    if kind == "rank" and method not in ("bootstrap", "adjusted"):
        raise ValueError(
            f"method {method!r} needs kind='linear'; the rank kind has 'bootstrap' and 'adjusted'"
        )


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
