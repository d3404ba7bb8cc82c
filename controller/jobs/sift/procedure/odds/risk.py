"""The chance that a sift has passed a reject, and what keeps it below `miss_risk`.

There is one mechanism. Each pile that is cleared is entered with the margin that it had. Whenever the batch has shown
more of itself, all those piles are judged again by what is known now: the spread, the odd items and the strangers. If
they were less safe than they seemed, `passes` finds smaller piles or another pass that make up for it. So a stranger, a
second lot, a jump of the mean and `direction: either` need no rules of their own.

Only rulings change this object, never a question. A log therefore rebuilds it exactly as the live sift had it.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from controller.base.messages import Message, Remedy
from controller.jobs.sift.procedure.odds.learning import Learning
from controller.jobs.sift.procedure.odds.margins import HEAVY, LIGHT, Margins, least_spread_g, watched_sides
from controller.jobs.sift.procedure.odds.passes import (
    BatchKnowledge,
    Outlook,
    best_way,
    piles_can_pay,
    unseen_strangers,
)
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import Pile, SiftJob

_PRIOR_REJECTS, _PRIOR_OF_OTHER_CLASSES, _PRIOR_ITEMS = 0.5, 3.0, 40
"""Until the batch has shown its share of rejects. Whoever names a second class expects to meet it."""
_GROWTH = 1.08
"""The plan is made anew whenever a pass has grown by this factor. Doing so for each pile would take quadratic time."""


def blind_spot(job: SiftJob) -> Message | None:
    """What `miss_chance` supposes after a single pass with piles."""
    if job.direction == "either":
        return None
    stranger = "heavy" if job.direction == "light" else "light"
    seen = f"One pass cannot see a {stranger} item that exactly hides a {job.direction} one in its pile"
    if len(job.limits.bands) > 1 or math.isinf(job.high_g - job.low_g):
        # Such limits settle the direction themselves.
        return Message("blind-spot", seen, Remedy("to rule that out, use `coinscale sort`", needs_new_job=True))
    either = Remedy("to rule that out, give <coins.direction=either>", needs_new_job=True)
    return Message("blind-spot", seen, either, Remedy("use `coinscale sort`", needs_new_job=True))


def _reject_share(job: SiftJob, rejects: int, items: int) -> float:
    """Few are supposed at first. If many show at once, that gives way to the low end of what was seen."""
    supposed = _PRIOR_OF_OTHER_CLASSES if job.limits.has_classes else _PRIOR_REJECTS
    return max((rejects + supposed) / (items + _PRIOR_ITEMS), (rejects - math.sqrt(rejects)) / max(1, items))


class ClearedPile(NamedTuple):
    items: int
    variance: float
    margins_g: tuple[float, ...]
    """On each of the watched sides."""


@dataclass(slots=True)
class PassAccount:
    items: int = 0
    """Those that have had their verdict."""
    piles: list[ClearedPile] = field(default_factory=list)
    rejects: dict[int, int] = field(default_factory=lambda: {LIGHT: 0, HEAVY: 0})
    hidden_by_good_items: float = 0.0
    """The chance of that, summed over the items, as last judged."""
    judged_by: Margins | None = None

    @property
    def hidden_by_long_tail(self) -> float:
        """What would be added to that chance if the good items had a long tail."""
        if (margins := self.judged_by) is None:
            return 0.0
        return sum(pile.items * margins.long_tail_chance(pile.items - 1, min(pile.margins_g)) for pile in self.piles)

    def hiding_chances(self, strangers: float, total: float) -> float:
        """Summed over the items, if the whole pass has so many strangers among `total` items."""
        neighbours = sum(pile.items * (pile.items - 1) for pile in self.piles)
        return self.hidden_by_good_items + neighbours * strangers / max(1, total - 1)


class Risk:
    def __init__(self, setup: SiftSetup) -> None:
        self.learning = Learning(setup.job)
        self._setup = setup
        self._passes = [PassAccount()]
        self._used_s = 0.0
        self._planned_at = 0
        self._known = BatchKnowledge(self.learning.belief, setup.usual_sigma_g**2, 0.0, setup.most_on_pan)
        self._plan(setup.job.count)

    @property
    def margins(self) -> Margins:
        return Margins(self._setup, self._known.belief, self._way.risk, self._known.scale_error_g)

    @property
    def goes_item_by_item(self) -> bool:
        """Piles do not pay, and would not if the spread were well known."""
        return self.has_given_up_piles and not piles_can_pay(self._setup, self._known, self._outlook)

    @property
    def has_given_up_piles(self) -> bool:
        """If only for now."""
        return self._way.cost.size == 1

    @property
    def needs_another_pass(self) -> bool:
        """Asked at the end of a pass."""
        return self._chance_in(len(self._passes)) > self._setup.job.miss_risk

    @property
    def miss_chance(self) -> float:
        """Never below `miss_risk`, since what the estimate leaves of that is for odd items that have not shown."""
        return max(self._setup.job.miss_risk, self._chance_in(len(self._passes)))

    @property
    def long_tail_miss_chance(self) -> float:
        """Rare odd items drown in piles, so no sift can rule out a long tail. This is `miss_chance` if there is one."""
        return max(self.miss_chance, self._chance_in(len(self._passes), with_long_tail=True))

    @property
    def blind_spot(self) -> Message | None:
        """What `miss_chance` supposes. None if the last pass weighed each item alone."""
        if not self._passes[-1].piles:
            return None
        if len(self._passes) == 1:
            return blind_spot(self._setup.job)
        if self._setup.job.loose:
            return Message("stirring", "That supposes that the items were well stirred between the passes")
        return None

    def next_size(self, most: int, avoided: int) -> int:
        """Of the next pile: at most `most`, and if possible not `avoided`."""
        size = min(self._way.cost.size, most)
        return size - 1 if size == avoided and size > 1 else size

    def add_cleared(self, pile: Pile, is_part: bool) -> None:
        if pile.count > 1:
            margins_g = self.margins.margins_g(pile.count, pile.mass_g, pile.variance, is_part)
            self._passes[-1].piles.append(ClearedPile(pile.count, pile.variance, tuple(margins_g.values())))
        self.learning.add_part(pile.count, pile.mass_g)
        self._count(pile.count, is_part)

    def add_reject(self, mass_g: float) -> None:
        self._passes[-1].rejects[LIGHT if mass_g < self._setup.job.nominal_g else HEAVY] += 1
        self.learning.add_reject()
        self._count(1, is_part=False)

    def close_pile(self, left: int | None, variance: float, scale_error_g: float) -> None:
        """No part of the last pile is still in hand, and `left` items are in the batch."""
        self.learning.close_pile()
        self._known = self._known._replace(belief=self.learning.belief, variance=variance, scale_error_g=scale_error_g)
        if self._passes[-1].items > _GROWTH * self._planned_at or left == 0:
            self._plan(left)

    def begin_pass(self, count: int) -> None:
        self._passes.append(PassAccount())
        self._plan(count)

    def _count(self, items: int, is_part: bool) -> None:
        """Each verdict took one load, and the items of a part were counted about twice."""
        job = self._setup.job
        self._passes[-1].items += items
        self._used_s += job.per_load_s + items * (1 + is_part) * job.per_item_s

    def _chance_in(self, passes: int, with_long_tail: bool = False) -> float:
        """That a reject stayed hidden in so many passes, from the first."""
        chance = 1.0
        for index, account in enumerate(self._passes[:passes]):
            seen = self._strangers_seen(index)
            strangers = seen + unseen_strangers(self._setup, index, seen)
            hidden = account.hiding_chances(strangers, account.items)
            if with_long_tail:
                hidden += account.hidden_by_long_tail
            chance *= min(1.0, hidden / max(1, account.items))
        return chance

    def _strangers_seen(self, index: int) -> int:
        """Those that a later pass found were in this one too."""
        sides = watched_sides(self._setup.job)
        return max(sum(account.rejects[-side] for account in self._passes[index:]) for side in sides)

    def _plan(self, left: int | None) -> None:
        self._planned_at = self._passes[-1].items
        self.learning.study_tails(least_spread_g(self._setup))
        self._known = self._known._replace(belief=self.learning.belief)
        self._judge_piles_again()
        self._outlook = self._outlook_with(left)
        self._way = best_way(self._setup, self._known, self._outlook)

    def _judge_piles_again(self) -> None:
        job, account, belief = self._setup.job, self._passes[-1], self._known.belief
        if len(self._passes) == 1 and job.direction != "either" and not self._strangers_seen(0):
            # The margins allowed for a spread that is misjudged by chance. Only more than that is a surprise.
            belief = belief._replace(spread_g=belief.low_spread_g)
        margins = Margins(self._setup, belief, job.miss_risk, self._known.scale_error_g)
        chances = dict.fromkeys(watched_sides(job), 0.0)
        for items, variance, margins_g in account.piles:
            for side, margin_g in zip(chances, margins_g, strict=True):
                chances[side] += items * margins.hiding_chance(side, items - 1, variance, margin_g)
        account.hidden_by_good_items, account.judged_by = max(chances.values()), margins

    def _outlook_with(self, left: int | None) -> Outlook:
        """A batch that was not counted is taken to be half done."""
        account, index = self._passes[-1], len(self._passes) - 1
        left = max(1, account.items if left is None else left)
        total = account.items + left
        looked_at = sum(each.items for each in self._passes) + _PRIOR_ITEMS
        seen = self._strangers_seen(index)
        strangers = seen + seen * left / looked_at + unseen_strangers(self._setup, index, seen)
        return Outlook(
            number=index,
            batch=self._passes[0].items if index else total,
            total=total,
            left=left,
            in_company=sum(pile.items for pile in account.piles),
            hidden_before=self._chance_in(index),
            hidden_so_far=account.hiding_chances(strangers, total),
            strangers=strangers,
            reject_share=_reject_share(self._setup.job, sum(account.rejects.values()), looked_at - _PRIOR_ITEMS),
            used_s=self._used_s,
        )
