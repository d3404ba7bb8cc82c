"""Weighing together what was weighed apart: when that is due, and what follows if the masses differ.

A cleared pile whose reading is in any doubt waits in the sum cup, and passes only when the cup weighs what its readings
add up to. So a wrong reading, of the scale or of the person, touches nothing but what is still in hand. Only if
something doubtful has passed already, or items are missing, must everything be sifted again.

The first good items need no cup. Their own place holds nothing else yet, so they are summed from there.
"""

from controller.jobs.sift.procedure.checks import guards
from controller.jobs.sift.procedure.rulings import Judgement, begin_again, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.scale_trust import hands_could_explain, honest_misfit_g
from controller.jobs.sift.procedure.terms import MOST_IN_SUM, NO_PILE, PASS_CUP, SUM_CUP, Finding, Pile, Ruling
from controller.model.places import BATCH, PAN

_FEWEST_READINGS = 4
_OPENING_READINGS, _OPENING_ITEMS = 12, 18
"""The opening sum waits until it outweighs the piles to come."""
_USUAL_READINGS, _MOST_READINGS = 8, 16
"""A sum that fails costs about a load for each of its readings."""
_BLUNT_TOLERANCES = 0.6
"""A sum is taken early where its own error could hide a reject."""
_MOST_SPLIT_SUMS = 3
_SLIPS_AT_ONCE, _ITEMS_FOR_A_SLIP = 2, 60
"""More wrong readings than this are the scale's doing, and no slips of the person."""


def can_wait_at_home(evidence: Evidence, more: int = 0) -> bool:
    """Whether the opening sum can take the good items from their own place, with so many more."""
    ledger, job = evidence.ledger, evidence.job
    # The guard also holds on probation, which the opening sum does not serve.
    is_opening = guards.scale_is_unproved(evidence) and not evidence.trust.is_proved
    if not is_opening or not job.pooled or not ledger.is_all_weighed(job.home):
        return False
    return ledger.tallied[job.home] + ledger.piles[SUM_CUP].count + more <= evidence.most_on_pan()


def waiting(evidence: Evidence) -> dict[str, Pile]:
    """What the next sum would weigh, by its place."""
    at_home = evidence.pile_in(evidence.job.home) if can_wait_at_home(evidence) else NO_PILE
    piles = {evidence.job.home: at_home, SUM_CUP: evidence.ledger.piles[SUM_CUP]}
    return {place: pile for place, pile in piles.items() if pile is not NO_PILE}


def lone_items_are_summed(evidence: Evidence) -> bool:
    """Only beside piles, and not where they would be carried into another pass with those.

    Once the sift goes item by item, it checks them only with loads that the piles have saved.
    """
    ledger = evidence.ledger
    if not ledger.with_company or (SUM_CUP in ledger.with_company and ledger.between_passes == PASS_CUP):
        return False
    if not evidence.risk.has_given_up_piles:
        return True
    # With `either`, the piles' items have further passes ahead of them.
    has_saved_loads = evidence.loads < ledger.sifted_count and evidence.job.direction != "either"
    return has_saved_loads and guards.may_be_mistyped(evidence, ledger.piles[PAN])


def may_have_ended_the_piles(evidence: Evidence) -> bool:
    """One wrong reading that waits for its sum can make the batch seem too ragged for piles."""
    is_waiting = evidence.trust.is_proved and SUM_CUP in evidence.ledger.with_company
    return is_waiting and evidence.risk.has_given_up_piles


def place_after_sum(evidence: Evidence, in_company: bool) -> str:
    return evidence.ledger.between_passes if in_company else evidence.job.home


def is_due(evidence: Evidence, pile: Pile, next_size: int) -> bool:
    """`next_size` is that of the pile that would be drawn instead, or 0."""
    if pile.readings < 2 and evidence.ledger.piles[SUM_CUP] is NO_PILE:
        return False
    if not next_size or pile.count + next_size > evidence.most_on_pan():
        return True
    if not evidence.trust.is_proved or evidence.trust.checks.on_probation:
        return _can_prove_the_scale(evidence, pile)
    return pile.readings >= _readings_in_a_sum(evidence, pile)


def _can_prove_the_scale(evidence: Evidence, pile: Pile) -> bool:
    """It must be as heavy as any pile, since an error may show only at such a load.

    It should not be much heavier. Many scales bend under loads that no verdict rests on, and would be blamed for that.
    """
    trust = evidence.trust
    if pile.count < min(trust.largest_pile, evidence.most_on_pan()):
        return False
    return pile.readings >= (_FEWEST_READINGS if pile.count >= _OPENING_ITEMS else _OPENING_READINGS)


