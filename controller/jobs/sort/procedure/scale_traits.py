"""What the samples show of the scale itself: its noise, its digit, how often it refreshes and how long it lags."""

import math
from collections import deque
from collections.abc import Sequence

from controller.measuring.instrument import FEWEST_SAMPLES, Instrument
from controller.measuring.levels import SettlingTime
from controller.measuring.noise import measure_noise

_BAND_SIGMAS = 6.0
_ERROR_SIGMAS = 3.0
_WANDER_SHARE = 0.45
"""Of the noise, in a scale that does not filter: the part that averaging does not remove."""
_FEW_SAMPLES_MARGIN = 1.2
_NOISE_MEMORY_S = 20.0
_NOISE_GROWTH_PER_S = 0.5
_MOST_NOISE_GROWTH = 4.0
_FINEST_SHARE, _LEAST_STEP_SHARE, _NOISIEST_SHARE = 3e-4, 0.007, 0.005
"""Of an item."""
_FINEST_SHARE_OF_WHAT_MATTERS = 0.05
_CHANGES_TO_KNOW_THE_DIGIT = 8
_DIGITS_G = [factor * 10.0**power for power in range(2, -5, -1) for factor in (5, 2, 1)]
_CAUTION_MARGIN, _CAUTION_MEMORY, _MOST_CAUTION = 1.5, 0.95, 4.0
_LONGEST_REFRESH_S = 1.1
_SLOW_LAG_S = 1.0
_SHORTEST_QUIET_S = 0.25
_QUIET_SHARE_OF_LAG = 0.25


