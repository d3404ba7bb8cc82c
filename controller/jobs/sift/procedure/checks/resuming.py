"""Finding out how an earlier attempt left the bench.

The log ends before a load whose moves the hands may have made, in whole or in part. The pan tells: if it reads as it
did, they were not made. Otherwise the piles that were ruled on have gone to their places, since those moves come first,
and whatever else is in hand goes back to the batch.

The pan cannot tell a pile from a twin that has taken its place, nor the rest of a pile from the start of the next. No
item is misplaced by that, but the count may be off. `ResumeNotes` keeps those doubts, and `closing` settles or reports
them.
"""

from controller.jobs.sift.procedure.checks import guards
from controller.jobs.sift.procedure.checks.correcting import cups_within_reach
from controller.jobs.sift.procedure.planning import PlannedLoad
from controller.jobs.sift.procedure.rulings import Judgement, begin_again, sweep, withdrawal_of
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.scale_trust import honest_misfit_g
from controller.jobs.sift.procedure.terms import PASS_CUP, Ruling, SiftStep
from controller.model.places import BATCH, REJECTS
from controller.model.reading import Reading


def briefing(evidence: Evidence) -> str:
    if not evidence.job.loose:
        return "the sift goes on from its last load, which is weighed again first"
    holdings = evidence.ledger.last.holdings
    held = ", ".join(f"{place}: {'the rest' if count is None else count}" for place, count in holdings.items())
    return f"these were the counts at the last reading ({held}). Leave everything where it is, and count the pan"


def judge_bench(evidence: Evidence, step: SiftStep, reading: Reading, cut_off: PlannedLoad) -> Judgement | None:
    """None if the pan is as it was. `cut_off` is the load that the last attempt would have asked for next."""
    ledger = evidence.ledger
    if evidence.trust.checks.are_damning:
        return begin_again(evidence, "pan-changed", "the scale had failed")
    if _pan_is_unchanged(evidence, step, reading):
        return None
    if ledger.pending.mass_astray:
        return begin_again(evidence, "pan-changed", "a mass had gone astray")
    if cut_off.empties_a_class and evidence.job.loose:
        return begin_again(evidence, "pan-changed", "the first good items may be on the pan")
    cups = [cup for cup in cups_within_reach(evidence) if cup != PASS_CUP]
    to = BATCH
    if ledger.drained:
        to = cut_off.moves[-1].source if cut_off.role == "audit" else ledger.pending.audited_place or REJECTS
    words = "the pan is not as the log left it, so what was in hand is weighed afresh"
    return Judgement(sweep(evidence, cups, to), "pan-changed", words)


def moves_never_made(evidence: Evidence, zero: Reading) -> list[Ruling]:
    """The new zero may show that the pan was unchanged after all, and that only the scale's zero had moved."""
    notes = evidence.resume
    was, counted = notes.pan_before, notes.found_count
    if was is None or not was.count or not evidence.job.loose:
        return []
    if not _same(evidence, notes.found_gross_g - (zero.gross_g or 0.0) - was.mass_g):
        return []
    # An empty pack leaves the mass as it was.
    if counted != was.count and (counted is not None or was.mass_g < evidence.job.nominal_g / 2):
        return []
    return [withdrawal_of(each) for each in notes.taken_as_made]


def _pan_is_unchanged(evidence: Evidence, step: SiftStep, reading: Reading) -> bool:
    last = evidence.ledger.last
    if last.gross_g is None or reading.gross_g is None or step.counted not in (None, last.on_pan):
        return False
    return _same(evidence, last.gross_g - reading.gross_g) and not guards.pan_may_hold_a_twin(evidence)


def _same(evidence: Evidence, difference_g: float) -> bool:
    job = evidence.job
    variance = 2 * max(evidence.trust.item_variance, evidence.setup.usual_sigma_g**2)
    return abs(difference_g) <= min(honest_misfit_g(job, 2, variance), job.tolerance_g / 2)
