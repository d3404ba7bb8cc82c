"""Following the pan from level to level. It knows nothing of limits or instructions.

A level is named as soon as it can be estimated roughly, long before it is steady, and then grows more exact for as long
as the pan is left alone. So whoever reads it can act early where a rough figure is enough, and wait where it is not.

Invariants:
- A level changes only while it is the current one.
- `error_g` bounds the level's error at all times, but for the display's rounding.
"""

import math
from collections import deque
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from statistics import fmean

from controller.jobs.sort.procedure.estimate import LevelEstimate, by_convergence, by_fitting
from controller.jobs.sort.procedure.scale_traits import ScaleTraits

_ROUGH_SHARE = 0.06
"""Of a step: the largest error at which its level is named."""
_FIRST_LEVEL_S, _FIRST_LEVEL_SAMPLES = 1.0, 5
_CALM_ENOUGH = ((0.1, 0.0), (0.3, 2.5), (1.0, 8.0), (math.inf, 20.0))
"""Noise, as a share of the least difference that matters, and how long to wait before it is not put down to a hand."""
_AVERAGE_S = 1.0
_FAR_CALMER = 0.2
_CHECKED_S = 0.9
_MOST_ITEMS = 3.0
"""In a step whose estimate tells how good those of single items are."""
_SWING_S = 0.15
_GATE_MARGIN = 1.5
_TREMBLE_GATES = 5.0
_LONGEST_HAND_S, _SURELY_CALM_S = 5.0, 2.0
_DRIFT_S = 10.0
_SLIDING_SHARE = 0.7
"""Of the spread of some samples. If their ends are so far apart, they show a filter at work, and not its noise."""
_KEPT_SAMPLES = 1024
_TROUGH_S = 0.3
"""Longer than a bounce or a swing."""
_TREMBLE_SIGMAS = 2.5


@dataclass(eq=False, slots=True)
class Level:
    gross_g: float
    """As it reads now. It follows the scale's drift."""
    arrived_g: float
    """As it read when it had first come to rest."""
    error_g: float
    began_s: float
    """When the pan left the level before."""
    peak_g: float
    """The highest sample on the way here."""
    trough_g: float
    """The lowest that the pan stayed for a moment on the way here."""
    named_s: float
    quiet_s: float | None = None
    """For how long it has been at rest. None while it is only an estimate. A tremble sets it back to 0."""
    calm_from_s: float = math.inf
    """When that rest began."""
    rested_from_s: float = math.inf
    """When it first came to rest."""

    def has_rested(self, for_s: float) -> bool:
        return self.quiet_s is not None and self.quiet_s >= for_s


