"""Between which masses a pile is cleared, and how likely a cleared pile is to hide a reject.

A pile that hid one reject, just at its limit, would weigh that limit plus the other items at their mean. The distance
from there to the nearest mass that is cleared is the pile's *margin*. A reject is hidden only if its neighbours bridge
the margin: by their ordinary spread, the doubt about their mean and the scale's error, or with the help of an odd item.

`hiding_chance` gives the chance of that for a margin, and `_margin_g` the margin for a chance. Change them together.
"""

import math
from functools import lru_cache
from statistics import NormalDist

from controller.jobs.sift.procedure.odds.learning import Belief, OddKind
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import SiftJob

LIGHT, HEAVY = -1, 1
_PART_SHARE = 0.25
"""Of a whole pile's risk. A reject has a chance to slip through in its pile, and again in its part. Smaller parts have
room for so wide a margin that they add next to nothing."""
_ORDINARY_SIGMAS = 3.0
"""A good pile seldom strays further. One that does is split, to find the cause."""
_KIND_WIDTH = 0.25
"""An odd item stands for others like it, which differ from it by about this share of its distance from the mean."""
_STRETCH_BY_KURTOSIS = 0.135
"""Equals the term of the Cornish-Fisher expansion at a chance of 1 in 10,000, and errs on the safe side above it."""
_UNSEEN_TOLERANCES = 0.01
_LEAST_STRAY_TOLERANCES = 0.2
"""However alike the items are, the scale may drift by this much before a check shows it."""
_NORMAL = NormalDist()


def watched_sides(job: SiftJob) -> tuple[int, ...]:
    """Those on which no reject may be missed."""
    return {"light": (LIGHT,), "heavy": (HEAVY,), "either": (LIGHT, HEAVY)}[job.direction]


def least_spread_g(setup: SiftSetup) -> float:
    """A few readings may agree to the last digit by chance, which does not make the spread nothing."""
    return max(setup.usual_sigma_g, _UNSEEN_TOLERANCES * setup.job.tolerance_g)


