"""Noticing a display that snaps to round figures, or counts in coarser steps under a load.

An honest scale reads just beside a round figure several times as often as it reads on it. One that rounds reads on it
again and again, and never just beside it. Items that are all alike can do the same, so they raise no doubt. Nor does
a batch of whole grams, whose readings are on every fifth gram only as often as chance has it.
"""

import math
from collections import Counter, deque

from controller.jobs.sort.procedure.terms import ReadStep

_FIGURES_G = [digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 5)]
_ON_ERRORS, _BESIDE_ERRORS = 0.8, 4.0
_FINEST_FIGURE_ERRORS = 8.0
"""In the scale's error. The readings beside a finer figure would be on its neighbours."""
_FEWEST_ON, _MOST_BESIDE_SHARE = 6, 0.2
_ALIKE_ERRORS, _ALIKE_SHARE = 3.0, 0.7
_FINEST_COUNTED_ERRORS = 6.0
_OWN_SHARE = 0.6
"""Of the readings that are on some figure: so many must be on the one that is suspected."""


class RoundReadings:
    def __init__(self) -> None:
        self._on: Counter[float] = Counter()
        self._beside: Counter[float] = Counter()
        self._steps = self._steps_like_the_last = 0
        self._last_step_g = math.inf
        self._last_loads_g: deque[float] = deque(maxlen=2)
        self._error_g = math.inf
        """Of the best step so far."""

    def figure_g(self, matters_g: float) -> float | None:
        """The coarsest that the readings keep to."""
        if self._steps_like_the_last > _ALIKE_SHARE * self._steps:
            return None
        finest_g = max(matters_g, _FINEST_FIGURE_ERRORS * self._error_g)
        fewest_on = max(_FEWEST_ON, _OWN_SHARE * max(self._on.values(), default=0))
        suspects_g = [
            figure_g
            for figure_g, on in self._on.items()
            if figure_g >= finest_g and on >= fewest_on and self._beside[figure_g] <= _MOST_BESIDE_SHARE * on
        ]
        return max(suspects_g, default=None)

    def add(self, step: ReadStep, zero_g: float) -> None:
        """The level before a step has had time to settle, so it is the one that counts. A typed reading has none."""
        self._error_g = error_g = min(self._error_g, step.error_g)
        load_g, step_g = (step.before_g or step.after_g) - zero_g, abs(step.after_g - step.before_g)
        # After a lift the pan is back at a level that has been counted.
        is_a_return = any(abs(load_g - earlier_g) <= error_g for earlier_g in self._last_loads_g)
        self._last_loads_g.append(load_g)
        if is_a_return or not error_g:
            return
        self._steps += 1
        self._steps_like_the_last += abs(step_g - self._last_step_g) <= _ALIKE_ERRORS * error_g
        self._last_step_g = step_g
        self._count(load_g)

    def _count(self, load_g: float) -> None:
        for figure_g in _FIGURES_G:
            if not _FINEST_COUNTED_ERRORS * self._error_g <= figure_g <= load_g:
                continue
            off_errors = abs(math.remainder(load_g, figure_g)) / self._error_g
            if off_errors <= _ON_ERRORS:
                self._on[figure_g] += 1
            elif off_errors <= _BESIDE_ERRORS:
                self._beside[figure_g] += 1
