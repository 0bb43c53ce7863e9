"""The bootstrap covariance of the components, from multinomial weights.

A resample is a count for each point. Its moments are weighted sums and its mid-ranks are
cumulative counts, so nothing is copied or sorted again. O(n) a resample, one in each lane.
"""

from collections.abc import Collection

import numpy as np

from lancor.covariance import floored
from lancor.machinery import lanes
from lancor.machinery.arrays import Floats, Ints, Keys, Kind, Scores
from lancor.machinery.compiled import inner_kernel, kernel
from lancor.machinery.lanes import Lanes
from lancor.machinery.progress import Progress
from lancor.machinery.streams import draw_resample
from lancor.scores import score_table, standardised

_REPORTED_DRAWS = 2**25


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
    for i, key in enumerate(keys):
        sample, parts = (scaled[i], ordered[i], orders[i], tied[i], table, key), []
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
    first: int,
    count: int,
    linear: bool,
    rank: bool,
) -> Floats:
    """Shape (kind, component, resample), linear first. The arguments' two rows are x and y."""
    n = scaled.shape[1]
    blocks = (count + lanes.WIDTH - 1) // lanes.WIDTH
    out = np.empty((2, 2, blocks * lanes.WIDTH))
    counts = np.empty((n, lanes.WIDTH), np.uint8)  # the chance of a count of 256 is 1/256!
    flat, rows = counts.reshape(-1), np.empty(n + n % 2, np.int32)
    x_scores, y_scores = lanes.buffer(n if rank else 0), lanes.buffer(n if rank else 0)
    places = np.empty((n, lanes.WIDTH), np.uint32)
    for block in range(blocks):
        for i in range(len(flat)):
            flat[i] = 0
        for lane in range(lanes.WIDTH):
            draw_resample(key, first + block * lanes.WIDTH + lane, n, rows)
            for i in range(n):
                counts[np.uint32(rows[i]), lane] += 1
        if linear:
            _weighted_components(counts, scaled[0], scaled[1], True, block, out[0])
        if rank:
            _weighted_scores(counts, ordered[0], orders[0], tied, table, places, x_scores)
            _weighted_scores(counts, ordered[1], orders[1], tied, table, places, y_scores)
            _weighted_components(counts, x_scores, y_scores, False, block, out[1])
    return out


@inner_kernel
def _weighted_scores(
    counts: Ints, ordered: Floats, order: Ints, tied: bool, table: Floats, places: Ints, out: Floats
) -> None:
    """Each point's score in the resample: twice its mid-rank, less 1, is below + up_to."""
    below = up_to = lanes.full(0)
    start = 0
    for k in range(len(order)):
        up_to += lanes.load(counts, order[k])
        if not tied:
            lanes.store(places, order[k], below + up_to)
            below = up_to
        elif k + 1 == len(order) or ordered[k + 1] != ordered[k]:
            for same in range(start, k + 1):
                lanes.store(places, order[same], below + up_to)
            below, start = up_to, k + 1
    for i in range(len(order)):
        lanes.store(out, i, lanes.take(table, lanes.load(places, i)))


@inner_kernel
def _weighted_components(
    counts: Ints, x: Floats, y: Floats, centre: bool, block: int, out: Floats
) -> None:
    """Both components, with squares about the resample's mean if ``centre``, and else about 0.

    The mean takes a pass of its own: raw moments would cancel where an outlier is left out.
    """
    n = len(counts)
    x_origin = y_origin = x_sum = y_sum = xx = yy = xy = xxxx = yyyy = xxyy = lanes.full(0.0)
    if centre:
        for i in range(n):
            weight = lanes.load(counts, i)
            x_origin += weight * lanes.load(x, i)
            y_origin += weight * lanes.load(y, i)
        x_origin, y_origin = x_origin / n, y_origin / n
    for i in range(n):
        weight = lanes.load(counts, i)
        dx, dy = lanes.load(x, i) - x_origin, lanes.load(y, i) - y_origin
        x_square, y_square = dx * dx, dy * dy
        x_weighted, y_weighted = weight * x_square, weight * y_square
        x_sum += weight * dx
        y_sum += weight * dy
        xx += x_weighted
        yy += y_weighted
        xy += weight * dx * dy
        xxxx += x_weighted * x_square
        yyyy += y_weighted * y_square
        xxyy += x_weighted * y_square
    first = _correlation(n, x_sum, y_sum, xx, yy, xy, np.nan)
    lanes.store(out[0], block, first)
    lanes.store(out[1], block, _correlation(n, xx, yy, xxxx, yyyy, xxyy, 0.0))


@kernel
def _correlation(
    n: int, x: Lanes, y: Lanes, xx: Lanes, yy: Lanes, xy: Lanes, if_constant: float
) -> Lanes:
    """Pearson's correlation from sums. A variance within rounding error of 0 means a constant."""
    x_spread, y_spread = n * xx - x * x, n * yy - y * y
    both_vary = (x_spread > 1e-12 * n * xx) & (y_spread > 1e-12 * n * yy)
    return lanes.where(both_vary, (n * xy - x * y) / lanes.sqrt(x_spread * y_spread), if_constant)
