"""What follows from the rulings of a load: another class to pool, the end of a pass or of the sift, or a remark."""

from controller.jobs.sift.procedure import aiming, closing
from controller.jobs.sift.procedure.checks import batch_checks, guards
from controller.jobs.sift.procedure.rulings import Judgement, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import SUM_CUP, SiftStep
from controller.model.places import BATCH


def sequel_of(evidence: Evidence, step: SiftStep) -> Judgement | None:
    """The evidence has taken the step in. Raises ContradictionError or RigFaultError where the sift must give up."""
    if evidence.resume.bench_unchecked:
        return None
    if evidence.trust.checks.are_damning:
        raise closing.distrust(evidence)
    if evidence.ledger.piles[SUM_CUP].count > evidence.most_on_pan() and not evidence.ledger.open_cups:
        # An overload has shown that the scale cannot weigh the waiting piles together.
        return Judgement([ruling_on(evidence, "moved", SUM_CUP, BATCH)])
    sequel = _change_of_course(evidence, step)
    if step.finding is None:
        return sequel or _remark_or_last_word(evidence, step)
    # A load has room for one finding. A second is made again after the next load.
    return sequel if sequel and sequel.finding is None else None


def _change_of_course(evidence: Evidence, step: SiftStep) -> Judgement | None:
    ledger = evidence.ledger
    if guards.rounding_may_have_placed_an_item(evidence):
        return closing.after_rounding(evidence)
    if ledger.pending.audited_place:
        return None
    is_between_piles = step.role != "zero" and not ledger.has_pile_in_hand
    if is_between_piles and (aim := aiming.next_aim(evidence)):
        return aim
    return closing.end_of_pass(evidence) if ledger.drained else None


def _remark_or_last_word(evidence: Evidence, step: SiftStep) -> Judgement | None:
    if closing.is_over(evidence):
        return closing.last_word(evidence)
    remark = batch_checks.remark_on(evidence) if step.has_verdict else None
    if remark and remark.finding == "something-else" and evidence.trust.is_suspect:
        # A scale that has failed a check is the likelier cause.
        raise closing.distrust(evidence)
    return remark or closing.setting_piles_apart(evidence)