class Margins:
    def __init__(self, setup: SiftSetup, belief: Belief, risk: float, scale_error_g: float = 0.0) -> None:
        """`risk` is the accepted chance that a pile's good items hide a reject.

        `scale_error_g` is what readings that should have added up have shown of the scale.
        """
        self.belief = belief
        self._job = setup.job
        self.risk = risk
        self._clear_chances: dict[tuple[int, float, bool], float] = {}
        self._scale_error_g = scale_error_g
        self._spread_g = math.sqrt(belief.spread_g**2 + 2 * least_spread_g(setup) ** 2 / max(1, belief.freedom))
        self._maskers = {
            side: [kind for kind in belief.tails.odd_kinds if kind.off_g * side < 0]
            for side in watched_sides(setup.job)
        }

    def clear_g(self, count: int, variance: float, is_part: bool) -> tuple[float, float]:
        """The least and the most that a cleared pile of two or more weighs. If the first is the greater, none is."""
        job, belief = self._job, self.belief
        good_g = count * belief.mean_g
        if not belief.freedom:
            return good_g + job.tolerance_g, good_g - job.tolerance_g
        risk = self.risk * _PART_SHARE if is_part else self.risk
        stray_g = max(_ORDINARY_SIGMAS * self._sigma_g(count, variance), _LEAST_STRAY_TOLERANCES * job.tolerance_g)
        least_g, most_g = good_g - stray_g, good_g + stray_g
        if LIGHT in self._maskers:
            least_g = max(least_g, self._with_reject_g(LIGHT, count) + self._margin_g(LIGHT, count - 1, variance, risk))
        if HEAVY in self._maskers:
            most_g = min(most_g, self._with_reject_g(HEAVY, count) - self._margin_g(HEAVY, count - 1, variance, risk))
        return least_g, most_g

    def clear_chance(self, count: int, variance: float, is_part: bool) -> float:
        """That a good pile is cleared."""
        key = (count, variance, is_part)
        if key not in self._clear_chances:
            self._clear_chances[key] = self._clear_chance(*key)
        return self._clear_chances[key]

    def _clear_chance(self, count: int, variance: float, is_part: bool) -> float:
        least_g, most_g = self.clear_g(count, variance, is_part)
        good_g, sigma_g = count * self.belief.mean_g, self._sigma_g(count, variance)
        return max(0.0, _beyond((least_g - good_g) / sigma_g) - _beyond((most_g - good_g) / sigma_g))

    def margins_g(self, count: int, mass_g: float, variance: float, is_part: bool) -> dict[int, float]:
        """On each watched side, of a pile that was cleared. An earlier release may have cleared it with less."""
        least_g, most_g = self.clear_g(count, variance, is_part)
        edges_g = {LIGHT: min(least_g, mass_g), HEAVY: max(most_g, mass_g)}
        return {side: side * (self._with_reject_g(side, count) - edges_g[side]) for side in self._maskers}

    def hiding_chance(self, side: int, neighbours: int, variance: float, margin_g: float) -> float:
        """That so many good items bridge this margin."""
        sigmas = _unstretched(margin_g / self._sigma_g(neighbours, variance), self._stretch(side, neighbours))
        chance = _beyond_student(sigmas, max(1, self.belief.freedom))
        for kind in self._maskers[side]:
            sigma_g = self._sigma_with_g(kind, neighbours, variance)
            chance += neighbours * kind.share * _beyond((margin_g - abs(kind.off_g)) / sigma_g)
        return min(1.0, chance)

    def long_tail_chance(self, neighbours: int, margin_g: float) -> float:
        """That one of so many items bridges this margin alone, if they have a long tail that has not shown.

        That tail is Student's with 3 degrees of freedom, the longest of that family which still has a spread. What was
        measured is taken for the width of its core only, since the items that make the rest were not met.
        """
        far = margin_g / (math.sqrt(3) * self._spread_g)
        return min(1.0, neighbours * (math.atan2(1, far) - far / (1 + far**2)) / math.pi)

    def _margin_g(self, side: int, neighbours: int, variance: float, risk: float) -> float:
        """The spread may take all of the risk, and the odd kinds together as much again."""
        sigmas = _stretched(_student(risk, self.belief.freedom), self._stretch(side, neighbours))
        margin_g = sigmas * self._sigma_g(neighbours, variance)
        kinds = self._maskers[side]
        for kind in kinds:
            allowed = risk / len(kinds) / (neighbours * kind.share)
            if allowed < 1:
                sigma_g = self._sigma_with_g(kind, neighbours, variance)
                margin_g = max(margin_g, abs(kind.off_g) - _NORMAL.inv_cdf(allowed) * sigma_g)
        return margin_g

    def _with_reject_g(self, side: int, count: int) -> float:
        if side == LIGHT:
            return self._job.low_g + (count - 1) * self.belief.highest_mean_g
        return self._job.high_g + (count - 1) * self.belief.lowest_mean_g

    def _sigma_g(self, count: int, variance: float) -> float:
        """Of the reading of so many ordinary items."""
        of_items = self._spread_g**2 * (count + count * count * self.belief.mean_variance)
        return math.sqrt(of_items + max(variance, self._scale_error_g**2))

    def _stretch(self, side: int, count: int) -> float:
        """Of the tail that masks a reject, for so many items: a normal quantile z lies at z + stretch * (z**2 - 1)."""
        tails = self.belief.tails
        by_skew = -side * tails.skew / 6 / math.sqrt(count)
        by_kurtosis = _STRETCH_BY_KURTOSIS * tails.kurtosis / count
        # One long tail gives both, so they do not add. If it is the other tail, they cancel.
        return max(0.0, by_skew, by_kurtosis + min(0.0, by_skew))

    def _sigma_with_g(self, kind: OddKind, count: int, variance: float) -> float:
        """The same, if one of them is of this kind."""
        return math.hypot(self._sigma_g(count - 1, variance), _KIND_WIDTH * kind.off_g)


def _stretched(z: float, stretch: float) -> float:
    return z + stretch * max(0.0, z * z - 1)


def _unstretched(sigmas: float, stretch: float) -> float:
    if not stretch or sigmas <= 1:
        return sigmas
    return (math.sqrt(1 + 4 * stretch * (stretch + sigmas)) - 1) / (2 * stretch)


def _beyond(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _beyond_student(t: float, freedom: int) -> float:
    """The tail of Student's t, by Wallace's approximation, which errs on the safe side."""
    z = math.sqrt(freedom * math.log1p(t * t / freedom)) * (8 * freedom + 1) / (8 * freedom + 3)
    return _beyond(math.copysign(z, t))


@lru_cache(maxsize=64)
def _student(risk: float, freedom: int) -> float:
    """The inverse of `_beyond_student`, for a risk below a half."""
    z = -_NORMAL.inv_cdf(risk) * (8 * freedom + 3) / (8 * freedom + 1)
    return math.sqrt(freedom * math.expm1(z * z / freedom))
