"""The easiest way to finish a sift so that its risk holds: the size of the piles, their margins, and the passes.

In one pass, a reject in a pile can be hidden by its good neighbours (see `margins`), or by a *stranger*: a reject that
is off the other way, and is taken to cancel it exactly. It is missed only if it is hidden in every pass, so the chances
of the passes multiply. An item that is weighed alone hides nothing, so there is always a way to finish.

Nothing here is trusted. `risk` works out afterwards what the piles really achieved.
"""

import math
from typing import NamedTuple

from controller.jobs.sift.procedure.odds.learning import Belief, Tails
from controller.jobs.sift.procedure.odds.margins import Margins
from controller.jobs.sift.procedure.odds.sizing import SMALL_PILE, Cost, cost_of, pile_costs
from controller.jobs.sift.procedure.preparation import SiftSetup

_MOST_PLANNED, _MOST_PASSES = 3, 5
"""Only a surprise brings more passes than were planned. The last possible one weighs each item alone."""
_AIM = 0.8
"""Of the risk, so that a pass which was planned as the last seldom falls just short."""
_LAST_PASS_SHARES = (0.6, 0.2, 0.02)
"""Of the risk, what the margins of a last pass may leave to the spread. The rest is for odd items that never show."""
_EARLY_PASS_POWERS = (0.85, 0.65, 0.45)
"""The same for a pass that others follow, as powers of the risk."""
_LOOSEST_RISK, _LOOSEST_RISK_AFTER_A_SURPRISE = 0.25, 0.04
"""A batch that has needed an unplanned pass may be odder still than it has shown, so that pass is no formality."""
_LEISURE = 0.82
"""Of the time of weighing each item. Within it a sift saves loads, and beyond it time."""
_LEAST_SAVING, _LEAST_SAVING_AFTER_A_SURPRISE = 0.07, 0.25
"""Piles that need further passes cannot be taken back, so they must promise to save this share of their items' time.
A batch that has surprised the sift once often breaks that promise."""
_LATER_REJECTS = 0.1
"""Of a pass's share of rejects, what the next may expect."""
_SQUARE = 0.8
"""Of the root of their count, the largest pile of numbered items that need several passes."""
_WELL_KNOWN = 100
"""In piles."""


class Outlook(NamedTuple):
    """How a pass stands."""

    number: int
    """From 0."""
    batch: float
    """The items of the first pass."""
    total: float
    """Those of this one."""
    left: float
    """Those of them that are still to be drawn."""
    in_company: float
    """Those that were cleared in piles of two or more."""
    hidden_before: float
    """The chance that a reject stayed hidden in all earlier passes."""
    hidden_so_far: float
    """The chance that it did in this one, summed over the items so far."""
    strangers: float
    """How many this pass may hold in all."""
    reject_share: float
    used_s: float


class BatchKnowledge(NamedTuple):
    """Of the items and the scale."""

    belief: Belief
    variance: float
    """Of one reading."""
    scale_error_g: float
    most_on_pan: int


class PassPlan(NamedTuple):
    """To sift the rest of a pass."""

    cost: Cost
    risk: float
    """For its margins."""

    def hiding_chance(self, strangers: float, total: float) -> float:
        if self.cost.size == 1:
            return 0.0
        return min(1.0, self.risk + (self.cost.size - 1) * strangers / max(1, total - 1))


class _Finish(NamedTuple):
    """What is still to do if the rest of this pass goes this way."""

    way: PassPlan
    effort: float
    time_s: float


def unseen_strangers(setup: SiftSetup, number: int, seen: float) -> int:
    """A stranger that hides a reject is hidden itself, so a pass is taken to hold one more than were seen.

    One direction was stated on the word that there is none. That is believed until one shows, or another pass is
    needed. Numbered items never share a pile in two passes running, so each later pass parts every hidden pair.
    """
    if number == 0:
        return int(seen > 0 or setup.job.direction == "either")
    return int(setup.job.loose)


def _allowed_chance(setup: SiftSetup, hidden_before: float) -> float:
    """Of hiding a reject, in this pass and those that follow."""
    loosest = _LOOSEST_RISK if setup.job.direction == "either" else _LOOSEST_RISK_AFTER_A_SURPRISE
    return setup.job.miss_risk / max(hidden_before, setup.job.miss_risk / loosest)


def best_way(setup: SiftSetup, known: BatchKnowledge, outlook: Outlook) -> PassPlan:
    alone = PassPlan(
        cost_of(setup.job, 1, 1.0, 1.0), _LAST_PASS_SHARES[0] * _allowed_chance(setup, outlook.hidden_before)
    )
    if outlook.number + 1 >= _MOST_PASSES:
        return alone
    if outlook.number == 0 and not outlook.strangers and (way := _in_one_pass(setup, known, outlook, alone)):
        return way
    return _over_passes(setup, known, outlook, alone)


