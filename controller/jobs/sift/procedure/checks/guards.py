"""The precautions of a sift against a faulty scale and slipping hands.

With a perfect scale and perfect hands, none of these would be needed. Each is true when its precaution must be taken,
and is called as `guards.name(...)`. tests/jobs/sift/test_guards.py switches each off in turn, and holds a
scenario that then goes wrong. A guard that has no such scenario should be deleted.
"""

import statistics

from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import SUM_CUP, Pile, Ruling, SiftStep
from controller.model.places import PAN, REJECTS

SMALLEST_VARIED = 4
"""Smaller piles lose too much by changing their size."""
_CLOSE_CALL_TOLERANCES = 0.4
_REJECTS_TO_DOUBT_SCALE = 4
_DRIFT_TOLERANCES, _LOADS_WHILE_DRIFTING = 0.1, 15
_ODD_TOLERANCES, _ODD_SPREADS = 0.5, 3.0
_ALIKE_TOLERANCES, _RECENT_ITEMS = 1 / 3, 40
_USUAL_SIGMAS = 4.0
_COMMON_REJECTS, _LIKELY_REJECTS, _LARGEST_SUMMED = 0.05, 0.15, 8
_REJECTS_TO_KNOW = 8
_MOVED_ZERO_TOLERANCES = 0.25
_FAR_HEAVIER = 3
_FEWEST_ALIKE = 10

# When a typed reading is asked for again


def typed_mass_is_out_of_line(evidence: Evidence, pile: Pile) -> bool:
    """It would take an item that is off the other way."""
    job, off_g = evidence.job, pile.mass_g - pile.count * evidence.learning.mean_g
    usual_g = _USUAL_SIGMAS * (evidence.learning.spread_g or 0.0) * pile.count**0.5
    is_wrong_way = job.direction == ("light" if off_g > 0 else "heavy") and abs(off_g) > max(usual_g, job.tolerance_g)
    return is_wrong_way and not (pile.count == 1 and _items_like(evidence, pile.mass_g))


def typed_part_passes_but_is_odd(evidence: Evidence, item: Pile) -> bool:
    """The rest of its pile would pass on its word, and no sum could tell, since the two add up whatever was typed."""
    belief = evidence.learning.belief
    usual_g = max(_USUAL_SIGMAS * belief.spread_g, _ODD_TOLERANCES * evidence.job.tolerance_g)
    return abs(item.mass_g - belief.mean_g) > usual_g


def typed_reject_is_unlike_the_others(evidence: Evidence, mass_g: float) -> bool:
    """If its figure were wrong, all the rejects would have to be weighed again."""
    return len(evidence.ledger.rejects) >= _REJECTS_TO_KNOW and not _items_like(evidence, mass_g)


def typed_zero_is_out_of_line(evidence: Evidence, gross_g: float) -> bool:
    """A zero that has moved would have everything sifted again."""
    zero = evidence.trust.zero
    earlier_g = (zero.gross_g or 0.0) if zero else 0.0
    return abs(gross_g - earlier_g) > _MOVED_ZERO_TOLERANCES * evidence.job.tolerance_g


# Before a pile is cleared


def close_call_in_cup(evidence: Evidence, pile: Pile) -> bool:
    """Subtraction adds the errors of two readings, so an item near its limit is weighed, and not worked out."""
    job = evidence.job
    return pile.count == 1 and job.limits.margin_g(pile.mass_g) < _CLOSE_CALL_TOLERANCES * job.tolerance_g


def offset_may_make_rejects(evidence: Evidence) -> bool:
    """An offset makes every item a reject, which leaves none to sum. So a pair is weighed, and then each of the two."""
    ledger = evidence.ledger
    only_rejects = ledger.sifted_count == len(ledger.rejects) and not evidence.trust.is_proved
    return only_rejects and 0 <= len(ledger.rejects) - _REJECTS_TO_DOUBT_SCALE < 2


def round_figures_are_frequent(evidence: Evidence, pile: Pile) -> bool:
    """Several flattered piles could cancel in a sum, so such a pile is split."""
    return pile.count > 1 and pile.doubtful and evidence.trust.round_figures.are_frequent


def rounding_may_have_placed_an_item(evidence: Evidence) -> bool:
    """Rounding can carry an item across a limit, and the audit then adds up just as well."""
    figures, usual_g = evidence.trust.round_figures, evidence.learning.mean_g
    figures_g = figures.proven_g(evidence.trust.item_variance**0.5) if evidence.job.pooled else []
    if "rounded" in evidence.findings:
        # No load since has been heavy enough for a coarse range.
        figures_g = sorted(figures.may_snap_to)
    latest = (item for items in evidence.ledger.alone.values() for item in items[-_RECENT_ITEMS:])
    return bool(figures_g) and any(figures.could_have_made(figures_g, item.mass_g, usual_g) for item in latest)


# Which cleared piles wait for a sum


