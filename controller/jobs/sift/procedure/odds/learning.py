"""What the cleared piles say about a good item: its mean, its spread, and the odd items that no bell curve allows for.

A pile with no reject is one sample of the spread, however it was split: its parts would be no fair ones, since it is
the odd piles that get split. So items that stray together, as a second lot does, widen the spread as they should.
Where a reject or one outlier caused the splits, each cleared part is a sample.

The tails are learned in two ways. Skew and kurtosis, as wear gives them, come from the samples, and mostly from the
small ones. Odd items drown in a pile, but a pile that strays is split until the cause is alone. So they are counted
among the items that were weighed alone.
"""

import math
from collections import Counter, defaultdict
from statistics import fmean
from typing import NamedTuple

from controller.jobs.sift.procedure.terms import SiftJob

_HINT_PILES = 3
"""A stated spread counts for this many piles, and never makes the spread smaller than was measured."""
_RECENT_ITEMS = 120
"""The mean wanders from package to package. This many items are the memory of the recent mean."""
_WANDER_SPREADS = 0.06
"""However many items were weighed, the mean of the next ones is uncertain by this share of the spread."""
_FEW_ITEMS = 4
_ODD_SPREADS, _OUTLIER_SPREADS = 4.0, 5.0
_FEWEST_TO_TELL = 10
"""The samples that it takes to call an item an outlier, or to speak of tails."""
_SURE_SIGMAS = 2.7
"""A skew or a kurtosis that is fewer standard errors from 0 is taken for chance."""
_MOST_SKEW, _MOST_KURTOSIS = 2.0, 4.0
"""More than this comes from a few odd items, and their kinds describe them better."""
_KIND_RATIO = 1.4
"""Odd items whose distances from the mean are within this ratio count as one kind."""
_SHOWING_SIGMAS = 2.0
"""An odd item that moves its pile by this much has a fair chance of being found."""
_PRIOR_ITEMS = 50
"""Keeps one odd item among the first few from being taken for a common kind."""


class OddKind(NamedTuple):
    off_g: float
    """From the mean."""
    share: float
    """Of all items."""


class Tails(NamedTuple):
    skew: float = 0.0
    kurtosis: float = 0.0
    """Beyond that of a normal distribution."""
    odd_kinds: tuple[OddKind, ...] = ()


class Belief(NamedTuple):
    mean_g: float
    lowest_mean_g: float
    highest_mean_g: float
    """A light reject hides best among heavy neighbours, so each limit is tested with the mean that is worst for it."""
    spread_g: float
    mean_variance: float
    """In units of the spread's square."""
    freedom: int
    """The degrees of freedom of `spread_g`. With none, nothing is known."""
    tails: Tails = Tails()

    @property
    def low_spread_g(self) -> float:
        """The true spread is below this about 1 time in 12."""
        return self.spread_g * (1 - 1 / math.sqrt(max(1, self.freedom)))


def belief_of(job: SiftJob, means_g: tuple[float, float], squares: float, piles: int, items: float) -> Belief:
    """From the overall and the recent mean, and the piles' sum of squares about the first."""
    freedom = max(0, piles - 1)
    if job.spread_g is not None and piles:
        hint_variance = max(job.spread_g**2, squares / max(1, freedom))
        squares, freedom = squares + _HINT_PILES * hint_variance, freedom + _HINT_PILES
    candidates_g = means_g if items >= _FEW_ITEMS else (*means_g, job.nominal_g)
    spread_g = math.sqrt(squares / freedom) if freedom else 0.0
    mean_variance = 1 / max(1, items) + _WANDER_SPREADS**2
    return Belief(means_g[0], min(candidates_g), max(candidates_g), spread_g, mean_variance, freedom)


class _Moments:
    """The running mean and spread of one item, from piles of any size."""

    def __init__(self, first_guess_g: float) -> None:
        self.piles = self.items = 0
        self.mean_g = self.recent_mean_g = first_guess_g
        self.squares = 0.0

    @property
    def spread_g(self) -> float:
        return math.sqrt(self.squares / max(1, self.piles - 1))

    def add(self, count: int, mass_g: float) -> None:
        item_g, old_mean_g = mass_g / count, self.mean_g
        self.piles += 1
        self.items += count
        self.mean_g += (item_g - old_mean_g) * count / self.items
        self.squares += max(0.0, count * (item_g - old_mean_g) * (item_g - self.mean_g))
        self.recent_mean_g += (item_g - self.recent_mean_g) * count / min(self.items, _RECENT_ITEMS + count)