def _over_passes(setup: SiftSetup, known: BatchKnowledge, outlook: Outlook, alone: PassPlan) -> PassPlan:
    """Weighs each way for this pass together with the passes that it would make necessary."""
    allowed = _allowed_chance(setup, outlook.hidden_before)
    if not setup.job.loose:
        # The next pass takes one item from each pile of this one, so rows and columns had best be near a square.
        known = known._replace(most_on_pan=min(known.most_on_pan, max(2, int(_SQUARE * math.sqrt(outlook.batch)))))
    choices = [Margins(setup, known.belief, risk, known.scale_error_g) for risk in _risks_to_try(allowed)]
    later_ways = _ways(setup, known, choices, _LATER_REJECTS * outlook.reject_share)
    singly = _finishes(setup, outlook, alone, later_ways)
    saving = _LEAST_SAVING if outlook.number == 0 or setup.job.direction == "either" else _LEAST_SAVING_AFTER_A_SURPRISE
    worthwhile_s = min(each.time_s for each in singly) - saving * outlook.left * alone.cost.time_s
    finishes = list(singly)
    for way in _ways(setup, known, choices, outlook.reject_share):
        finishes += [each for each in _finishes(setup, outlook, way, later_ways) if each.time_s <= worthwhile_s]
    spare_s = _LEISURE * outlook.batch * alone.cost.time_s - outlook.used_s
    if in_time := [each for each in finishes if each.time_s <= spare_s]:
        return min(in_time, key=lambda each: each.effort).way
    return min(finishes, key=lambda each: each.time_s).way


def piles_can_pay(setup: SiftSetup, known: BatchKnowledge, outlook: Outlook) -> bool:
    """If the spread turns out to be at the low end of what the items so far allow."""
    belief = known.belief
    freedom = max(_WELL_KNOWN, belief.freedom)
    hoped = belief._replace(spread_g=belief.low_spread_g, freedom=freedom, mean_variance=1 / _WELL_KNOWN)
    return best_way(setup, known._replace(belief=hoped), outlook).cost.size > 1


def _in_one_pass(setup: SiftSetup, known: BatchKnowledge, outlook: Outlook, alone: PassPlan) -> PassPlan | None:
    """None if the piles so far have used up the risk, or if long tails may make two passes easier than one."""
    allowed = _allowed_chance(setup, 1.0)
    spare = _AIM * allowed * outlook.total - outlook.hidden_so_far
    share = next((share for share in _LAST_PASS_SHARES if outlook.left * share * allowed <= spare), None)
    if share is None:
        return None
    margins = Margins(setup, known.belief, share * allowed, known.scale_error_g)
    ways = _ways_at(setup, known, margins, outlook.reject_share)
    way = min((way for way in ways if way.cost.time_s < alone.cost.time_s), key=_effort, default=alone)
    return None if way.cost.size <= SMALL_PILE and known.belief.tails != Tails() else way


def _risks_to_try(allowed: float) -> list[float]:
    as_last_pass = [share * allowed for share in _LAST_PASS_SHARES[:2]]
    return as_last_pass + [_LAST_PASS_SHARES[0] * allowed**power for power in _EARLY_PASS_POWERS]


def _ways(setup: SiftSetup, known: BatchKnowledge, choices: list[Margins], reject_share: float) -> list[PassPlan]:
    """With piles, from the easiest. Piles beyond the easiest size for their margins would only add risk."""
    ways: list[PassPlan] = []
    for margins in choices:
        if each_size := _ways_at(setup, known, margins, reject_share):
            easiest = min(each_size, key=_effort)
            ways += [way for way in each_size if way.cost.size <= easiest.cost.size]
    return sorted(ways, key=_effort)


def _ways_at(setup: SiftSetup, known: BatchKnowledge, margins: Margins, reject_share: float) -> list[PassPlan]:
    costs = pile_costs(setup.job, margins, reject_share, known.variance, known.most_on_pan)
    return [PassPlan(cost, margins.risk) for cost in costs]


def _effort(way: PassPlan) -> float:
    return way.cost.effort


def _finishes(setup: SiftSetup, outlook: Outlook, way: PassPlan, later_ways: list[PassPlan]) -> list[_Finish]:
    """One for each number of passes that could follow."""
    effort, time_s = outlook.left * way.cost.effort, outlook.left * way.cost.time_s
    aim = _AIM * _allowed_chance(setup, outlook.hidden_before)
    hidden = outlook.hidden_so_far + outlook.left * way.hiding_chance(outlook.strangers, outlook.total)
    if hidden <= aim * outlook.total:
        return [_Finish(way, effort, time_s)]

    items = outlook.in_company + outlook.left * (way.cost.size > 1)
    later_aim = _AIM * _allowed_chance(setup, outlook.hidden_before * hidden / outlook.total)
    rows = _rows_of_passes(setup, outlook.number + 1, items, later_aim, later_ways)
    return [_Finish(way, effort + items * n * cost.effort, time_s + items * n * cost.time_s) for n, cost in rows]


def _rows_of_passes(
    setup: SiftSetup, first: int, items: float, allowed: float, ways: list[PassPlan]
) -> list[tuple[int, Cost]]:
    """For each number of passes, the easiest piles with which they can share `allowed` evenly."""
    rows = [(1, cost_of(setup.job, 1, 1.0, 1.0))]
    strangers = unseen_strangers(setup, first, seen=0)
    for passes in range(1, max(1, _MOST_PLANNED - first) + 1):
        each = allowed ** (1 / passes)
        if way := next((way for way in ways if way.hiding_chance(strangers, items) <= each), None):
            rows.append((passes, way.cost))
    return rows