class PanReader:
    def __init__(self, traits: ScaleTraits) -> None:
        self.traits = traits
        self.level: Level | None = None
        """None while the pan moves."""
        self.spikes = 0
        self._calmest_g: list[float] = []
        self._last: Level | None = None
        self._values_g: list[float] = []
        """Since the pan began to move."""
        self._recent_g: deque[float] = deque(maxlen=_KEPT_SAMPLES)
        self._quiet_g: deque[float] = deque()
        self._scatter: deque[tuple[float, float]] = deque()
        """The times of the newest samples at rest, and how far each was from the level."""
        self._began_s: float | None = None
        self._unsettled_from_s: float | None = None
        """When the last large change began, until it has come to rest."""
        self._hovering_from_s = 0.0
        self._peak_g = -math.inf
        self._anchor_g = 0.0
        """The level, as slowly as drift can move it."""
        self._gate_g = 0.0
        """A sample that is further than this from the level has left it."""
        self._stray: tuple[float, float] | None = None
        self._last_fit: LevelEstimate | None = None
        self._claim: tuple[LevelEstimate, float] | None = None
        """The last early estimate, and the size of its step, to be held against the level that comes of it."""

    def moving_s(self, now_s: float) -> float:
        return 0.0 if self.level or self._began_s is None else now_s - self._began_s

    def is_climbing(self, by_g: float) -> bool:
        """Whether the mean of each of the last three seconds is so much above that of the one before."""
        count = max(1, round(1 / self.traits.period_s))
        tail_g = list(self._recent_g)[-3 * count :]
        if len(tail_g) < 3 * count:
            return False
        means_g = [fmean(tail_g[at : at + count]) for at in (0, count, 2 * count)]
        return all(later_g - earlier_g > by_g for earlier_g, later_g in pairwise(means_g))

    def interrupt(self, now_s: float) -> None:
        """The scale gives no mass. Anything may happen to the pan meanwhile."""
        if self.level:
            self._leave(now_s)
        self._values_g.clear()

    def add(self, time_s: float, gross_g: float) -> None:
        self.traits.see(time_s, gross_g)
        self._recent_g.append(gross_g)
        if self._began_s is None:
            self._began_s = self._hovering_from_s = time_s
        if self.level is None:
            self._move(time_s, gross_g)
        elif abs(gross_g - self.level.gross_g) <= self._gate_g:
            if self._stray:
                self._step_over(self.level, *self._stray)
            self._stay(self.level, time_s, gross_g)
        elif self._stray is None:
            self._stray = time_s, gross_g
        else:
            stray = self._stray
            self._leave(stray[0])
            self._keep(stray[1])
            self._move(time_s, gross_g)

    def _step_over(self, level: Level, time_s: float, gross_g: float) -> None:
        """A lone sample far off is a slipped bit. One that is only just off may be a hand that trembles."""
        self._stray = None
        self.spikes += 1
        if level.quiet_s is not None and abs(gross_g - level.gross_g) < _TREMBLE_GATES * self._gate_g:
            level.calm_from_s = time_s

    def _leave(self, now_s: float) -> None:
        self.level = self._stray = self._last_fit = None
        self._began_s, self._peak_g = now_s, -math.inf
        self._values_g.clear()
        self._quiet_g.clear()
        self._scatter.clear()

    def _keep(self, gross_g: float) -> None:
        self._values_g.append(gross_g)
        self._peak_g = max(self._peak_g, gross_g)
        if len(self._values_g) > 2 * _KEPT_SAMPLES:
            del self._values_g[:_KEPT_SAMPLES]

    def _move(self, time_s: float, gross_g: float) -> None:
        self._keep(gross_g)
        moving_s = self.moving_s(time_s)
        if not self.traits.knows_noise and not self._learn_noise(moving_s):
            return
        if tail_g := self._quiet_tail_g():
            self._come_to_rest(self._name(LevelEstimate(gross_g, math.inf), time_s), tail_g, time_s)
            return
        estimate = self._estimate(moving_s) if self._last else None
        if estimate and self._last and estimate.error_g <= _ROUGH_SHARE * abs(estimate.gross_g - self._last.gross_g):
            if not self._is_near_claim(estimate.gross_g):
                self._claim = estimate, abs(estimate.gross_g - self._last.gross_g)
            self._name(estimate, time_s)
        else:
            self._allow_for_noise(time_s)

    def _learn_noise(self, waited_s: float) -> bool:
        traits = self.traits
        count = max(_FIRST_LEVEL_SAMPLES, round(_FIRST_LEVEL_S / traits.period_s))
        if waited_s < _FIRST_LEVEL_S or len(self._values_g) < count:
            return False
        values_g = self._values_g[-count:]
        spread_g = max(values_g) - min(values_g)
        is_sliding = abs(values_g[-1] - values_g[0]) > max(_SLIDING_SHARE * spread_g, 2.5 * traits.digit_g)
        if is_sliding and traits.may_filter and waited_s < _LONGEST_HAND_S:
            return False
        self._calmest_g = min(self._calmest_g or values_g, values_g, key=traits.noise_of_g)
        noise_g = traits.noise_of_g(self._calmest_g)
        if not any(noise_g <= share * traits.matters_g and waited_s >= wait_s for share, wait_s in _CALM_ENOUGH):
            return False
        traits.learn_noise(self._calmest_g)
        return True

    def _name(self, estimate: LevelEstimate, now_s: float) -> Level:
        began_s = now_s if self._began_s is None else self._began_s
        gross_g, trough_g = estimate.gross_g, self._trough_g()
        level = Level(gross_g, gross_g, estimate.error_g, began_s, self._peak_g, trough_g, now_s)
        if self._last and abs(level.gross_g - self._last.gross_g) > 10 * self.traits.least_step_g:
            self._unsettled_from_s = began_s
        self.level = self._last = level
        self._gate_g = self._gate_for_g(level)
        return level

    def _trough_g(self) -> float:
        count = min(len(self._values_g), max(1, round(_TROUGH_S / self.traits.period_s)))
        sums_g = [0.0, *accumulate(self._values_g)]
        return min(later_g - earlier_g for earlier_g, later_g in zip(sums_g, sums_g[count:], strict=False)) / count

    def _stay(self, level: Level, time_s: float, gross_g: float) -> None:
        if level.quiet_s is not None:
            self._rest(level, time_s, gross_g)
            return
        self._keep(gross_g)
        if tail_g := self._quiet_tail_g():
            self._come_to_rest(level, tail_g, time_s)
            return
        estimate = self._estimate(time_s - level.began_s)
        if estimate and estimate.error_g < level.error_g:
            level.gross_g = level.arrived_g = estimate.gross_g
            level.error_g = estimate.error_g
        self._gate_g = min(self._gate_g, self._gate_for_g(level))
        self._allow_for_noise(time_s)

    def _rest(self, level: Level, time_s: float, gross_g: float) -> None:
        traits, quiet_g = self.traits, self._quiet_g
        if time_s - level.named_s > traits.lag_s:
            self._follow_noise(time_s, gross_g - level.gross_g)
        quiet_g.append(gross_g)
        if self._trembles():
            # These samples may be a sleeve, or the start of the next step, so they stay out of the level.
            level.calm_from_s, level.quiet_s = time_s, 0.0
            while len(quiet_g) > traits.quiet_samples:
                quiet_g.popleft()
            if time_s - self._hovering_from_s > traits.lag_s + _LONGEST_HAND_S:
                traits.see_restless()
            return
        self._average(level, time_s)
        self._leave_if_sliding(level, time_s)

    def _trembles(self) -> bool:
        traits, quiet_g = self.traits, self._quiet_g
        newest_g = list(islice(reversed(quiet_g), traits.quiet_samples))
        if max(newest_g) - min(newest_g) > traits.band_g + traits.digit_g:
            return True
        mean_g = sum(quiet_g) / len(quiet_g)
        scatter_g = math.dist(quiet_g, [mean_g] * len(quiet_g)) / math.sqrt(len(quiet_g))
        return scatter_g > max(_TREMBLE_SIGMAS * traits.sigma_g + traits.digit_g, traits.band_g / 3)

    def _leave_if_sliding(self, level: Level, now_s: float) -> None:
        """On a slow filter a light item can carry the level along, with no sample far from it. Drift is slower."""
        self._anchor_g += (level.gross_g - self._anchor_g) * min(1.0, self.traits.period_s / _DRIFT_S)
        if abs(level.gross_g - self._anchor_g) > self.traits.least_step_g:
            level.gross_g = self._anchor_g
            self._leave(now_s)

    def _follow_noise(self, now_s: float, off_g: float) -> None:
        """A light item on a slow filter begins like noise. So a sample counts only once the level has outlived it."""
        self._scatter.append((now_s, off_g))
        while now_s - self._scatter[0][0] > _AVERAGE_S:
            self.traits.see_at_rest(self._scatter.popleft()[1])

    def _allow_for_noise(self, now_s: float) -> None:
        """A reading that hovers for long without coming to rest is noisier than was thought. A hand is gone by then."""
        traits = self.traits
        tail_g = self._values_g[-traits.quiet_samples :]
        if max(tail_g) - min(tail_g) > traits.widest_band_g:
            self._hovering_from_s = now_s
        elif now_s - self._hovering_from_s > traits.lag_s + _LONGEST_HAND_S:
            traits.see_restless()

    def _gate_for_g(self, level: Level) -> float:
        count = max(2, round(_SWING_S / self.traits.period_s))
        swing_g = max(abs(value_g - level.gross_g) for value_g in self._values_g[-count:])
        return _GATE_MARGIN * max(swing_g, level.error_g) + self.traits.least_step_g

    def _quiet_tail_g(self) -> list[float] | None:
        count = self.traits.quiet_samples
        tail_g = self._values_g[-count:]
        if len(tail_g) < count or max(tail_g) - min(tail_g) > self.traits.band_g:
            return None
        # A filter's tail can be flat enough to pass for rest, and still have some way to go.
        is_creeping = abs(tail_g[-1] - tail_g[0]) > self.traits.band_g / 2
        return None if is_creeping and self.traits.may_filter else tail_g

    def _come_to_rest(self, level: Level, tail_g: list[float], now_s: float) -> None:
        self._quiet_g.extend(tail_g)
        if self._unsettled_from_s is not None:
            self.traits.settling.add(now_s - (len(tail_g) - 1) * self.traits.period_s - self._unsettled_from_s)
            self._unsettled_from_s = None
        level.rested_from_s = level.calm_from_s = self._hovering_from_s = now_s
        self._average(level, now_s)
        self._anchor_g = level.gross_g

    def _average(self, level: Level, now_s: float) -> None:
        """The oldest samples may still hold the end of the swing, until a second has gone by."""
        traits, quiet_g = self.traits, self._quiet_g
        level.quiet_s = now_s - level.calm_from_s
        if level.quiet_s > _SURELY_CALM_S:
            self._hovering_from_s = now_s
        most = max(traits.quiet_samples, round(_AVERAGE_S / traits.period_s))
        while len(quiet_g) > most:
            quiet_g.popleft()
        skipped = len(quiet_g) // 3 if level.quiet_s < _AVERAGE_S else 0
        count = len(quiet_g) - skipped
        level.gross_g = sum(islice(quiet_g, skipped, None)) / count
        level.error_g = traits.error_of_mean_g(count)
        if now_s - level.named_s <= _AVERAGE_S + traits.lag_s:
            level.arrived_g = self._anchor_g = level.gross_g
        if level.quiet_s > _AVERAGE_S and max(quiet_g) - min(quiet_g) < _FAR_CALMER * traits.sigma_g > traits.digit_g:
            # Something shook the pan when the noise was learned.
            traits.learn_noise(list(quiet_g))
        self._gate_g = traits.least_step_g
        if level.quiet_s >= _CHECKED_S:
            self._check_claim(level)

    def _check_claim(self, level: Level) -> None:
        if self._claim and self._is_near_claim(level.gross_g) and self._claim[1] < _MOST_ITEMS * self.traits.item_g:
            estimate, step_g = self._claim
            # Samples that agreed by luck claim a tiny error. Missing that by a little says nothing of the scale.
            claimed_g = max(estimate.error_g, _ROUGH_SHARE / 2 * step_g)
            self.traits.see_estimate(abs(level.gross_g - estimate.gross_g), claimed_g)
        self._claim = None

    def _is_near_claim(self, gross_g: float) -> bool:
        return self._claim is not None and abs(gross_g - self._claim[0].gross_g) < 2 * _ROUGH_SHARE * self._claim[1]

    def _estimate(self, moving_s: float) -> LevelEstimate | None:
        traits = self.traits
        if traits.refresh_samples > 1:
            return None
        best = by_convergence(self._values_g, traits.period_s, moving_s, traits.band_g, traits.digit_g)
        last_fit, self._last_fit = self._last_fit, by_fitting(self._values_g, traits.period_s)
        if last_fit and (fit := self._last_fit):
            # One fit can be lucky. Two in a row must agree.
            error_g = max(fit.error_g, 2 * abs(fit.gross_g - last_fit.gross_g))
            if best is None or error_g < best.error_g:
                best = LevelEstimate(fit.gross_g, error_g)
        return best and LevelEstimate(
            best.gross_g, traits.caution * best.error_g + traits.error_of_mean_g(traits.quiet_samples)
        )