class Learning:
    def __init__(self, job: SiftJob) -> None:
        self._job = job
        self._all = _Moments(job.nominal_g)
        self._usual = _Moments(job.nominal_g)
        """Without the outliers. One of them, as a sample by itself, would swamp the spread."""
        self._usual_samples: list[tuple[int, float]] = []
        self._outlier_squares = 0.0
        self._parts: list[tuple[int, float]] = []
        self._held_reject = False
        self._singles_g: list[float] = []
        self._items_by_pile_size: Counter[int] = Counter()
        self._tails = Tails()

    @property
    def piles(self) -> int:
        return self._all.piles

    @property
    def items(self) -> int:
        return self._all.items

    @property
    def mean_g(self) -> float:
        return self._all.mean_g

    @property
    def spread_g(self) -> float | None:
        """As measured, with no hint."""
        return self._all.spread_g if self.piles > 1 else None

    @property
    def belief(self) -> Belief:
        usual = self._usual
        belief = belief_of(self._job, (usual.mean_g, usual.recent_mean_g), usual.squares, usual.piles, usual.items)
        variance = belief.spread_g**2 + self._outlier_squares / (self.items + _PRIOR_ITEMS)
        return belief._replace(spread_g=math.sqrt(variance), tails=self._tails)

    def add_part(self, count: int, mass_g: float) -> None:
        if count == 1:
            self._singles_g.append(mass_g)
        self._parts.append((count, mass_g))

    def add_reject(self) -> None:
        self._held_reject = True

    def close_pile(self) -> None:
        parts = self._parts
        outlier = self._lone_outlier(parts)
        if parts and not self._held_reject and outlier is None:
            parts = [(sum(count for count, _ in parts), sum(mass_g for _, mass_g in parts))]
        for count, mass_g in parts:
            self._all.add(count, mass_g)
            self._items_by_pile_size[count] += count
            if (count, mass_g) != outlier:
                self._usual.add(count, mass_g)
                self._usual_samples.append((count, mass_g))
                continue
            # What a far one can do alone is reckoned with its kind. The spread is for several that add up.
            self._outlier_squares += min(abs(mass_g - self._usual.mean_g), self._job.tolerance_g / 2) ** 2
        self._parts, self._held_reject = [], False

    def study_tails(self, least_spread_g: float) -> None:
        """It reads every sample, so it is not for each load."""
        belief = self.belief
        spread_g = max(belief.spread_g, least_spread_g)
        odd_g = _ODD_SPREADS * spread_g if self.piles >= _FEWEST_TO_TELL else math.inf
        kinds = defaultdict(list)
        for mass_g in self._singles_g:
            off_g = mass_g - belief.mean_g
            if abs(off_g) > odd_g or self._is_far(mass_g):
                kinds[off_g > 0, math.floor(math.log(abs(off_g) + least_spread_g, _KIND_RATIO))].append(off_g)
        odd_kinds = tuple(self._kind_of(offs_g, spread_g) for offs_g in kinds.values())
        self._tails = Tails(odd_kinds=odd_kinds)
        # Items that differ by less than the scale can show have no shape.
        if len(self._usual_samples) >= _FEWEST_TO_TELL and self._usual.spread_g > least_spread_g:
            self._tails = Tails(*_skew_and_kurtosis(self._usual_samples, self._usual), odd_kinds)

    def _is_far(self, mass_g: float) -> bool:
        """Further off than the nearer limit is. It can be good only where the other limit is further, or missing."""
        return abs(mass_g - self._job.nominal_g) > self._job.tolerance_g

    def _lone_outlier(self, parts: list[tuple[int, float]]) -> tuple[int, float] | None:
        belief, outliers = self.belief, []
        usual_g = _OUTLIER_SPREADS * belief.spread_g if belief.freedom >= _FEWEST_TO_TELL else math.inf
        for count, mass_g in parts:
            if count == 1 and (self._is_far(mass_g) or abs(mass_g - belief.mean_g) > usual_g):
                outliers.append((count, mass_g))
        return outliers[0] if len(outliers) == 1 else None

    def _kind_of(self, offs_g: list[float], spread_g: float) -> OddKind:
        """Its share is of the items among which it would have shown. In a large pile it might not have."""
        off_g = fmean(offs_g)
        searched = 0
        for size, items in self._items_by_pile_size.items():
            if size == 1 or abs(off_g) > _SHOWING_SIGMAS * spread_g * math.sqrt(size):
                searched += items
        return OddKind(off_g, len(offs_g) / (searched + _PRIOR_ITEMS))


def _skew_and_kurtosis(samples: list[tuple[int, float]], moments: _Moments) -> tuple[float, float]:
    """Of one item. A pile of n shows 1/sqrt(n) of the skew and 1/n of the kurtosis, and is weighted by that."""
    skew_sum = skew_weight = kurtosis_sum = kurtosis_weight = 0.0
    for count, mass_g in samples:
        z = (mass_g - count * moments.mean_g) / (moments.spread_g * math.sqrt(count))
        # These Hermite polynomials average 0 for normal items, with variances of 6 and 24.
        skew_sum += (z**3 - 3 * z) / math.sqrt(count)
        kurtosis_sum += (z**4 - 6 * z**2 + 3) / count
        skew_weight += 1 / count
        kurtosis_weight += 1 / count**2
    skew = kurtosis = 0.0
    if abs(skew_sum) > _SURE_SIGMAS * math.sqrt(6 * skew_weight):
        skew = max(-_MOST_SKEW, min(_MOST_SKEW, skew_sum / skew_weight))
    if kurtosis_sum > _SURE_SIGMAS * math.sqrt(24 * kurtosis_weight):
        kurtosis = min(_MOST_KURTOSIS, kurtosis_sum / kurtosis_weight)
    return skew, kurtosis
