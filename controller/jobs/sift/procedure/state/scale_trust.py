"""How far the scale is trusted.

No known mass is ever weighed, so the scale is tested only against itself: the same items must weigh as much together as
they did apart, and the empty pan must read as it did before. Each such test is a check, and one that fails is a strike.
Small misfits widen the margins through `error_g`. Too many strikes end the attempt.
"""

import math

from controller.jobs.sift.procedure.state.round_figures import RoundFigures
from controller.jobs.sift.procedure.terms import Pile, SiftJob
from controller.measuring.capacity import LearnedCapacity
from controller.model.reading import Reading

_NOISE_SIGMAS = 4.0
_OFFSET_SIGMAS, _OFFSET_TOLERANCES = 3.0, 0.03
"""Readings share the error of their zero, and its drift, so that these grow with their number and not its root."""
_HARMLESS_TOLERANCES = 1 / 3
"""A smaller misfit is no cause to sift again. It widens the margins instead."""
_STRIKE_TOLERANCES = 0.2
_PROBATION_SHARE = 0.1
_MOST_STRIKES, _MOST_STRIKE_SHARE = 2, 0.2
"""One passing fault can spoil a sum and a zero. A scale that does worse than both of these is not to be trusted."""
_MOST_ROUND_SUMS = 3
"""Round figures add up even on a display that snaps to them, so a long row of them proves nothing good."""
_LARGEST_TOLERANCES = 0.25
_UNLIKELY_STREAK = 0.005


def honest_misfit_g(job: SiftJob, readings: int, variance: float, own_variance: float = 0.0) -> float:
    """How far an honest scale may put one reading from the sum of so many others, which have `variance` together."""
    repeats = max(0, readings - 1)
    unstated_g = min(repeats * _OFFSET_TOLERANCES, _HARMLESS_TOLERANCES) * job.tolerance_g
    offsets_g = max(repeats * _OFFSET_SIGMAS * math.sqrt(variance / (readings + 1)), unstated_g)
    return _NOISE_SIGMAS * math.sqrt(variance + own_variance) + offsets_g


def agree(job: SiftJob, known: Pile, read: Pile) -> bool:
    honest_g = honest_misfit_g(job, known.readings, known.variance, read.variance)
    return abs(read.mass_g - known.mass_g) <= max(honest_g, _HARMLESS_TOLERANCES * job.tolerance_g)


def hands_could_explain(job: SiftJob, known: Pile, read: Pile) -> bool:
    """Loose items are counted when they do not add up, so a slip of the hands shows in their number too."""
    is_all_there = job.loose and read.count == known.count
    return abs(read.mass_g - known.mass_g) > job.nominal_g / 2 and not is_all_there


class ScaleTrust:
    def __init__(self, job: SiftJob) -> None:
        self.zero: Reading | None = None
        self.loads_since_zero = 0
        self.largest_pile = 0
        """Of those that were drawn, in items. No verdict rests on a heavier load."""
        self.item_variance = 0.0
        """Of the last reading of a single item."""
        self.is_proved = False
        """The last sum of cleared piles agreed with their readings."""
        self.capacity = LearnedCapacity()
        self.most_items = math.inf
        """The display reads larger loads too coarsely."""
        self.checks = SumChecks(job)
        self.round_figures = RoundFigures(job)
        self.streak = Streak()

    @property
    def error_g(self) -> float:
        """Of one reading, as the sums have shown it."""
        return self.checks.error_g

    @property
    def is_suspect(self) -> bool:
        """It has failed a check, and no sum has vouched for it since."""
        return self.checks.strikes > 0 and not self.is_proved

    def take_zero(self, reading: Reading) -> None:
        if self.zero is not None:
            self.checks.add_zero((reading.gross_g or 0.0) - (self.zero.gross_g or 0.0), 2 * self.item_variance)
        self.zero, self.loads_since_zero = reading, 0

    def take_load(self, pan: Pile, is_drawn: bool, is_accepted: bool) -> None:
        self.loads_since_zero += 1
        if is_drawn:
            self.largest_pile = max(self.largest_pile, pan.count)
        if pan.count == 1 and is_accepted:
            self.item_variance = pan.variance

    def follow(self, job: SiftJob) -> None:
        """Its tolerance has changed."""
        self.checks.job, self.round_figures = job, RoundFigures(job)

    def begin_again(self) -> None:
        self.is_proved, self.streak = False, Streak()


class SumChecks:
    """The sums and the zeros so far."""

    def __init__(self, job: SiftJob) -> None:
        self.made = self.strikes = 0
        self.worst_g = 0.0
        self.job = job
        self._squares, self._sums = 0.0, 0
        self.round_sums = 0

    @property
    def error_g(self) -> float:
        """Of one reading."""
        return math.sqrt(self._squares / (self._sums + 1))

    @property
    def are_damning(self) -> bool:
        return self.strikes > max(_MOST_STRIKES, _MOST_STRIKE_SHARE * self.made)

    @property
    def on_probation(self) -> bool:
        return self.strikes > max(1, _PROBATION_SHARE * self.made)

    def add_sum(self, known: Pile, read: Pile) -> None:
        job, misfit_g = self.job, abs(read.mass_g - known.mass_g)
        if not known.readings or hands_could_explain(job, known, read):
            return
        honest_g = honest_misfit_g(job, known.readings, known.variance, read.variance)
        self._check(misfit_g, honest_g)
        self.round_sums = self.round_sums + 1 if known.doubtful and read.doubtful else 0
        self.strikes += self.round_sums > _MOST_ROUND_SUMS
        # One bad reading says nothing of the others.
        if self.strikes > 1 or agree(job, known, read):
            # Beyond what a shared zero explains, the errors may be random, and then they partly cancel in a sum.
            shares = known.readings if misfit_g <= honest_g else math.sqrt(known.readings)
            self._squares += min(misfit_g / max(2, shares), _LARGEST_TOLERANCES * job.tolerance_g) ** 2
            self._sums += 1

    def add_zero(self, shift_g: float, variance: float) -> None:
        self._check(abs(shift_g), honest_misfit_g(self.job, 2, variance))

    def forgive(self) -> None:
        """Between two attempts the scale may have been mended."""
        if self.are_damning:
            self._squares, self._sums = 0.0, 0
        self.made = self.strikes = 0

    def _check(self, misfit_g: float, honest_g: float) -> None:
        self.made += 1
        if misfit_g > max(honest_g, _STRIKE_TOLERANCES * self.job.tolerance_g):
            self.strikes += 1
            self.worst_g = max(self.worst_g, misfit_g)


class Streak:
    """The piles in a row that were not cleared."""

    def __init__(self) -> None:
        self.is_unlikely = False
        self._draws, self._uncleared, self._length = 0, 0, 0

    def add(self, cleared: bool) -> None:
        usual_share = (self._uncleared - self._length + 1) / (self._draws - self._length + 3)
        self._draws += 1
        self._uncleared += not cleared
        self._length = 0 if cleared else self._length + 1
        self.is_unlikely = usual_share**self._length < _UNLIKELY_STREAK
        if self.is_unlikely:
            self._length = 0
