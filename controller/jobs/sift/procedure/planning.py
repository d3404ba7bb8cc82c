"""Which load comes next.

In order of precedence: another look at the pan, a split of the pan, a zero that is due, a cup that is still open, a
sum that is due, a new pile, the audit of the rejects, and the closing zero.
"""

from functools import reduce
from typing import NamedTuple

from controller.jobs.sift.procedure import aiming
from controller.jobs.sift.procedure.checks import audit, guards, sums
from controller.jobs.sift.procedure.judging import count_in_doubt
from controller.jobs.sift.procedure.odds.sizing import part_of
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import (
    AUDIT_CUP,
    NO_PILE,
    PASS_CUP,
    SUM_CUP,
    WORK_CUPS,
    Pile,
    SiftRole,
    SiftTask,
)
from controller.model.places import BATCH, PAN, Move, after_moves
from controller.model.subsets import EMPTY, Subset


class PlannedLoad(NamedTuple):
    role: SiftRole
    moves: list[Move]
    """Beyond those that are owed."""
    on_pan: int = 0
    coins: Subset = EMPTY
    count_pan: bool = False
    expected_g: float | None = None

    @property
    def empties_a_class(self) -> bool:
        """If it is broken off, nobody knows how many of the items that were tallied there have left."""
        return self.role == "sum" and self.moves[0].source != SUM_CUP


_ZERO = PlannedLoad("zero", [])


def next_plan(evidence: Evidence, zero_due: bool) -> PlannedLoad | None:
    """None when the sift is over."""
    ledger = evidence.ledger
    if evidence.trust.zero is None:
        return _ZERO
    if ledger.pending.needs_another_look:
        return _another_look(evidence)
    if ledger.piles[PAN] is not NO_PILE:
        return _split_pan(evidence)
    has_open_split = ledger.open_cups and ledger.pending.role != "audit"
    if ledger.drained and not has_open_split:
        return _closing_load(evidence, zero_due)
    if zero_due:
        return _ZERO
    if cups := ledger.open_cups:
        return _take_from(evidence, cups[-1])
    return _sum_or_draw(evidence)


def task_of(evidence: Evidence, plan: PlannedLoad, tip_pan_again_to: str | None, question: str | None) -> SiftTask:
    """With the moves that are owed. If the pan did not read empty, what is left on it belongs where the rest went."""
    ledger, this_pass = evidence.ledger, evidence.ledger.passes[-1]
    moves = [] if plan.role == "resume" else [*_owed_moves(evidence, plan), *plan.moves]
    if tip_pan_again_to and plan.role == "zero" and not moves:
        moves = [Move(PAN, tip_pan_again_to)]
    after = after_moves(ledger.last.holdings, moves)
    if ledger.left_in_batch is None:
        after[BATCH] = None
    return SiftTask(
        plan.role,
        moves,
        plan.on_pan,
        plan.count_pan,
        item_g=evidence.learning.mean_g,
        expected_g=plan.expected_g,
        before=ledger.last.holdings,
        after=after,
        rejects=ledger.rejects,
        done=this_pass.done + ledger.piles[SUM_CUP].count,
        total=this_pass.total,
        pass_number=len(ledger.passes),
        loose=evidence.job.loose,
        question=question,
    )


def _owed_moves(evidence: Evidence, plan: PlannedLoad) -> list[Move]:
    moves = dict.fromkeys(Move(each.place, each.to) for each in evidence.ledger.owed if each.place != each.to)
    # Nothing is tipped off the pan only to be tipped straight back.
    needless = [Move(PAN, move.source) for move in plan.moves if plan.role == "sum"]
    return [move for move in moves if move not in needless]


def _another_look(evidence: Evidence) -> PlannedLoad:
    """A mass that should have been there may be in another cup, so those are all tipped on."""
    ledger = evidence.ledger
    pending, pan = ledger.pending, ledger.piles[PAN]
    mass_is_missing = pending.mismatches > 0 and pending.role != "audit"
    cups = WORK_CUPS if mass_is_missing else ()
    for cup in cups:
        pan = pan.joined(ledger.piles[cup])
    return PlannedLoad("recount", [Move(cup, PAN) for cup in cups], max(0, pan.count), pan.coins, pending.needs_count)


