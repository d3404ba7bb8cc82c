"""Where a reading that still moves will come to rest, and how far off that guess may be.

Nothing here knows a scale's frequency, damping or filter. A guess that cannot be bounded gets a large error, and the
caller waits for more samples.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SHORTEST_BLOCK_S = 0.07
_BLOCKS_IN_A_MOVE = 16
"""A reading that took long to get here is judged over longer blocks."""
_OLDER_CHANGE_WEIGHT = 0.4
_CREEP_MARGIN = 1.5
_HIDDEN_DIGITS_A_BLOCK = 1 / 6
"""For each block of the move so far. Half a digit a block goes unseen, and a tail lasts a third of its move."""
_SLOWEST_FITTED_PERIOD_S = 0.017
"""At fewer than about 60 samples a second, a swing is over before there are enough samples to fit."""
_FIT_SPAN_S = 0.24
_FIT_ORDER = 4
"""Two modes of ringing."""
_FIT_SIGMAS = 5.0


class LevelEstimate(NamedTuple):
    gross_g: float
    error_g: float
    """How far the final level may be from it."""


def by_convergence(
    values_g: Sequence[float], period_s: float, moving_s: float, noise_band_g: float, digit_g: float
) -> LevelEstimate | None:
    """From the means of the last three blocks of samples, which must be closing in on something."""
    size = max(1, round(max(_SHORTEST_BLOCK_S, moving_s / _BLOCKS_IN_A_MOVE) / period_s))
    size = min(size, len(values_g) // 3)
    if size * period_s < _SHORTEST_BLOCK_S / 2:
        return None
    tail_g = values_g[-3 * size :]
    oldest_g, middle_g, newest_g = (sum(tail_g[at : at + size]) / size for at in (0, size, 2 * size))
    older_change_g, change_g = middle_g - oldest_g, newest_g - middle_g
    error_g = abs(change_g) + _OLDER_CHANGE_WEIGHT * abs(older_change_g)
    # A display that rounds shows a slow tail as flat.
    error_g += _HIDDEN_DIGITS_A_BLOCK * digit_g * moving_s / (size * period_s)
    if size > 1:
        # Means can agree while the samples within them swing or tremble.
        error_g += max(0.0, max(tail_g[size:]) - min(tail_g[size:]) - abs(change_g) - noise_band_g) / 2

    chance_g = noise_band_g / (3 * math.sqrt(size))
    if change_g * older_change_g <= 0 or abs(newest_g - oldest_g) <= 2 * chance_g:
        return LevelEstimate((middle_g + 2 * newest_g) / 3, error_g)
    # It creeps. If each change is a share of the one before, what is left is a geometric series. But a ramp may go on
    # for as long again.
    newer_g, older_g = abs(change_g) + chance_g / 2, abs(older_change_g) - chance_g / 2
    blocks_left = moving_s / (size * period_s)
    if newer_g < older_g:
        blocks_left = min(blocks_left, newer_g / (older_g - newer_g))
    return LevelEstimate(newest_g, error_g + _CREEP_MARGIN * newer_g * blocks_left)


def by_fitting(values_g: Sequence[float], period_s: float) -> LevelEstimate | None:
    """The centre of a damped swing.

    Any linear system that rings makes each sample a fixed combination of the few before it, plus a constant. The level
    is the value that this combination leaves unchanged. A bounce or a hand fits no combination, and shows as error.
    """
    count = round(_FIT_SPAN_S / period_s) + 1
    if period_s > _SLOWEST_FITTED_PERIOD_S or len(values_g) < count:
        return None
    newest_g = values_g[-1]
    window_g = np.array(values_g[-count:]) - newest_g
    stride = max(1, count // 19)
    smooth_g = np.convolve(window_g, np.ones(2 * stride) / (2 * stride), "valid")[::stride]
    rows = len(smooth_g) - _FIT_ORDER
    if rows < _FIT_ORDER + 3:
        return None
    earlier = np.column_stack([*(smooth_g[at : at + rows] for at in range(_FIT_ORDER)), np.ones(rows)])
    later_g = smooth_g[_FIT_ORDER:]
    try:
        inverse = np.linalg.inv(earlier.T @ earlier)
    except np.linalg.LinAlgError:
        return None
    weights = inverse @ (earlier.T @ later_g)
    restoring = 1 - float(weights[:-1].sum())
    if not restoring > 0:
        return None
    level_g = float(weights[-1]) / restoring
    # Only a swing has its level between its extremes. A creeping reading is not to be extrapolated.
    if not window_g.min() < level_g < window_g.max():
        return None
    misfit_g = later_g - earlier @ weights
    at_rest = np.array([*[level_g] * _FIT_ORDER, 1.0])
    scatter_g = math.sqrt(float(misfit_g @ misfit_g) / (rows - _FIT_ORDER - 1))
    sigma_g = scatter_g * math.sqrt(abs(float(at_rest @ inverse @ at_rest))) / restoring
    # A sleeve has a mean that can be fitted well. Its scatter gives it away.
    return LevelEstimate(newest_g + level_g, _FIT_SIGMAS * sigma_g + scatter_g)
