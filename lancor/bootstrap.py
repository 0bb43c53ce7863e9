"""The bootstrap covariance of the components, from multinomial weights.

A resample is a count for each point. Its moments are weighted sums and its mid-ranks are
cumulative counts, so nothing is copied or sorted again. O(n) a resample, one in each lane.
"""

from collections.abc import Collection
from typing import TypeAlias

import numpy as np

from lancor.covariance import floored
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys, Kind, Scores
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes
from lancor.machinery.progress import Progress
from lancor.machinery.streams import draw_resamples
from lancor.scores import score_table, standardised

_REPORTED_DRAWS = 2**25
_CACHED_POINTS = 20_000
_Sums: TypeAlias = tuple[Lanes, ...]


def bootstrap_covariances(
    x: Floats,
    y: Floats,
    keys: Keys,
    n_resamples: int,
    kinds: Collection[Kind],
    scores: Scores = "midpoint",
    progress: Progress | None = None,
) -> dict[Kind, Floats]:
    """n times the covariance of the resampled components, for each kind from the same resamples.

    A resample in which a variable is constant has no correlation, and is left out.
    """
    n = x.shape[1]
    data = np.stack([x, y], axis=1)
    orders = np.argsort(data)
    ordered = np.take_along_axis(data, orders, axis=-1)
    scaled = np.stack([standardised(x), standardised(y)], axis=1)
    table = score_table(n, scores)
    covariances = np.zeros((len(x), 2, 2, 2))
    wanted = "linear" in kinds, "rank" in kinds
    tied = (ordered[..., 1:] == ordered[..., :-1]).any(axis=(1, 2))
    step = lanes.WIDTH * max(1, _REPORTED_DRAWS // (n * lanes.WIDTH))
    # Bytes are slower to add to, but fit in the cache. The chance of a count of 256 is 1/256!.
    counts = np.empty((n, lanes.WIDTH), np.uint8 if n > _CACHED_POINTS else np.int32)
    for i, key in enumerate(keys):
        sample, parts = (scaled[i], ordered[i], orders[i], tied[i], table, key, counts), []
        for first in range(0, n_resamples, step):
            count = min(step, n_resamples - first)
            parts.append(resampled_components(*sample, first, count, *wanted))
            if progress:
                progress((i * n_resamples + first + count) // len(keys))
        resampled = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)
        for k in np.flatnonzero(wanted):
            if _covariance(resampled[k], n_resamples, covariances[i, k]) < 2:
                raise ValueError(
                    "fewer than two bootstrap resamples had two varying variables; "
                    "raise n_resamples or use more data"
                )
    return {kind: floored(n * covariances[:, int(kind == "rank")]) for kind in kinds}


@kernel
def _covariance(components: Floats, count: int, out: Floats) -> int:
    """Welford's covariance of the first ``count`` columns that are not NaN; returns how many."""
    used, first_mean, second_mean = 0, 0.0, 0.0
    for b in range(count):
        if not np.isnan(components[0, b]):
            used += 1
            first, second = components[0, b] - first_mean, components[1, b] - second_mean
            first_mean += first / used
            second_mean += second / used
            out[0, 0] += first * (components[0, b] - first_mean)
            out[0, 1] += first * (components[1, b] - second_mean)
            out[1, 1] += second * (components[1, b] - second_mean)
    out[0, 0] /= used - 1
    out[1, 1] /= used - 1
    out[0, 1] = out[1, 0] = out[0, 1] / (used - 1)
    return used


@kernel
def resampled_components(
    scaled: Floats,
    ordered: Floats,
    orders: Ints,
    tied: bool,
    table: Floats,
    key: np.uint64,
    counts: Ints,
    first: int,
    count: int,
    linear: bool,
    rank: bool,
) -> Floats:
    """Shape (kind, component, resample), linear first. The arguments' two rows are x and y."""
    n = scaled.shape[1]
    blocks = (count + lanes.WIDTH - 1) // lanes.WIDTH
    out = np.empty((2, 2, blocks * lanes.WIDTH))
    places = np.empty((2, n + n % 2, lanes.WIDTH), np.int32)
    flat, drawn, means = counts.reshape(-1), places.reshape(-1), np.empty((2, lanes.WIDTH))
    for block in range(blocks):
        for i in range(len(flat)):
            flat[i] = 0
        draw_resamples(key, first + block * lanes.WIDTH, n, places[0])
        for i in range(len(flat)):
            flat[np.uint32(drawn[i])] += 1
        if linear:
            _linear_components(counts, scaled[0], scaled[1], means, block, out[0])
        if rank:
            for variable in range(2):
                _doubled_ranks(counts, ordered[variable], orders[variable], tied, places[variable])
            _rank_components(counts, places[0], places[1], table, block, out[1])
    return out


@inner_kernel
def _linear_components(
    counts: Ints, x: Floats, y: Floats, means: Floats, block: int, out: Floats
) -> None:
    """The mean takes a pass of its own: raw moments would cancel where an outlier is left out."""
    n = len(counts)
    x_sum = y_sum = lanes.full(0.0)
    for i in range(n):
        x_sum += lanes.load(counts, i) * x[i]
        y_sum += lanes.load(counts, i) * y[i]
    lanes.store(means, 0, x_sum / n)
    lanes.store(means, 1, y_sum / n)
    for quarter in range(4):
        x_mean, y_mean = lanes.load_quarter(means, quarter), lanes.load_quarter(means, 4 + quarter)
        sums = _no_sums()
        for i in range(n):
            weight = lanes.load_quarter(counts, 4 * i + quarter)
            sums = _added(sums, weight, x[i] - x_mean, y[i] - y_mean)
        _store_components(sums, n, 4 * block + quarter, out)


@inner_kernel
def _doubled_ranks(counts: Ints, ordered: Floats, order: Ints, tied: bool, out: Ints) -> None:
    """Twice each point's mid-rank in the resample, less 1, which is below + up_to."""
    below = up_to = lanes.full(np.int32(0))
    start = 0
    for k in range(len(order)):
        up_to += lanes.load(counts, order[k])
        if not tied:
            lanes.store(out, order[k], below + up_to)
            below = up_to
        elif k + 1 == len(order) or ordered[k + 1] != ordered[k]:
            for same in range(start, k + 1):
                lanes.store(out, order[same], below + up_to)
            below, start = up_to, k + 1


@inner_kernel
def _rank_components(
    counts: Ints, x_ranks: Ints, y_ranks: Ints, table: Floats, block: int, out: Floats
) -> None:
    for quarter in range(4):
        sums = _no_sums()
        for i in range(len(counts)):
            x = lanes.take(table, lanes.load_quarter(x_ranks, 4 * i + quarter))
            y = lanes.take(table, lanes.load_quarter(y_ranks, 4 * i + quarter))
            sums = _added(sums, lanes.load_quarter(counts, 4 * i + quarter), x, y)
        _store_components(sums, len(counts), 4 * block + quarter, out)


@inner_kernel
def _no_sums() -> _Sums:
    zero = lanes.full_quarter(0.0)
    return zero, zero, zero, zero, zero, zero, zero, zero


@inner_kernel
def _added(sums: _Sums, weight: Lanes, x: Lanes, y: Lanes) -> _Sums:
    x_sum, y_sum, xx, yy, xy, xxxx, yyyy, xxyy = sums
    wx, wy = weight * x, weight * y
    wxx, wyy, y_square = wx * x, wy * y, y * y
    return (
        x_sum + wx,
        y_sum + wy,
        xx + wxx,
        yy + wyy,
        xy + wx * y,
        xxxx + wxx * (x * x),
        yyyy + wyy * y_square,
        xxyy + wxx * y_square,
    )


@inner_kernel
def _store_components(sums: _Sums, n: int, place: int, out: Floats) -> None:
    x_sum, y_sum, xx, yy, xy, xxxx, yyyy, xxyy = sums
    lanes.store(out[0], place, _correlation(n, x_sum, y_sum, xx, yy, xy, np.nan))
    lanes.store(out[1], place, _correlation(n, xx, yy, xxxx, yyyy, xxyy, 0.0))


@inner_kernel
def _correlation(
    n: int, x: Lanes, y: Lanes, xx: Lanes, yy: Lanes, xy: Lanes, if_constant: float
) -> Lanes:
    """Pearson's correlation from sums. A variance within rounding error of 0 means a constant."""
    x_spread, y_spread = n * xx - x * x, n * yy - y * y
    both_vary = (x_spread > 1e-12 * n * xx) & (y_spread > 1e-12 * n * yy)
    return lanes.where(both_vary, (n * xy - x * y) / lanes.sqrt(x_spread * y_spread), if_constant)