def _split_pan(evidence: Evidence) -> PlannedLoad:
    """With no cup free, the part joins the last one's: their masses add."""
    ledger = evidence.ledger
    pan = ledger.piles[PAN]
    cup = next((cup for cup in WORK_CUPS if ledger.piles[cup] is NO_PILE), WORK_CUPS[-1])
    # Of three, one stays: alone on the pan it may prove the reject at once.
    stay = 1 if pan.count == 3 else pan.count - part_of(pan.count)
    if ledger.pending.role == "sum":
        # Half of a round figure is round too.
        stay = pan.count - 1
    moves = [Move(PAN, cup, pan.count - stay)]
    return PlannedLoad("split", moves, stay, pan.coins.split(stay)[0], count_in_doubt(evidence, pan))


def _take_from(evidence: Evidence, cup: str) -> PlannedLoad:
    pile = evidence.ledger.piles[cup]
    in_doubt = count_in_doubt(evidence, pile)
    if pile.count < 2 or pile.doubtful or in_doubt:
        return PlannedLoad("pour", [Move(cup, PAN)], max(0, pile.count), pile.coins, in_doubt, pile.mass_g)
    part = part_of(pile.count)
    return PlannedLoad("split", [Move(cup, PAN, part)], part, pile.coins.split(part)[0])


def _sum_or_draw(evidence: Evidence) -> PlannedLoad:
    waiting = sums.waiting(evidence)
    pile = reduce(Pile.joined, waiting.values(), NO_PILE)
    # The aim changes only when nothing is in hand.
    holds_up_the_aim = SUM_CUP in waiting and aiming.is_astray(evidence)
    must_sum = evidence.ledger.batch_empty or holds_up_the_aim or sums.may_have_ended_the_piles(evidence)
    size = 0 if must_sum else _next_size(evidence, pile)
    return _sum_of(waiting) if sums.is_due(evidence, pile, size) else _draw(evidence, size)


def _draw(evidence: Evidence, size: int) -> PlannedLoad:
    ledger = evidence.ledger
    coins = ledger.numbers.next(size) if ledger.numbers else EMPTY
    size = coins.size or size
    # A scale cannot count an item of whose mass nothing is known.
    is_unknown = evidence.setup.device.streams and not evidence.job.limits.edges_g and not ledger.sifted_count
    count_pan = is_unknown or guards.empty_pack_may_hide_miscount(evidence)
    return PlannedLoad("draw", [Move(BATCH, PAN, size)], size, coins, count_pan)


def _sum_of(waiting: dict[str, Pile]) -> PlannedLoad:
    pile = reduce(Pile.joined, waiting.values(), NO_PILE)
    return PlannedLoad("sum", [Move(place, PAN) for place in waiting], pile.count, pile.coins, expected_g=pile.mass_g)


def _next_size(evidence: Evidence, waiting: Pile) -> int:
    ledger = evidence.ledger
    if guards.offset_may_make_rejects(evidence):
        size = min(2, evidence.most_on_pan())
    elif not evidence.job.pooled or ledger.was_recalled:
        size = 1
    else:
        size = evidence.risk.next_size(_largest_size(evidence, waiting), _size_to_avoid(evidence))
    # Where the count is used up, one more is asked for, to hear that there is none.
    left = ledger.left_in_batch
    return size if left is None or left < 0 else max(1, min(size, left))


def _size_to_avoid(evidence: Evidence) -> int:
    """That of the load before, since a held reading would pass for the next. A small pile is summed instead."""
    last_size = evidence.ledger.last.on_pan
    return last_size if last_size >= guards.SMALLEST_VARIED else 0


def _largest_size(evidence: Evidence, waiting: Pile) -> int:
    most = evidence.most_on_pan()
    if not evidence.trust.is_proved:
        most -= waiting.count
    return max(1, most)


def _closing_load(evidence: Evidence, zero_due: bool) -> PlannedLoad | None:
    ledger, since_zero = evidence.ledger, evidence.trust.loads_since_zero
    if sums.closing_sum_is_due(evidence):
        return _sum_of(sums.waiting(evidence))
    if ledger.tallied[PASS_CUP]:
        # The last load had a finding of its own, so the pass could not end with it.
        return _ZERO
    place = audit.place_to_audit(evidence)
    if place is None:
        return _ZERO if since_zero or ledger.owed else None
    is_retry = ledger.audit_mismatches > 0 and since_zero > 0 and ledger.piles[AUDIT_CUP] is NO_PILE
    return _ZERO if zero_due or is_retry else _audit_of(evidence, place)


def _audit_of(evidence: Evidence, place: str) -> PlannedLoad:
    moves, pile, count_pan, is_last_part = audit.next_load(evidence, place)
    return PlannedLoad("audit", moves, max(0, pile.count), pile.coins, count_pan, pile.mass_g if is_last_part else None)
