"""Cutting the pan's levels into steps.

The `base` is the last level that was acted on, and the open step runs from it to the current level. Whatever the pan
showed in between is forgotten, as a finger or a bounce should be, with three exceptions:
- A level that looks like an item of its own, or like a finger leaving the last one, closes the step.
- A level that is nearly the first or the last one shows that the step was two movements. One that is above both is a
  touch, as of a finger on the item. Any other is a shift: a sleeve or a jump of the zero, which is weighed with it.
- A dip of an item shows that something left the pan before the next one landed.
"""

import math
from collections import deque
from dataclasses import dataclass
from statistics import median_low

from controller.jobs.sort.procedure.pan_reader import Level, PanReader

_ITEM_SHARE = 0.6
"""A rise of this share of an item, that is followed by another, is an item that landed before the next."""
_DURATIONS_KEPT = 9
_SOONEST_SHARE = 0.7
_LATE_SHARE, _LATE_S, _GRASP_S = 0.25, 0.2, 0.2
_SAME_LEVEL_ERRORS = 1.5
_SMALL_SHARE = 0.5
"""Of an item. A step that holds a larger shift is too odd to be believed anyway."""
_NEARLY_AT_REST_ERRORS = 3.0
_TAIL_BANDS = 2.0
"""A filter's tail can pass for rest while it still has so far to go."""
_MOST_STOPOVERS = 20


@dataclass(frozen=True, slots=True)
class Step:
    """It grows more exact for as long as `after` is the current level."""

    before: Level
    after: Level
    digit_g: float
    shift_g: float = 0.0
    """A small movement of its own, before or after the main one, that is part of the change."""
    touch_g: float = 0.0
    has_dipped: bool = False

    @property
    def change_g(self) -> float:
        return self.after.arrived_g - self.before.gross_g

    @property
    def mass_g(self) -> float:
        return abs(self.change_g)

    @property
    def error_g(self) -> float:
        return math.hypot(self.before.error_g, self.after.error_g) + self.digit_g


