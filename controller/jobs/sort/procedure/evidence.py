"""What a sort has established. It changes only by whole turns, so a log's records give it back exactly.

Its size does not grow with the batch. The masses of single items are in the log.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

from controller.jobs.sort.procedure.preparation import least_difference_g
from controller.jobs.sort.procedure.round_readings import RoundReadings
from controller.jobs.sort.procedure.terms import Instruction, SortedItem, SortOutcome, Turn
from controller.model.limits import Limits
from controller.model.outcome import Halt
from controller.model.places import GOOD, REJECTS

_MOST_CLOSE_CALLS_NAMED = 1000
_MOST_WARNINGS = 20
_FIGURES_KEPT = 4
"""Of a mass in the histogram, which bounds the number of different ones."""


@dataclass
class Totals:
    """Of the items that have been sent to their places."""

    counts: Counter[str] = field(default_factory=Counter)
    a_mass_of: dict[str, float] = field(default_factory=dict)
    """For each place, to put the classes in order."""
    masses_g: Counter[float] = field(default_factory=Counter)
    close_calls: int = 0
    close_call_numbers: list[int] = field(default_factory=list)
    _sum_g: float = 0.0
    _sum_of_squares: float = 0.0

    @property
    def count(self) -> int:
        return self.counts.total()

    def add(self, item: SortedItem) -> None:
        self._change(item, by=1)
        if item.too_close and len(self.close_call_numbers) < _MOST_CLOSE_CALLS_NAMED:
            self.close_call_numbers.append(item.number)

    def remove(self, item: SortedItem) -> None:
        self._change(item, by=-1)
        if item.number in self.close_call_numbers:
            self.close_call_numbers.remove(item.number)

    def mean_and_spread_g(self) -> tuple[float | None, float | None]:
        passed = self.count - self.counts[REJECTS]
        if not passed:
            return None, None
        mean_g = self._sum_g / passed
        if passed == 1:
            return mean_g, None
        return mean_g, math.sqrt(max(0.0, self._sum_of_squares - passed * mean_g**2) / (passed - 1))

    def _change(self, item: SortedItem, by: int) -> None:
        assert item.place is not None, "an item is judged before it is placed"
        self.counts[item.place] += by
        self.a_mass_of.setdefault(item.place, item.mass_g)
        self.masses_g[coarse_g(item.mass_g)] += by
        self.close_calls += by * item.too_close
        if item.place != REJECTS:
            self._sum_g += by * item.mass_g
            self._sum_of_squares += by * item.mass_g**2


def coarse_g(mass_g: float) -> float:
    return float(f"{mass_g:.{_FIGURES_KEPT}g}")


@dataclass
class Evidence:
    limits: Limits
    totals: Totals = field(default_factory=Totals)
    on_pan: dict[int, SortedItem] = field(default_factory=dict)
    """By number: those that have been weighed, and are neither placed nor void."""
    last_put: SortedItem | None = None
    """The last item, if it went to its place alone, and so can be found there again."""
    last_number: int = 0
    last_mass_g: float = 0.0
    turns: int = 0
    last_instructions: list[Instruction] = field(default_factory=list)
    """Of the last turn that had any."""
    zero_g: float | None = None
    gross_g: float | None = None
    """The last level that was acted on."""
    capacity_g: float | None = None
    warnings: list[str] = field(default_factory=list)
    round_readings: RoundReadings = field(default_factory=RoundReadings)

    def add(self, turn: Turn, zero_g: float | None, gross_g: float | None) -> None:
        self.turns += 1
        self.zero_g = self.zero_g if zero_g is None else zero_g
        self.gross_g = self.gross_g if gross_g is None else gross_g
        self.capacity_g = turn.capacity_g or self.capacity_g
        self.last_instructions = turn.instructions or self.last_instructions
        if turn.nominal_g is not None:
            self.limits = self.limits.about(turn.nominal_g)
        for warning in turn.warnings:
            if warning not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
                self.warnings.append(warning)
        for step in turn.steps:
            self.round_readings.add(step, self.zero_g or 0.0)
        self._move_items(turn)

    def counts(self) -> dict[str, int]:
        """Every stated class, and every bin that holds something."""
        totals, limits = self.totals, self.limits
        names = [band.name for band in limits.bands] or [GOOD]
        if limits.bin_g is not None:
            used = [name for name, count in totals.counts.items() if count and name != REJECTS]
            names = sorted(used, key=totals.a_mass_of.__getitem__)
        return {name: totals.counts[name] for name in (*names, REJECTS)}

    def outcome(self, halt: Halt | None) -> SortOutcome:
        totals = self.totals
        mean_g, spread_g = totals.mean_and_spread_g()
        return SortOutcome(
            status=halt.status if halt else "solved",
            count=totals.count,
            counts=self.counts(),
            mean_g=mean_g,
            spread_g=spread_g,
            close_calls=totals.close_calls,
            close_call_numbers=tuple(totals.close_call_numbers),
            limits=self.limits,
            last_item=self.last_put,
            warnings=(*self.warnings, *self._doubts_of_display()),
            error=halt.error if halt else None,
            exit_status=halt.exit_status if halt else 0,
        )

    def _doubts_of_display(self) -> list[str]:
        figure_g = self.round_readings.figure_g(least_difference_g(self.limits, self.last_mass_g))
        if figure_g is None:
            return []
        return [
            f"many readings were whole multiples of {self.limits.unit.show(figure_g)}, so this scale may round them "
            "and items may be in wrong places; sort them again on another scale"
        ]

    def _move_items(self, turn: Turn) -> None:
        for item in turn.weighed:
            self.on_pan[item.number], self.last_mass_g = item, item.mass_g
            self.last_number, self.last_put = max(self.last_number, item.number), None
        for item in turn.placed:
            self.on_pan.pop(item.number, None)
            self.totals.add(item)
            self.last_put = item if len(turn.placed) == 1 else None
        for number in turn.void:
            if self.last_put and number == self.last_put.number:
                self.totals.remove(self.last_put)
                self.last_put = None
            self.on_pan.pop(number, None)
