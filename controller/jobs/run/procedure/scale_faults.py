"""Faults of a scale that show in its readings, whatever the coins weigh.

A sound scale reads a load as the sum of its parts, the same each time, and nothing once the load is off.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from controller.base.messages import Message, Remedy
from controller.jobs.run.procedure.display_checks import DisplayChecks
from controller.jobs.run.procedure.evidence import SteadyReading
from controller.jobs.run.procedure.residuals import LEAST_STEPS, Diagnosis, constant_error
from controller.jobs.run.procedure.tasks import brief
from controller.measuring.budget import BAND_SIGMAS, NARROWEST_BAND, WIDEST_BAND, Budget
from controller.model.problem import Weights

_SMALLER_LOADS = "lower <scale.max_on_pan>"
_ANOTHER_SCALE = Remedy("use another scale", needs_new_job=True)
ROUNDING = Message(
    "round-figures",
    "The scale snaps to round figures, or counts in coarser divisions than was thought.",
    "give <scale.resolution>",
    _SMALLER_LOADS,
    _ANOTHER_SCALE,
)
ALL_ROUND = Message(
    "untried-scale",
    "Every load of several coins read a round figure, as it could with an off-weight coin on a scale that snaps or "
    "counts in coarse divisions.",
    Remedy("try the scale with a coin that you know to be a step off", needs_new_job=True),
)
_STANDS_OUT = 3.0
_LEAST_SHARE_OF_A_CONSTANT = 0.6


class Parting(NamedTuple):
    """A load, and the same coins in two parts."""

    whole: SteadyReading
    first: SteadyReading
    second: SteadyReading

    @property
    def gap_g(self) -> float:
        """A constant error is in the parts twice and in the whole once, so this is that error."""
        return self.first.mass_g + self.second.mass_g - self.whole.mass_g


class ScaleFaults:
    def __init__(self, budget: Budget, readings: Sequence[SteadyReading]) -> None:
        self._budget = budget
        self._readings = readings
        self._loaded = [reading for reading in readings if reading.coins]
        self._display = DisplayChecks(budget, readings)
        self._noise_g = self._display.noise_g + 1.5 * budget.resolution_g
        self._least_g = max(self._noise_g, LEAST_STEPS * budget.step_size_g)

    def slow_return(self) -> Diagnosis | None:
        """The empty pan reads high just after a load, and lower both before and later."""
        readings = self._readings
        empty = [index for index, reading in enumerate(readings) if not reading.coins]
        rises = {}
        for before, now, later in zip(empty, empty[1:], empty[2:], strict=False):
            rise_g = readings[now].gross_g - min(readings[before].gross_g, readings[empty[0]].gross_g)
            fall_g = readings[now].gross_g - readings[later].gross_g
            if readings[now - 1].coins and rise_g > self._least_g and self._noise_g < fall_g < rise_g + self._noise_g:
                rises[now] = rise_g
        # One rise may be something that was left on the pan, unless it was seen to fade.
        if len(rises) < 2 and not any(map(self._fades, rises)):
            return None
        highest = max(rises, key=rises.__getitem__)
        load = self._budget.show(readings[highest - 1].mass_g)
        rise = self._budget.unit.roughly(rises[highest])
        finding = _slow(f"The empty pan read {rise} after a load of {load}, and less later")
        return finding._replace(steps=2 * rises[highest] / self._budget.step_size_g)

    def _fades(self, index: int) -> bool:
        """Whether the pan stayed empty and read less and less, for two more readings or to the end."""
        return all(
            not reading.coins and reading.gross_g < before.gross_g - self._noise_g
            for before, reading in pairwise(self._readings[index : index + 3])
        )

    def lingering(self, answer: Weights) -> Diagnosis | None:
        """Readings are high after a heavier load, those of the empty pan too, and come down again."""
        budget, readings = self._budget, self._readings
        errors_g = [
            reading.gross_g - readings[0].gross_g - budget.mass_g(reading.coins.size, reading.coins.weight(answer))
            for reading in readings
        ]
        lighter = [
            index for index in range(1, len(readings)) if readings[index].coins.size < readings[index - 1].coins.size
        ]
        high = [index for index in lighter if errors_g[index] > self._noise_g]
        if len(high) < max(_STANDS_OUT, 0.8 * len(lighter)) or all(readings[index].coins for index in high):
            return None
        highest = max(high, key=errors_g.__getitem__)
        others_g = fmean(abs(errors_g[index]) for index in set(range(len(readings))).difference(lighter))
        if errors_g[highest] < max(self._least_g, _STANDS_OUT * others_g):
            return None
        return _slow(
            f"Readings that followed a heavier load were up to {budget.unit.roughly(errors_g[highest])} too high"
        )

    def latching(self) -> Diagnosis | None:
        """Coins read just as the load before them did, and otherwise at another time."""
        budget, display = self._budget, self._display
        held = {
            reading.coins: (before, reading)
            for before, reading in pairwise(self._loaded)
            if display.repeats(before, reading)
        }
        for other in reversed(self._loaded):
            if other.coins not in held or display.follows_small_changes():
                continue
            before, reading = held[other.coins]
            change_g = abs(other.mass_g - reading.mass_g)
            if change_g > (1 - WIDEST_BAND) * budget.step_size_g and abs(change_g - budget.nominal_g) > self._least_g:
                return _latches(budget, before, reading, other)
        return None

    def rounding(self, latest: Sequence[SteadyReading]) -> Diagnosis | None:
        """Loads miss a whole step only by showing a round figure. If all read 0, they never reached the pan."""
        if not any(reading.mass_g for reading in self._loaded):
            return None
        budget = self._budget
        missing = [
            reading
            for reading in latest
            if abs(budget.miss_g(reading.coins.size, reading.mass_g))
            > self._noise_g + _STANDS_OUT * budget.spread_g * math.sqrt(reading.coins.size)
        ]
        if len({reading.coins.size for reading in missing}) < 2 or not all(
            map(self._display.shows_round_figure, missing)
        ):
            return None
        masses = ", ".join(sorted({budget.show(reading.mass_g) for reading in missing})[:3])
        return Diagnosis(ROUNDING.after(f"Loads that fit no whole number of steps read {masses}. "))

    def is_untried(self) -> bool:
        """Whether the scale has shown nothing by which it could be told from one that rounds."""
        several = [reading for reading in self._loaded if reading.coins.size > 1] or self._loaded
        return self._budget.nominal_g > 0 and all(map(self._display.shows_round_figure, several))

    def gap(self, partings: Sequence[Parting]) -> Diagnosis | None:
        """Loads of several sizes, some of which do not read as the sum of their parts."""
        widest = max(partings, key=lambda parting: abs(parting.gap_g), default=None)
        # Each of the three readings may be rounded by half a digit.
        rounding_g = self._display.noise_g + 1.5 * self._display.last_digit_g()
        if widest is None or abs(widest.gap_g) <= max(
            self._least_g, rounding_g, _unsteadiness_g(self._budget, self._readings)
        ):
            return None
        if all(parting.gap_g / widest.gap_g > _LEAST_SHARE_OF_A_CONSTANT for parting in partings):
            return constant_error(self._budget, median(parting.gap_g for parting in partings))
        whole, first, second = (self._budget.show(reading.mass_g) for reading in widest)
        seen = f"Coins {brief(widest.whole.coins)} read {whole} together, but {first} and {second} in two parts"
        middle = "keep the coins in the middle"
        if any(map(self._is_fickle, widest)):
            seen += ", and differently each time. That is a fault of the scale, as when the corners of its pan differ."
            return Diagnosis(Message("corners-differ", seen, middle))
        seen += (
            ". That is a fault of the scale: its response is not linear, but bowed, stepped or rounded, "
            "or the corners of its pan differ."
        )
        smaller = f"go on with <scale.max_on_pan={max(1, widest.whole.coins.size // 4)}>"
        return Diagnosis(Message("not-linear", seen, smaller, middle, _ANOTHER_SCALE))

    def _is_fickle(self, load: SteadyReading) -> bool:
        masses_g = sorted(reading.mass_g for reading in self._loaded if reading.coins == load.coins)
        return sum(higher_g - lower_g > self._least_g for lower_g, higher_g in pairwise(masses_g)) > 1


def _unsteadiness_g(budget: Budget, readings: Sequence[SteadyReading]) -> float:
    """How far apart readings of one load may lie, going by those that were taken twice running."""
    changes_g = [
        abs(reading.gross_g - before.gross_g)
        for before, reading in pairwise(readings)
        if before.coins == reading.coins and reading.coins
    ]
    slight_g = [change_g for change_g in changes_g if change_g < NARROWEST_BAND * budget.step_size_g]
    return min(NARROWEST_BAND * budget.step_size_g, BAND_SIGMAS * fmean(slight_g or [0.0]))


def _latches(budget: Budget, before: SteadyReading, held: SteadyReading, other: SteadyReading) -> Diagnosis:
    seen = (
        f"Coins {brief(held.coins)} read {budget.show(held.mass_g)}, just as coins {brief(before.coins)} before them, "
        f"but {budget.show(other.mass_g)} at another time: the scale latches, and holds its last value through a "
        "small change."
    )
    return Diagnosis(Message("latches", seen, "switch off its hold", "press on the pan before each reading"))


def _slow(seen: str) -> Diagnosis:
    seen += ": the scale returns slowly to zero."
    return Diagnosis(Message("slow-return", seen, "wait longer after each change", _SMALLER_LOADS))