def scale_is_unproved(evidence: Evidence) -> bool:
    """Readings must add up before anything is called good, and again and again on a scale that has failed checks."""
    return not evidence.trust.is_proved or evidence.trust.checks.on_probation


def reads_a_round_figure(pile: Pile) -> bool:
    """The display may have snapped to it."""
    return pile.doubtful


def may_be_a_held_reading(evidence: Evidence, items_before: int) -> bool:
    """A stale or held reading would pass for this pile's, or this one's for the next."""
    ledger = evidence.ledger
    return ledger.pending.role == "draw" and ledger.piles[PAN].count in (1, items_before)


def heavy_load_may_linger(evidence: Evidence, items_before: int) -> bool:
    """A scale that returns slowly still shows some of the last load, and that could make up for a light reject."""
    ledger = evidence.ledger
    return ledger.pending.role == "draw" and items_before > _FAR_HEAVIER * ledger.piles[PAN].count


def may_be_mistyped(evidence: Evidence, pile: Pile) -> bool:
    """One wrong figure can move a reject from one part of a split pile to the other, or hide it in a whole pile.

    Summing every whole pile would add a tenth to the loads, so that is only for small ones that often hold a reject.
    """
    ledger = evidence.ledger
    if not evidence.setup.is_typed:
        return False
    set_apart = ledger.sorted_count - ledger.tallied[evidence.job.home]
    share = set_apart / (ledger.sifted_count + pile.count)
    is_likely = share >= _COMMON_REJECTS or pile.count * share >= _LIKELY_REJECTS
    return ledger.pending.role != "draw" or (is_likely and pile.count <= _LARGEST_SUMMED)


def round_sum_proves_nothing(known: Pile, pan: Pile) -> bool:
    """One round figure does not confirm another. Such a sum waits once for one more pile, and is then split."""
    return pan.doubtful and known.doubtful


# When the pan is counted


def empty_pack_may_hide_miscount(evidence: Evidence) -> bool:
    """An empty pack and one item too many weigh as they should. Careful hands are spared, if a tally will tell."""
    counting = evidence.counting
    return counting.rejects_mimic_slips and (counting.hands_slip or evidence.job.count is None)


def correction_is_unconfirmed(evidence: Evidence) -> bool:
    """Where rejects weigh like a miscount, a wrong count could explain one away."""
    pending = evidence.ledger.pending
    return pending.corrected and pending.counts < 2 and evidence.counting.rejects_mimic_slips


# When a zero is taken early


def streak_of_uncleared_piles(evidence: Evidence, step: SiftStep) -> bool:
    """That is what a jump of the zero looks like."""
    return step.role == "draw" and evidence.trust.streak.is_unlikely


def zero_is_drifting(evidence: Evidence, last_shift_g: float) -> bool:
    has_drifted = abs(last_shift_g) > _DRIFT_TOLERANCES * evidence.job.tolerance_g
    return has_drifted and evidence.trust.loads_since_zero >= _LOADS_WHILE_DRIFTING


def item_is_odd(evidence: Evidence, ruling: Ruling) -> bool:
    """The first of its kind: a reject on the wrong side, or an item that passes and yet is like no good one."""
    job, learning = evidence.job, evidence.learning
    if ruling.count != 1 or not job.pooled or ruling.kind not in ("reject", "cleared"):
        return False
    if ruling.kind == "reject":
        is_odd = job.direction == ("light" if ruling.mass_g > job.nominal_g else "heavy")
    else:
        usual_g = max(_ODD_TOLERANCES * job.tolerance_g, _ODD_SPREADS * learning.belief.spread_g)
        is_odd = abs(ruling.mass_g - learning.mean_g) > usual_g
    return is_odd and _items_like(evidence, ruling.mass_g) < 2


# At the end


def rejects_read_alike(evidence: Evidence) -> bool:
    """Most of them, exactly, as on a display that snaps good items to a round figure beyond their limit."""
    masses_g = [reject.mass_g for reject in evidence.ledger.rejects]
    return len(masses_g) >= _FEWEST_ALIKE and 2 * masses_g.count(statistics.mode(masses_g)) > len(masses_g)


# At a resume


def pan_may_hold_a_twin(evidence: Evidence) -> bool:
    """A pile that is bound for the sum cup can be followed by one of its size, and perhaps of its very mass."""
    return evidence.job.loose and any((each.place, each.to) == (PAN, SUM_CUP) for each in evidence.ledger.owed)


def _items_like(evidence: Evidence, mass_g: float) -> int:
    """Among those that were lately weighed alone."""
    alone, near_g = evidence.ledger.alone, _ALIKE_TOLERANCES * evidence.job.tolerance_g
    places = {REJECTS, SUM_CUP, evidence.job.home}
    return sum(abs(item.mass_g - mass_g) <= near_g for place in places for item in alone[place][-_RECENT_ITEMS:])
