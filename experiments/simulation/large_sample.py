"""The value that a measure tends to in large samples, with a bound on its error.

Batches of N points are evaluated whole, and in parts of N/4, N/16 and N/64. A bias that shrinks by
a steady factor is extrapolated away (Aitken), and the error allows for how well that predicts.
"""

import math

import numpy as np

from competitors import Measure
from competitors.measure import columns_of
from distributions import Distribution
from lancor.machinery.arrays import Floats

_CHEAP_POINTS, _DEAR_POINTS = 2**16, 2**12
_MIN_BATCHES, _MAX_POINTS = 16, 2**23
_PRECISION = 0.05  # three standard errors, over the estimate's spread at the study's n
_LARGEST_ERROR = 0.25  # the same for the whole error, over the estimate's distance from the limit
_SLOWEST_DECAY = 1.4  # of a bias or a spread when n is multiplied by 4: about n^(−1/4)


def large_sample_value(measure: Measure, distribution: Distribution, n: int) -> tuple[float, float]:
    """The value and its error. A batch pools samples of size n, since the law may depend on it."""
    x, y = distribution.draw(n, np.random.default_rng(0))
    columns = columns_of(x[None], y[None])
    is_cheap = not measure.from_function and measure.time_power == 1 and x.ndim == 1
    size = _CHEAP_POINTS if is_cheap else _DEAR_POINTS
    if n > size / 4 and (is_cheap or measure.bytes_per_sample(1, columns) == 0):
        size = min(4 * n, 4 * size)
    while True:
        try:
            measure.check_size(size, False, columns)
            break
        except ValueError:
            if (size := size // 2) < 256:
                raise
    size -= size % 64
    sizes, ladder = [size // 64, size // 16, size // 4, size], list[Floats]()
    while len(ladder) * size < _MAX_POINTS:
        ladder.append(_batch(measure, distribution, n, sizes, len(ladder) + 1))
        if len(ladder) >= max(_MIN_BATCHES, (3 / _PRECISION) ** 2 * n / size):
            break
    return _limit(np.array(ladder), sizes, n)


def _batch(
    measure: Measure, distribution: Distribution, n: int, sizes: list[int], seed: int
) -> Floats:
    """For each size, the mean over the parts, and the first part's value."""
    rng, total = np.random.default_rng(seed), sizes[-1]
    step = n if distribution.from_sampler else total
    drawn = [distribution.draw(step, rng) for _ in range(-(-total // step))]
    x, y = (np.concatenate(own) for own in zip(*drawn, strict=True))
    order, found = rng.permutation(len(x))[:total], []
    for size in sizes:
        parts = order.reshape(-1, size)
        keys = rng.integers(2**62, size=len(parts)).astype(np.uint64)
        values = np.hstack(
            [
                measure.estimates(x[part][None], y[part][None], keys[[k]])
                for k, part in enumerate(parts)
            ]
            if size > 256
            else _usable_estimates(measure, x[parts], y[parts], keys)
        )
        found.append([values.mean(), values[0]])
    return np.array(found)


def _usable_estimates(measure: Measure, x: Floats, y: Floats, keys: np.ndarray) -> list[Floats]:
    """A small part may have a constant variable, or too few points for the measure."""
    found = []
    for k in range(len(x)):
        try:
            measure.check(x[[k]], y[[k]], False)
            found.append(measure.estimates(x[[k]], y[[k]], keys[[k]]))
        except Exception:
            continue
    return found or [np.full(1, np.nan)]


def _limit(ladder: Floats, sizes: list[int], n: int) -> tuple[float, float]:
    means, count = ladder[:, :, 0], len(ladder)
    spreads = ladder[:, :, 1].std(axis=0, ddof=1)
    if spreads[3] > spreads[1] / _SLOWEST_DECAY and spreads[3] > 1e-12:
        raise ValueError("its spread does not shrink as n grows (are the tails too heavy?)")
    steps = np.diff(means).mean(axis=0)
    step_errors = 3 * np.diff(means).std(axis=0, ddof=1) / math.sqrt(count)
    centres = means.mean(axis=0)
    value, bias_error = centres[3], abs(steps[2]) + step_errors[2]
    if abs(steps[2]) > step_errors[2]:
        if not steps[1] / steps[2] > _SLOWEST_DECAY:
            raise ValueError(f"it does not settle by n = {sizes[3]:,}")
        value += steps[2] / (steps[1] / steps[2] - 1)
        if steps[0] / steps[1] > _SLOWEST_DECAY:
            earlier = centres[2] + steps[1] / (steps[0] / steps[1] - 1)
            bias_error = abs(value - earlier) + step_errors[2]
    error = 3 * spreads[3] / math.sqrt(count) + bias_error
    # The estimate's root mean square error at n, from that at the nearest size.
    nearest = 1 + int(np.abs(np.log(np.array(sizes[1:]) / n)).argmin())
    scale = math.hypot(spreads[nearest], centres[nearest] - value) * math.sqrt(sizes[nearest] / n)
    if not error <= _LARGEST_ERROR * scale + 1e-12:
        raise ValueError(
            f"samples of {sizes[3]:,} give {value:.4g} ± {error:.2g}, which is too rough"
        )
    return float(value), float(error)