class ScaleTraits:
    def __init__(self, instrument: Instrument, matters_g: float) -> None:
        self.matters_g = matters_g
        """The least difference in mass that matters."""
        self.item_g = 0.0
        """Roughly what an item weighs, which says what is too small to matter. 0 until something is known."""
        self.digit_g = 0.0 if instrument.raw_counts else instrument.resolution_g
        self.period_s = 1 / instrument.sample_rate_hz
        self.settling = SettlingTime()
        self.sigma_g = 0.0
        self.knows_noise = False
        self.caution = 1.0
        """By which the errors of early estimates are widened, on a scale where they have proved too small."""
        self._instrument = instrument
        self._first_sigma_g = 0.0
        self._wander_share = _WANDER_SHARE
        self._times_s: deque[float] = deque(maxlen=64)
        self._last_g: float | None = None
        self._changes_g: set[float] = set()
        self._repeats = 0
        self._fewest_repeats: int | None = None

    @property
    def band_g(self) -> float:
        """How far apart the samples of a load at rest may be."""
        finest_g = min(_FINEST_SHARE * self.item_g, _FINEST_SHARE_OF_WHAT_MATTERS * self.matters_g)
        return max(_BAND_SIGMAS * self.sigma_g + 1.01 * self.digit_g, finest_g, 1e-9)

    @property
    def widest_band_g(self) -> float:
        """A reading that scatters more is no use, whatever shakes it."""
        return _BAND_SIGMAS * self._most_sigma_g + self.digit_g

    @property
    def _most_sigma_g(self) -> float:
        return max(_MOST_NOISE_GROWTH * self._first_sigma_g, _NOISIEST_SHARE * self.item_g)

    @property
    def least_step_g(self) -> float:
        """Anything smaller is noise or drift. Anything larger is an item, however light."""
        return max(self.band_g, 1.5 * self.digit_g, _LEAST_STEP_SHARE * self.item_g)

    @property
    def lag_s(self) -> float:
        return self.settling.usual_s or self._instrument.lag_s

    @property
    def is_slow(self) -> bool:
        return self.lag_s > _SLOW_LAG_S

    @property
    def may_filter(self) -> bool:
        return not self._instrument.raw_counts

    @property
    def is_unfamiliar(self) -> bool:
        return self.may_filter and self.settling.lag_s is None

    @property
    def refresh_samples(self) -> int:
        """More than 1 for a display that is asked more often than it changes, and so climbs in flat stairs."""
        repeats = self._fewest_repeats or 1
        return repeats if repeats * self.period_s <= _LONGEST_REFRESH_S else 1

    @property
    def quiet_samples(self) -> int:
        """So many in a row must agree before the reading is taken to be at rest."""
        span_s = max(_SHORTEST_QUIET_S, _QUIET_SHARE_OF_LAG * self.lag_s)
        stairs = self.refresh_samples
        return max(FEWEST_SAMPLES, math.ceil(span_s / self.period_s - 0.01) + 1, stairs + 2 * (stairs > 1))

    def error_of_mean_g(self, samples: int) -> float:
        return _ERROR_SIGMAS * self.sigma_g * math.sqrt(1 / samples + self._wander_share**2)

    @property
    def best_step_error_g(self) -> float:
        """For a step between two levels that have both come to rest."""
        return math.sqrt(2) * self.error_of_mean_g(self.quiet_samples) + self.digit_g

    def see(self, time_s: float, gross_g: float) -> None:
        times_s = self._times_s
        times_s.append(time_s)
        if time_s > times_s[0]:
            self.period_s = (time_s - times_s[0]) / (len(times_s) - 1)
        if gross_g == self._last_g:
            self._repeats += 1
            return
        if self._last_g is not None:
            self._see_change(abs(gross_g - self._last_g))
        self._last_g = gross_g

    def forget_time(self) -> None:
        self._times_s.clear()

    def noise_of_g(self, values_g: Sequence[float]) -> float:
        """Beyond the flicker of the last digit."""
        return math.sqrt(max(0.0, measure_noise(values_g).total ** 2 - self.digit_g**2 / 3))

    def learn_noise(self, values_g: Sequence[float]) -> None:
        """From the pan at rest, before the first item."""
        known, measured = self._instrument.noise_g, measure_noise(values_g)
        self.sigma_g = _FEW_SAMPLES_MARGIN * self.noise_of_g(values_g)
        if known and self.sigma_g < 2 * known.total:
            self.sigma_g, measured = math.sqrt(max(0.0, known.total**2 - self.digit_g**2 / 3)), known
        if measured.total:
            self._wander_share = max(_WANDER_SHARE, measured.wander / measured.total)
        self._first_sigma_g, self.knows_noise = self.sigma_g, True

    def see_at_rest(self, off_g: float) -> None:
        variance = max(0.0, off_g**2 - self.digit_g**2)
        weight = min(0.1, self.period_s / _NOISE_MEMORY_S)
        sigma_g = math.sqrt((1 - weight) * self.sigma_g**2 + weight * variance)
        # Only quiet samples are seen here, and the flicker is taken off, so this alone would make any scale seem ideal.
        self.sigma_g = max(sigma_g, 0.7 * self._first_sigma_g)

    def see_estimate(self, off_g: float, claimed_g: float) -> None:
        """An early estimate has turned out to be so far from its level."""
        needed = self.caution * _CAUTION_MARGIN * off_g / (claimed_g + self.digit_g + 1e-12)
        self.caution = min(_MOST_CAUTION, max(1.0, needed, _CAUTION_MEMORY * self.caution))

    def see_restless(self) -> None:
        grown_g = max(self.sigma_g, self.band_g / _BAND_SIGMAS / 2) * (1 + _NOISE_GROWTH_PER_S * self.period_s)
        self.sigma_g = max(self.sigma_g, min(grown_g, self._most_sigma_g))

    def _see_change(self, change_g: float) -> None:
        # The first run of equal values began before the job did.
        if self._changes_g or self._fewest_repeats:
            self._fewest_repeats = min(self._fewest_repeats or self._repeats + 1, self._repeats + 1)
        self._repeats = 0
        if len(self._changes_g) < _CHANGES_TO_KNOW_THE_DIGIT:
            self._changes_g.add(round(change_g, 9))
            if len(self._changes_g) == _CHANGES_TO_KNOW_THE_DIGIT and self.may_filter:
                self.digit_g = self._common_digit_g()

    def _common_digit_g(self) -> float:
        """A display may count in 2 or 5 of its last digit, and a program's own scale may not name its digit at all."""
        stated_g = self.digit_g
        for digit_g in (10 * stated_g, 5 * stated_g, 2 * stated_g) if stated_g else _DIGITS_G:
            if all(_is_a_multiple(change_g, digit_g) for change_g in self._changes_g):
                return digit_g
        return stated_g


def _is_a_multiple(change_g: float, digit_g: float) -> bool:
    return change_g > digit_g / 2 and abs(math.remainder(change_g, digit_g)) < 1e-3 * digit_g
