"""Turning a stream of samples into steady levels. It has no goal, and reads no clock.

A level is steady once it can be no swing, no trembling hand and no artefact of the scale's filter:

- Its samples agree and show no trend.
- It has lasted as long as the reading hovered near it before, since a hand that trembles now and then holds still.
- Its last samples are as still as the sensor's noise, which no hand is.
- On a scale that may be averaging, it has outlasted the filter. A moving average spreads one nudge into a flat, false
  level of its own length. Raw counts are not averaged. Until the lag is learned, a level that began after a balance
  marked its reading as stable will do too.

The level depends on nothing but the kept samples and the lag that they were taken with, so replay finds it again.
"""

from collections import deque
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

from controller.measuring.instrument import FEWEST_SAMPLES, MOST_SAMPLES
from controller.measuring.meter import Meter
from controller.measuring.settling import Plateau
from controller.model.scale import Sample, Scale

_HOVER_ITEMS = 0.5
_OTHER_LEVEL_ITEMS = 0.1
"""Time spent at the level before is no hovering, even if that level is near."""
_LONGEST_HOVER_S = 2.0
_STILL_S = 0.15
_STILL_SIGMAS = 5.0
_NEARLY_STILL_S = 1.5
"""For a table that shakes more than it did when the scale was calibrated."""
_ENDS_OF_CHANGE = 0.05
"""A change is timed between these shares of it, since its very ends are lost in noise and ringing."""
_CHANGES_TO_LEARN, _CHANGES_KEPT = 3, 32
_SHORTEST_LAG_S = 0.5


class SteadyLevel(NamedTuple):
    plateau: Plateau
    outlasts_filter: bool
    """Until it does, the level may be a false one."""

    @property
    def gross_g(self) -> float:
        return self.plateau.mean

    def has_lasted(self, for_s: float) -> bool:
        return self.plateau.span_s >= for_s or self.plateau.is_full


class SettlingTime:
    """How long the scale takes to show a change, learned from the changes themselves.

    Hands can make a change take longer than the scale's filter does, but never shorter. So the quickest ones tell.
    """

    def __init__(self) -> None:
        self.lag_s: float | None = None
        """None until enough changes have been seen."""
        self.usual_s: float | None = None
        """For where some changes are mere nudges, which a moving average shows sooner than it shows a load."""
        self._durations_s: deque[float] = deque(maxlen=_CHANGES_KEPT)

    def add(self, duration_s: float) -> None:
        self._durations_s.append(duration_s)
        if len(self._durations_s) >= _CHANGES_TO_LEARN:
            self.lag_s = round(max(_SHORTEST_LAG_S, sorted(self._durations_s)[_CHANGES_TO_LEARN - 1]), 3)
            self.usual_s = max(self.lag_s, round(median_low(self._durations_s), 3))


class LevelDetector:
    """Keeps the last seconds of samples, in `trace`."""

    def __init__(self, meter: Meter, samples: Sequence[Sample] = (), lag_s: float | None = None) -> None:
        """`lag_s` is the scale's lag where it has been learned."""
        self.trace = meter.new_trace(samples, lag_s)
        self.kept_s = max(meter.instrument.timeout_s, 2 * meter.instrument.lag_s)
        self._meter = meter

    def take(self, scale: Scale) -> Sample:
        """One more sample. Raises as `Scale.read` does."""
        if self.trace.samples and (
            self.trace.elapsed_s > 2 * self.kept_s or len(self.trace.samples) > 4 * MOST_SAMPLES
        ):
            self.keep_last(max(FEWEST_SAMPLES, len(self.trace.samples) // 2))
        self.trace.extend(scale)
        return self.trace.samples[-1]

    def keep_last(self, sample_count: int) -> None:
        self.trace = self._meter.new_trace(self.trace.samples[-sample_count:], self.trace.learned_lag_s)

    def level(self, item_g: float, last_level_g: float | None) -> SteadyLevel | None:
        """The level at which the samples end, if they are at rest. `item_g` is roughly the mass of one item."""
        meter, trace = self._meter, self.trace
        plateau = meter.plateau(trace, is_zero=meter.zero_g is None) if trace.newest_is_usable else None
        if plateau is None:
            return None
        level = SteadyLevel(plateau, outlasts_filter=True)
        if not level.has_lasted(self._hovered_s(plateau, item_g, last_level_g)) or not self.is_still(level, _STILL_S):
            return None
        if meter.instrument.raw_counts or (trace.samples[-1].stable and not trace.learned_lag_s):
            return level
        return SteadyLevel(plateau, level.has_lasted(trace.learned_lag_s or meter.instrument.lag_s))

    def is_still(self, level: SteadyLevel, for_s: float) -> bool:
        """Whether the samples of the last moments differ by no more than the sensor's noise."""
        if level.has_lasted(_NEARLY_STILL_S):
            return True
        for member in level.plateau.members[FEWEST_SAMPLES - 1 :]:
            if self.trace.times_s[-1] - self.trace.times_s[member] >= for_s:
                values_g = self.trace.values[member:]
                return max(values_g) - min(values_g) <= self.flicker_g(level.gross_g)
        return False

    def flicker_g(self, gross_g: float) -> float:
        return self._meter.flicker_g(gross_g, _STILL_SIGMAS)

    def change_s(self, from_g: float, level: SteadyLevel) -> float | None:
        """How long the reading took from one level to this one. None if the change was small, or is not all kept."""
        times_s, values_g = self.trace.times_s, self.trace.values
        near_g = _ENDS_OF_CHANGE * abs(level.gross_g - from_g)
        if near_g <= self.flicker_g(level.gross_g):
            return None
        arrived = len(values_g) - 1
        while arrived and abs(values_g[arrived - 1] - level.gross_g) <= near_g:
            arrived -= 1
        for left in range(arrived - 1, 0, -1):
            # A single sample at the old level may be a swing through it.
            if abs(values_g[left] - from_g) <= near_g and abs(values_g[left - 1] - from_g) <= near_g:
                return (times_s[arrived] - times_s[left]) / (1 - 2 * _ENDS_OF_CHANGE)
        return None

    def _hovered_s(self, plateau: Plateau, item_g: float, last_level_g: float | None) -> float:
        """How long the reading was near this level without settling."""
        times_s, first = self.trace.times_s, plateau.members[-1]
        index, near_g = first, _HOVER_ITEMS * item_g
        if last_level_g is not None and abs(plateau.mean - last_level_g) > _OTHER_LEVEL_ITEMS * item_g:
            near_g = min(near_g, abs(plateau.mean - last_level_g) * 2 / 3)
        while index and abs(self.trace.values[index - 1] - plateau.mean) < near_g:
            index -= 1
            if times_s[first] - times_s[index] >= _LONGEST_HOVER_S:
                break
        return min(_LONGEST_HOVER_S, times_s[first] - times_s[index])
