"""What a sift is expected to take, by following an average batch through the ways that the procedure would choose."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from controller.jobs.sift.procedure.odds.learning import belief_of
from controller.jobs.sift.procedure.odds.passes import (
    BatchKnowledge,
    Outlook,
    PassPlan,
    best_way,
    unseen_strangers,
)
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import Aim

_FIXED_LOADS = 4
"""The first zero, the opening sum, the audit and the last zero."""
_STRIDE = 0.2
"""Sizes change slowly, so each is kept for this share of the items so far."""
_SURPRISES = 0.07
"""More loads for large piles, since a real batch is misjudged at first, and now and then needs another pass."""
_BARELY_PAYING, _GIVING_UP_SLOPE, _MOST_GIVING_UP = 0.85, 3.0, 0.25
"""Fitted to trials: beyond this share of the time of weighing each item, so many sifts go on item by item."""


class SiftPrediction(NamedTuple):
    loads: float
    items_counted: float
    pile: int
    """The usual size of a pile."""


def predict(
    setup: SiftSetup, count: int, reject_share: float, spread_g: float, mean_g: float | None = None
) -> SiftPrediction:
    """For a batch that truly has these figures. Without `mean_g`, its good items average the nominal mass.

    With classes, `mean_g` and `spread_g` are those of the commonest, and the items of all others count as rejects.
    """
    mean_g = mean_g or setup.job.nominal_g
    aimed = aimed_at(setup, mean_g)
    if not aimed.job.pooled:
        return SiftPrediction(count + _FIXED_LOADS, count, 1)
    sift = _AverageSift(aimed, count, mean_g, spread_g)
    items, hidden, number = float(count), 1.0, 0
    while items and hidden > setup.job.miss_risk:
        # Few rejects get through a pass, and those count as the stranger that every later pass supposes.
        outlook = sift.follow_pass(number, items, 0.0 if number else reject_share, hidden)
        hidden *= min(1.0, outlook.hidden_so_far / items)
        items, number = outlook.in_company, number + 1
    # Where passes barely pay, a few early rejects make a sift give them up.
    singly_s = count * (setup.job.per_load_s + setup.job.per_item_s)
    gives_up = 0.0
    if number > 1:
        gives_up = min(_MOST_GIVING_UP, max(0.0, _GIVING_UP_SLOPE * (sift.time_s / singly_s - _BARELY_PAYING)))
    return SiftPrediction(
        sift.loads + gives_up * (count + _FIXED_LOADS - sift.loads),
        sift.counted + gives_up * (count - sift.counted),
        sift.usual_pile,
    )


def aimed_at(setup: SiftSetup, item_g: float) -> SiftSetup:
    """As it is once the first items have shown which class to pool. Unchanged if such an item is in no class."""
    job = setup.job
    if job.pooled:
        return setup
    learned_g = item_g if job.limits.needs_nominal else None
    band = (job.limits.about(item_g) if learned_g else job.limits).band_of(item_g)
    if band is None:
        return setup
    room_g = min(item_g - band.low_g, band.high_g - item_g, item_g / 2)
    return setup.for_job(job.aimed(Aim(band.name, item_g, room_g, learned_g))) if room_g > 0 else setup


@dataclass(slots=True)
class _AverageSift:
    setup: SiftSetup
    count: int
    mean_g: float
    spread_g: float
    loads: float = _FIXED_LOADS
    counted: float = 0.0
    samples: float = 0.0
    looked_at: float = 0.0
    usual_pile: int = 1

    @property
    def time_s(self) -> float:
        return self.loads * self.setup.job.per_load_s + self.counted * self.setup.job.per_item_s

    def follow_pass(self, number: int, items: float, reject_share: float, hidden_before: float) -> Outlook:
        """Gives the outlook at its end."""
        outlook = self._outlook(number, items, reject_share, hidden_before)
        while outlook.left > 0:
            way = best_way(self.setup, self._knowledge(), self._as_it_seems(outlook))
            drawn = min(outlook.left, max(way.cost.size, _STRIDE * self.looked_at))
            if number == 0 and outlook.left >= items / 2:
                self.usual_pile = way.cost.size
            self._add(way, drawn)
            outlook = outlook._replace(
                left=outlook.left - drawn,
                in_company=outlook.in_company + drawn * (way.cost.size > 1),
                hidden_so_far=outlook.hidden_so_far + drawn * way.hiding_chance(outlook.strangers, items),
                used_s=self.time_s,
            )
        return outlook

    def _outlook(self, number: int, items: float, reject_share: float, hidden_before: float) -> Outlook:
        """With `either`, each reject is as likely to be light as heavy."""
        rejects = reject_share * items if self.setup.job.direction == "either" else 0.0
        on_commoner_side = min(rejects, rejects / 2 + math.sqrt(rejects / (2 * math.pi)))
        return Outlook(
            number=number,
            batch=self.count,
            total=items,
            left=items,
            in_company=0,
            hidden_before=hidden_before,
            hidden_so_far=0,
            strangers=on_commoner_side + unseen_strangers(self.setup, number, seen=0),
            reject_share=reject_share,
            used_s=self.time_s,
        )

    def _as_it_seems(self, outlook: Outlook) -> Outlook:
        """A sift takes a batch that was not counted to be half done."""
        if outlook.number or self.setup.job.count is not None:
            return outlook
        left = max(1.0, outlook.total - outlook.left)
        scale = 2 * left / outlook.total
        strangers = 1 + (outlook.strangers - 1) * scale if outlook.strangers else 0.0
        return outlook._replace(batch=2 * left, total=2 * left, left=left, strangers=strangers)

    def _knowledge(self) -> BatchKnowledge:
        setup, samples = self.setup, int(self.samples)
        squares = max(0, samples - 1) * self.spread_g**2
        belief = belief_of(setup.job, (self.mean_g, self.mean_g), squares, samples, self.looked_at)
        return BatchKnowledge(belief, setup.usual_sigma_g**2, 0.0, setup.most_on_pan)

    def _add(self, way: PassPlan, items: float) -> None:
        self.loads += items * way.cost.loads * (1 + _SURPRISES * (1 - way.cost.loads))
        self.counted += items * way.cost.counted
        self.samples += items * way.cost.loads
        self.looked_at += items