def _readings_in_a_sum(evidence: Evidence, pile: Pile) -> int:
    if pile.doubtful:
        return 2
    job = evidence.job
    is_blunt = honest_misfit_g(job, pile.readings + 1, pile.variance) > _BLUNT_TOLERANCES * job.tolerance_g
    may_overload = pile.count >= MOST_IN_SUM and evidence.setup.instrument.capacity_g is None
    return _USUAL_READINGS if is_blunt or may_overload else _MOST_READINGS


def closing_sum_is_due(evidence: Evidence) -> bool:
    """The batch ran out before the opening sum."""
    in_audit = evidence.ledger.pending.audited_place is not None
    return can_wait_at_home(evidence) and evidence.ledger.tallied[evidence.job.home] > 1 and not in_audit


def judge_sum(evidence: Evidence) -> Judgement:
    """It agrees with its readings."""
    ledger, pan = evidence.ledger, evidence.ledger.piles[PAN]
    if guards.round_sum_proves_nothing(ledger.pending.known or NO_PILE, pan):
        has_room = pan.count < min(MOST_IN_SUM, evidence.most_on_pan() // 2)
        round_sums = evidence.trust.checks.round_sums
        if has_room and not round_sums and not ledger.batch_empty:
            return Judgement([ruling_on(evidence, "moved", PAN, SUM_CUP)])
        if pan.count > 1 and round_sums < _MOST_SPLIT_SUMS:
            return Judgement([])
    return Judgement([ruling_on(evidence, "moved", PAN, place_after_sum(evidence, PAN in ledger.with_company))])


def judge_mismatch(evidence: Evidence) -> Judgement | None:
    """The pan does not weigh what earlier readings give. None: one of those was a slip, and this reading stands."""
    job, unit, pending = evidence.job, evidence.setup.unit, evidence.ledger.pending
    known, pan = pending.known or NO_PILE, evidence.ledger.piles[PAN]
    seen = f"the pan holds {against(evidence, known)}"
    if not pending.mismatches:
        then = (
            "it is looked at again" if pending.role == "sum" else "a cup may be mixed up, so all are weighed together"
        )
        return Judgement([], "mismatch", f"{seen}; {then}")
    if pending.role == "sum":
        if hands_could_explain(job, known, pan):
            return lost(evidence, seen, known)
        cause = (
            f"{known.readings} readings add up to {unit.roughly(known.mass_g, 5)}, but the same items together read "
            f"{unit.roughly(pan.mass_g, 5)}"
        )
        back = ruling_on(evidence, "moved", PAN, BATCH)
        return Judgement([back], "scale", f"{cause}, so they are sifted again", cause=cause)
    if was_a_harmless_slip(evidence, known):
        return None
    if strays := strays_on_pan(evidence, known):
        return Judgement([strays], "mix-up", f"{seen}: a cup was mixed up, and good items were tipped in with these")
    return lost(evidence, seen, known)


def slip_is_plausible(evidence: Evidence) -> bool:
    slips = sum(finding in ("misread", "scale") for finding in evidence.findings)
    return evidence.setup.is_typed and slips < _SLIPS_AT_ONCE + evidence.ledger.sifted_count // _ITEMS_FOR_A_SLIP


def was_a_harmless_slip(evidence: Evidence, known: Pile) -> bool:
    """All the items are there, and nothing has passed on the word of the readings that they contradict."""
    ledger = evidence.ledger
    return ledger.piles[PAN].count == known.count and not ledger.parts_are_unsummed and slip_is_plausible(evidence)


def strays_on_pan(evidence: Evidence, known: Pile) -> Ruling | None:
    """If the pan holds all that it should and some good items more, no reject has gone astray."""
    job, ledger = evidence.job, evidence.ledger
    extra = ledger.piles[PAN].less(known)
    if job.direction == "either" or not job.loose or not job.pooled or not 0 < extra.count <= ledger.tallied[job.home]:
        return None
    least_g, most_g = job.low_g, job.high_g
    if extra.count > 1:
        least_g, most_g = evidence.risk.margins.clear_g(extra.count, extra.variance, is_part=False)
    return Ruling("withdrawn", job.home, PAN, extra.count, extra.mass_g) if least_g < extra.mass_g < most_g else None


def lost(evidence: Evidence, seen: str, known: Pile) -> Judgement:
    job, pan = evidence.job, evidence.ledger.piles[PAN]
    cause = "a cup was mixed up" if job.loose else "a wrong item was on the pan"
    is_all_there = pan.count == known.count and not hands_could_explain(job, known, pan)
    if is_all_there:
        cause = f"a reading was wrong, or {cause}"
    finding: Finding = "scale" if is_all_there and job.loose else "mix-up"
    return begin_again(evidence, finding, f"{seen}: {cause}")


def against(evidence: Evidence, known: Pile) -> str:
    unit, pan = evidence.setup.unit, evidence.ledger.piles[PAN]
    return f"{unit.roughly(pan.mass_g, 5)}, where earlier readings give {unit.roughly(known.mass_g, 5)}"
