"""Noticing readings that a display which snaps to round figures, or coarsens under load, could have made."""

import math
from collections import Counter
from collections.abc import Iterable

from controller.jobs.sift.procedure.odds.learning import Learning
from controller.jobs.sift.procedure.terms import SiftJob

_ON_FIGURE_SIGMAS, _ON_FIGURE_TOLERANCES = 2.0, 0.05
_EXACT_TOLERANCES, _BESIDE_TOLERANCES = 0.025, 0.35
_DIGIT_SIGMAS = 2.5
"""One digit of a display is the root of 6 times the error of its readings. None can lie nearer beside a figure."""
_FEW_DIGITS = 5
_CLEARS_LOADS = 1.02
_MOST_BY_CHANCE, _MOST_IN_ROWS = 4, 2
_FIGURES = 4
_ROUNDING = 1e-7
_LEAST_FIGURE_TOLERANCES = 1.5
"""A display that snaps to finer figures errs by less than a reject does, and that shows as spread."""
_PILES_FOR_SAMENESS = 4


def all_alike(learning: Learning, sigma_g: float) -> bool:
    """The items differ by less than the scale can show, so their piles may all come to round figures."""
    return learning.piles >= _PILES_FOR_SAMENESS and (learning.spread_g or 0.0) <= sigma_g


def exactly_alike(learning: Learning) -> bool:
    return all_alike(learning, _ROUNDING * learning.mean_g)


class RoundFigures:
    """The round figures that the display has not yet been cleared of.

    A reading just beside a multiple of some figure shows that the display does not snap to those. One that is no
    multiple shows that it does not count in that figure, up to about that load. But a display may stay in its coarse
    range once it is there, so a suspect reading makes the next one suspect too, if that is as round.
    """

    def __init__(self, job: SiftJob) -> None:
        least_g = _LEAST_FIGURE_TOLERANCES * job.tolerance_g
        decade_g = 10.0 ** math.floor(math.log10(least_g))
        figures_g = [digit * decade_g for digit in (1, 2, 5, 10, 20, 50, 100) if digit * decade_g >= least_g]
        self._fine_to_g = dict.fromkeys(figures_g[:_FIGURES], 0.0)
        self.may_snap_to = set(self._fine_to_g)
        self._tolerance_g = job.tolerance_g
        self._suspects = 0
        self._in_rows: Counter[float] = Counter()
        """For each figure, the suspect piles that came straight after another."""
        self._last_suspect_g: list[float] = []

    @property
    def are_frequent(self) -> bool:
        """A sum is then no check, since several flattered piles in it could cancel."""
        return self._suspects > _MOST_BY_CHANCE

    def proven_g(self, sigma_g: float) -> list[float]:
        """The figures that came in rows too long for chance.

        A figure of only a few digits is left out, since an honest display often shows it too. If every reading is a
        multiple of one figure, that is the display's digit, and `reading_check` deals with it.
        """
        if not all(self._fine_to_g.values()):
            return []
        least_g = _FEW_DIGITS * _DIGIT_SIGMAS * sigma_g
        return [each_g for each_g, count in self._in_rows.items() if count > _MOST_IN_ROWS and each_g > least_g]

    def could_have_made(self, figures_g: Iterable[float], mass_g: float, usual_g: float) -> bool:
        """Whether an item's odd reading is the multiple of such a figure that lies next to a usual item."""
        tolerance_g, off_g = self._tolerance_g, abs(mass_g - usual_g)
        near_g = [figure_g for figure_g in figures_g if tolerance_g / 2 < off_g < (figure_g + tolerance_g) / 2]
        return any(abs(math.remainder(mass_g, figure_g)) <= _EXACT_TOLERANCES * tolerance_g for figure_g in near_g)

    def may_flatter(self, mass_g: float, sigma_g: float, learning: Learning) -> bool:
        """Also takes note of the reading."""
        on_g, suspect_g = min(_ON_FIGURE_SIGMAS * sigma_g, _ON_FIGURE_TOLERANCES * self._tolerance_g), []
        for figure_g, fine_to_g in self._fine_to_g.items():
            beside_g = abs(math.remainder(mass_g, figure_g))
            if beside_g <= on_g:
                if figure_g in self.may_snap_to or mass_g > fine_to_g or figure_g in self._last_suspect_g:
                    suspect_g.append(figure_g)
                continue
            self._fine_to_g[figure_g] = max(fine_to_g, _CLEARS_LOADS * mass_g)
            if 2 * on_g < beside_g < max(_BESIDE_TOLERANCES * self._tolerance_g, _DIGIT_SIGMAS * sigma_g):
                self.may_snap_to.discard(figure_g)
        if not sigma_g or all_alike(learning, sigma_g):
            suspect_g = []
        self._note_row(suspect_g, mass_g, learning.mean_g)
        self._suspects += bool(suspect_g)
        return bool(suspect_g)

    def _note_row(self, suspect_g: list[float], mass_g: float, usual_g: float) -> None:
        """Rejects may truly weigh a round figure, so only a pile that weighs about as good items do is counted."""
        for figure_g in suspect_g:
            is_usual = abs(math.remainder(mass_g, usual_g)) < (figure_g + self._tolerance_g) / 2
            if figure_g in self._last_suspect_g and is_usual and round(mass_g / usual_g) > 1:
                self._in_rows[figure_g] += 1
        self._last_suspect_g = suspect_g