class _Durations:
    def __init__(self) -> None:
        self.usual_s: float | None = None
        self.brisk_s: float | None = None
        """A quarter of the steps were as quick as this."""
        self._recent_s: deque[float] = deque(maxlen=_DURATIONS_KEPT)

    def add(self, duration_s: float) -> None:
        self._recent_s.append(duration_s)
        self.usual_s = median_low(self._recent_s)
        self.brisk_s = sorted(self._recent_s)[len(self._recent_s) // 4]


class Steps:
    def __init__(self, reader: PanReader, base: Level) -> None:
        self.base = base
        self.open: Step | None = None
        self.opened_s = 0.0
        """When the pan left the base, for the open step or the one that was closed last."""
        self.stirs = 0
        """The disturbances that ended where they began."""
        self.stirred_by_g = 0.0
        """What the last of them surely changed, too little though that was to be an item."""
        self._reader = reader
        self._drift_g = 0.0
        self._peak_g, self._trough_g = -math.inf, math.inf
        self._stopovers: deque[Level] = deque(maxlen=_MOST_STOPOVERS)
        """The well-read levels that the open step has passed through."""
        self._landings, self._lifts = _Durations(), _Durations()

    @property
    def drift_g(self) -> float:
        """How far the reading has moved between the steps, in all."""
        return self._drift_g + self.base.gross_g - self.base.arrived_g

    def follow(self, level: Level) -> Step | None:
        """Returns a step that was still open when the next item landed. It is closed as it stood."""
        if level is self.base:
            return None
        overtaken = None
        if self.open and self.open.after is not level:
            if self._is_overtaken(self.open, level):
                overtaken = self.close()
            elif self._is_well_read(self.open.after):
                self._stopovers.append(self.open.after)
        if self.open is None:
            self._peak_g, self._trough_g, self.opened_s = level.peak_g, level.trough_g, level.began_s
            self._stopovers.clear()
        self._peak_g, self._trough_g = max(self._peak_g, level.peak_g), min(self._trough_g, level.trough_g)
        has_dipped = self._is_a_dip(self._trough_g, self.base) and level.gross_g > self.base.gross_g
        self.open = Step(self.base, level, self._reader.traits.digit_g, *self._shift_and_touch_g(level), has_dipped)
        if level.quiet_s is not None and self._is_nothing(self.open):
            self._return_to(level)
        return overtaken

    def close(self) -> Step:
        step = self.open
        assert step is not None
        self._durations_of(step).add(step.after.named_s - self.opened_s)
        self._drift_g, self.base, self.open = self.drift_g, step.after, None
        return step

    def unread_s(self, now_s: float) -> float:
        """Since the pan left the last level that was acted on."""
        return now_s - self.opened_s if self.open else self._reader.moving_s(now_s)

    def overdue_s(self, step: Step, at_s: float) -> float:
        """How much later than usual this is for the step to reach its level. A hand on the pan makes it late."""
        usual_s = self._landings.usual_s or self._reader.traits.lag_s
        if step.change_g < 0:
            usual_s = self._lifts.usual_s or usual_s + _GRASP_S
        return at_s - self.opened_s - (1 + _LATE_SHARE) * usual_s - _LATE_S

    def unrest_s(self, step: Step, now_s: float) -> float:
        """How much longer than usual the pan has taken to come to rest. A hand that trembles prolongs it."""
        traits = self._reader.traits
        calm_from_s = min(now_s, step.after.calm_from_s) - traits.quiet_samples * traits.period_s
        usual_s = max(traits.lag_s, self._durations_of(step).usual_s or 0.0)
        return calm_from_s - self.opened_s - (1 + _LATE_SHARE) * usual_s

    def is_overlong(self, step: Step) -> bool:
        """A filter takes as long over a landing as over a lift. Two landings that overlap take longer."""
        traits, lift_s = self._reader.traits, self._lifts.brisk_s
        if lift_s is None or not traits.may_filter:
            return False
        spare_s = max(_LATE_SHARE * lift_s, traits.refresh_samples * traits.period_s) + traits.period_s
        return step.after.named_s - self.opened_s > lift_s + spare_s

    def is_premature(self, step: Step, now_s: float) -> bool:
        """A level that comes far sooner than this scale has ever managed may be the crest of a slow swing."""
        usual_s = self._durations_of(step).usual_s or self._landings.usual_s
        return now_s - step.after.began_s < _SOONEST_SHARE * (usual_s or 0.0)

    def is_small(self, step: Step) -> bool:
        return step.mass_g < _SMALL_SHARE * self._reader.traits.item_g

    def start_from(self, level: Level) -> None:
        """After a tip, which is no step."""
        self.base, self.open, self._drift_g = level, None, 0.0

    def rose(self, step: Step) -> bool:
        """Whether something pressed or landed on the pan during the last step."""
        return self._peak_g > step.before.gross_g + step.before.error_g + self._reader.traits.least_step_g

    def _durations_of(self, step: Step) -> _Durations:
        return self._landings if step.change_g > 0 else self._lifts

    def _is_a_dip(self, trough_g: float, level: Level) -> bool:
        return level.gross_g - trough_g > _ITEM_SHARE * self._reader.traits.item_g > 0

    def _is_well_read(self, level: Level) -> bool:
        return level.error_g <= _NEARLY_AT_REST_ERRORS * self._reader.traits.best_step_error_g

    def _shift_and_touch_g(self, level: Level) -> tuple[float, float]:
        traits, shift_g, touch_g = self._reader.traits, 0.0, 0.0
        tail_g = _TAIL_BANDS * traits.band_g if traits.may_filter else 0.0
        for stopover in self._stopovers:
            before, after = Step(self.base, stopover, traits.digit_g), Step(stopover, level, traits.digit_g)
            smaller = min(before, after, key=lambda part: part.mass_g)
            if self._is_nothing(smaller) or not self.is_small(smaller):
                continue
            if before.change_g > 0 > after.change_g:
                touch_g = max(touch_g, smaller.mass_g)
            elif smaller.mass_g > tail_g:
                shift_g = max(shift_g, smaller.change_g, key=abs)
        return shift_g, touch_g

    def _is_overtaken(self, step: Step, following: Level) -> bool:
        next_change_g = following.gross_g - step.after.gross_g
        # Until something is known of the items, two rises that are alike are taken for two of them.
        least_g = _ITEM_SHARE * (self._reader.traits.item_g or max(step.change_g, next_change_g))
        if next_change_g < least_g or self._is_a_dip(following.trough_g, step.after) or self._is_nothing(step):
            return False
        if step.change_g < 0:
            return self.is_small(step) and self._is_well_read(step.after)
        # On a scale that is not known yet, a level that never rested may be one stair of a slow display.
        is_item_sized = step.change_g >= least_g and not self._reader.traits.is_unfamiliar
        return step.after.quiet_s is not None or is_item_sized

    def _is_nothing(self, step: Step) -> bool:
        noise_g = step.error_g - step.digit_g
        return step.mass_g <= max(self._reader.traits.least_step_g, _SAME_LEVEL_ERRORS * noise_g + step.digit_g)

    def _return_to(self, level: Level) -> None:
        base = self.base
        assert self.open is not None
        self.stirred_by_g = max(0.0, self.open.mass_g - self.open.error_g)
        if base.quiet_s is None:
            # It was only an estimate, of what has now been seen at rest.
            base.gross_g = base.arrived_g = level.gross_g
            base.error_g, base.quiet_s = level.error_g, level.quiet_s
        self._drift_g = self.drift_g + level.arrived_g - base.gross_g
        self.base, self.open = level, None
        self.stirs += 1
