"""The check of a panful: the steps that filled and emptied the pan must add up to nothing.

What is left over is a change of the scale's zero. It has misplaced an item only if all of these hold:
- It was not seen to happen, as a movement of its own.
- It fell into the step of an item that was read only once, and carried that item across a limit. A step is the likelier
  to hold it, the more the reading would look like the others without it.
- It came all at once. Drift goes on, so a pan that is in doubt is watched for a while when it is empty.
"""

import math
from collections import deque
from enum import Enum, auto
from statistics import NormalDist
from typing import NamedTuple

from controller.jobs.sort.procedure.clerk import Clerk
from controller.jobs.sort.procedure.pan_reader import Level
from controller.jobs.sort.procedure.scale_traits import ScaleTraits
from controller.jobs.sort.procedure.steps import Step

_MOST_STEPS = 500
_HYSTERESIS = 5e-4
"""Of the heaviest load: how far from its zero a sound load cell may come back."""
_LIKENESS_SHARE = 0.15
"""Of the least difference that matters: two readings that are so far apart still look alike."""
_STRAY_SHARE, _STRAY_RANGE = 0.1, 4.0
"""So many items are supposed to be like no other, and to lie within so many times the least difference."""
_UNREAD_STEPS = 6.0
"""The filling or the tipping, where a jump does no harm, takes as long as so many steps."""
_TOUCH_ODDS = 1000.0
"""For a step in which a touch of just that size was seen, and put down to a finger."""
_RISK_TO_WARN, _RISK_TO_STOP = 0.01, 0.05
_WATCH_SHARE, _SHORTEST_WATCH_S, _LONGEST_WATCH_S = 0.25, 3.0, 15.0
_DRIFT_MARGIN = 2.0
"""A scale that is warming up drifted faster a minute ago."""


class SumVerdict(Enum):
    SOUND = auto()
    WATCHING = auto()
    UNCLEAR = auto()
    """Harm is unlikely, or a drift that is too slow to be seen could have done it."""
    JUMPED = auto()


class _Look(NamedTuple):
    time_s: float
    gross_g: float


class _LoneReading(NamedTuple):
    step: Step
    place: str | None
    """None if the item went back into the batch."""


class Doubt(NamedTuple):
    risk: float
    """That an item is in a wrong place, if the zero has jumped."""
    places: list[str]


_NO_DOUBT = Doubt(0.0, [])


class SumCheck:
    def __init__(self, clerk: Clerk, traits: ScaleTraits) -> None:
        self._clerk = clerk
        self._traits = traits
        self._drift_g_per_s = 0.0
        self._steps: deque[Step] = deque(maxlen=_MOST_STEPS)
        self._readings: deque[_LoneReading] = deque(maxlen=_MOST_STEPS)
        self._began_s = 0.0
        self._first_look: _Look | None = None

    @property
    def is_needed(self) -> bool:
        """An item of this panful has gone to its place on a reading that no second one has confirmed."""
        return any(reading.place for reading in self._readings)

    @property
    def is_watching(self) -> bool:
        return self._first_look is not None

    def begin(self, now_s: float) -> None:
        self._steps.clear()
        self._readings.clear()
        self._began_s, self._first_look = now_s, None

    def see(self, step: Step) -> None:
        self._steps.append(step)

    def add_reading(self, step: Step, place: str | None) -> None:
        """For a step that no other has confirmed."""
        self._readings.append(_LoneReading(step, place))

    def doubt(self, left_g: float) -> Doubt:
        """`left_g` is what the empty pan reads over its old zero."""
        heaviest_g = max((abs(step.after.gross_g - self._steps[0].before.gross_g) for step in self._steps), default=0.0)
        if abs(left_g) <= max(2 * self._traits.least_step_g, _HYSTERESIS * heaviest_g):
            return _NO_DOUBT
        if any(self._shows(step, left_g) for step in self._steps):
            return _NO_DOUBT
        odds, odds_of_harm, places = _UNREAD_STEPS, 0.0, set()
        for step, place in self._readings:
            corrected_g = abs(step.change_g - left_g)
            its_odds = self._odds_of(step, left_g)
            odds += its_odds
            if place and self._clerk.judge(corrected_g, 0.0).place != place:
                odds_of_harm += its_odds
                places.add(place)
        return Doubt(odds_of_harm / odds, sorted(places)) if odds_of_harm > _RISK_TO_WARN * odds else _NO_DOUBT

    def verdict(self, left_g: float, level: Level, now_s: float) -> SumVerdict:
        """To be asked again and again while the empty pan is watched."""
        first = self._first_look or _Look(now_s, level.gross_g)
        took_s, watched_s = first.time_s - self._began_s, now_s - first.time_s
        if abs(left_g) <= _DRIFT_MARGIN * self._drift_g_per_s * took_s:
            return SumVerdict.SOUND
        if not self.is_watching and not self.doubt(left_g).places:
            return SumVerdict.SOUND
        self._first_look = first
        if watched_s < min(_LONGEST_WATCH_S, max(_SHORTEST_WATCH_S, _WATCH_SHARE * took_s)):
            return SumVerdict.WATCHING
        moved_g, unsure_g = abs(level.gross_g - first.gross_g), math.sqrt(2) * level.error_g + self._traits.digit_g
        watches = _DRIFT_MARGIN * took_s / watched_s
        if moved_g > unsure_g / 2 and abs(left_g) <= watches * moved_g:
            self._drift_g_per_s = moved_g / watched_s
            return SumVerdict.SOUND
        if abs(left_g) <= watches * (moved_g + unsure_g) or self.doubt(left_g).risk < _RISK_TO_STOP:
            return SumVerdict.UNCLEAR
        return SumVerdict.JUMPED

    def _odds_of(self, step: Step, left_g: float) -> float:
        """That the change is part of this step."""
        odds = self._density(abs(step.change_g - left_g), step) / self._density(step.mass_g, step)
        is_its_touch = step.touch_g and abs(step.touch_g - abs(left_g)) <= step.error_g + self._traits.band_g
        return _TOUCH_ODDS * odds if is_its_touch else odds

    def _shows(self, step: Step, left_g: float) -> bool:
        slack_g = step.error_g + self._traits.band_g
        return any(change_g and abs(change_g - left_g) <= slack_g for change_g in (step.change_g, step.shift_g))

    def _density(self, mass_g: float, left_out: Step) -> float:
        """How common this mass is among the other steps, per gram."""
        matters_g = self._clerk.matters_g
        like = NormalDist(mass_g, max(_LIKENESS_SHARE * matters_g, left_out.error_g / 2))
        others = sum(like.pdf(step.mass_g) for step in self._steps if step is not left_out)
        return others / len(self._steps) + _STRAY_SHARE / (_STRAY_RANGE * matters_g)
