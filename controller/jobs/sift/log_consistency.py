"""Confirming the log of a sift: its records from one another, and its replay.

Only the replay may follow today's margins: a log that was honest when it was written stays so.
"""

import math
from dataclasses import dataclass, replace

from controller.config.settings import Settings
from controller.jobs.sift.procedure import preparation
from controller.jobs.sift.procedure.checks.correcting import obey
from controller.jobs.sift.procedure.closing import is_over, outcome_of
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.history import PastLoad
from controller.jobs.sift.procedure.terms import (
    CUPS,
    NO_PILE,
    PASS_CUP,
    SUM_CUP,
    WORK_CUPS,
    Aim,
    Pile,
    Ruling,
    SiftJob,
    SiftOutcome,
    SiftStep,
)
from controller.jobs.sift.records import SiftLog, SiftStopRecord, SiftWeighingRecord, step_of
from controller.model.places import BATCH, GOOD, PAN, REJECTS
from controller.model.subsets import Subset
from controller.runlog.entries import reading_of
from controller.runlog.records import ActionRecord, ResumeRecord
from controller.runner.job import Job
from controller.runner.playback import is_of_todays_procedure, play_back
from controller.runner.verify_log import VerifiedLog, flaw_in_mass, halt_of, refuse_flaw, refuse_missing_loads

_WIDEST_GUARD = 0.5
"""Of the tolerance: no release rejects an item that reads nearer to nominal than this."""


@dataclass(frozen=True)
class VerifiedSift(VerifiedLog[SiftLog, SiftSetup, Evidence, SiftOutcome]):
    pass


def verify(job: Job, log: SiftLog) -> VerifiedSift:
    played_back = is_of_todays_procedure(job, log)
    if played_back:
        play_back(job, log, Evidence(setup_of(log, log.start.settings)))
    setup, evidence = setup_of(log, log.latest_settings), evidence_of(log)
    outcome = outcome_of(evidence, halt_of(log))
    if log.stop:
        outcome = replace(outcome, miss_chance=log.stop.miss_chance, warnings=log.stop.warnings)
    return VerifiedSift(job, log, setup, evidence, outcome, played_back)


def setup_of(log: SiftLog, settings: Settings) -> SiftSetup:
    return preparation.setup_of(settings, log.start.job, log.start.device, log.start.calibration)


def evidence_of(log: SiftLog) -> Evidence:
    """Raises DamagedLogError at the first record that does not follow from its samples and the records before it."""
    refuse_missing_loads(log)
    settings = log.start.settings
    evidence = Evidence(setup_of(log, settings))
    for record in log.records:
        if isinstance(record, ResumeRecord):
            settings = log.changed_by(record, settings)
            evidence.begin_attempt(setup_of(log, settings))
        elif isinstance(record, ActionRecord):
            obey(evidence, record.action)
        elif isinstance(record, SiftWeighingRecord):
            _take_load(log, record, evidence)
    if log.stop:
        refuse_flaw(log, log.stop.seq, _flaw_in_stop(log.stop, evidence))
    return evidence


def _take_load(log: SiftLog, record: SiftWeighingRecord, evidence: Evidence) -> None:
    step, zero = step_of(record), evidence.trust.zero
    flaw = flaw_in_mass(log.start, record, zero.gross_g if zero else None, record.role in ("zero", "resume"))
    refuse_flaw(log, record.seq, flaw or _flaw_in_moves(evidence, step) or _flaw_in_role(evidence, step))
    load = PastLoad(step, Subset.parse(record.coins), reading_of(record))
    evidence.observe(*load)
    for ruling in step.rulings:
        if ruling.is_verdict:
            flaw = _flaw_in_verdict(evidence, load, ruling)
        else:
            flaw = _flaw_in_ruling(evidence, step, ruling)
        refuse_flaw(log, record.seq, flaw)
    refuse_flaw(log, record.seq, _flaw_in_aim(evidence, step.aim) if step.aim else None)
    evidence.conclude(step)
    evidence.remember(load)


def _flaw_in_moves(evidence: Evidence, step: SiftStep) -> str | None:
    if step.role == "resume":
        return "a check of the pan moves nothing" if step.moves else None
    owed = evidence.ledger.owed
    return _ruling_without_move(owed, step) or _move_without_ruling(owed, step)


def _ruling_without_move(owed: list[Ruling], step: SiftStep) -> str | None:
    made = {(move.source, move.target) for move in step.moves if move.count is None}
    for each in owed:
        comes_straight_back = each.place == PAN and (each.to, PAN) in made
        if each.place != each.to and not comes_straight_back and (each.place, each.to) not in made:
            return f"it does not move {each.place} to {each.to}, as was ruled"
    return None


def _move_without_ruling(owed: list[Ruling], step: SiftStep) -> str | None:
    """A pan that did not read empty may be tipped once more."""
    if step.role == "zero":
        return None
    ruled = {(each.place, each.to) for each in owed}
    for source, target, _ in step.moves:
        if target not in (BATCH, PAN, *CUPS) and (source, target) not in ruled:
            return f"it moves {source} to {target} with no ruling"
    return None


def _flaw_in_role(evidence: Evidence, step: SiftStep) -> str | None:
    ledger, last = evidence.ledger, step.moves[-1] if step.moves else None
    sources = {move.source for move in step.moves if move.target == PAN}
    if step.role == "split" and not (last and {last.source, last.target} <= ledger.piles.keys()):
        return "it splits no pile"
    if step.role == "audit" and not (last and last.source in (REJECTS, *ledger.classes)):
        return "it audits no place"
    may_pour = {"sum": {*ledger.piles, evidence.job.home}, "draw": {BATCH}, "audit": {*CUPS, REJECTS, *ledger.classes}}
    if strangers := sources - may_pour.get(step.role, set(ledger.piles)):
        return f"it loads the pan from {min(strangers)}"
    return None


def _flaw_in_ruling(evidence: Evidence, step: SiftStep, ruling: Ruling) -> str | None:
    """For one that gives no verdict."""
    ledger = evidence.ledger
    if ruling.kind == "withdrawn":
        is_tallied = ruling.place not in (BATCH, *ledger.piles)
        return None if is_tallied else f"nothing is tallied in {ruling.place}"
    if ruling.kind != "moved" or ruling.to == BATCH:
        return None if ruling.to == BATCH else "what is sifted again goes to the batch"
    if ruling.place == REJECTS:
        return None if step.aim and step.aim.learned_nominal_g else "it passes rejects under the same limits"
    return "it passes a pile that is not cleared" if _passes_unconfirmed(evidence, ruling) else None


def _passes_unconfirmed(evidence: Evidence, move: Ruling) -> bool:
    ledger = evidence.ledger
    was_cleared = move.place in (PASS_CUP, evidence.job.home)
    is_confirmed = was_cleared or ledger.pending.role in ("sum", "audit") or ledger.drained
    return move.to not in (PAN, REJECTS, *WORK_CUPS) and not is_confirmed


def _flaw_in_verdict(evidence: Evidence, load: PastLoad, ruling: Ruling) -> str | None:
    job, pile = evidence.job, evidence.ledger.piles.get(ruling.place, NO_PILE)
    is_as_read = pile.count == ruling.count and math.isclose(pile.mass_g, ruling.mass_g, abs_tol=1e-9)
    if load.reading.verdict != "accepted" or not is_as_read:
        return f"the readings give {ruling.place} {pile.count} items of {pile.mass_g:g} g"
    if ruling.kind != "cleared":
        is_right = (ruling.place, pile.count) == (PAN, 1) and _belongs(job, ruling)
        return None if is_right else "it sets apart what was not alone on the pan, or belongs elsewhere"
    return _flaw_in_clearing(evidence, pile, ruling, load.step.mean_g)


def _flaw_in_clearing(evidence: Evidence, pile: Pile, ruling: Ruling, mean_g: float | None) -> str | None:
    job = evidence.job
    if job.pooled is None or ruling.to not in (job.home, SUM_CUP, PASS_CUP):
        return "it clears a pile for a place that is not pooled"
    if mean_g is None or not math.isclose(mean_g, evidence.learning.mean_g, abs_tol=job.tolerance_g / 2):
        return "its mean is not that of the piles cleared before"
    return "it clears a pile that weighs as one with a reject would" if _hides_a_reject(job, pile, mean_g) else None


def _belongs(job: SiftJob, ruling: Ruling) -> bool:
    if job.limits.needs_nominal:
        return ruling.to == GOOD
    band = job.limits.band_of(ruling.mass_g)
    if ruling.kind == "classed":
        return band is not None and band.name == ruling.to
    if ruling.to != REJECTS:
        return False
    reach_g = job.limits.half_width_g or job.tolerance_g
    return band is None or (job.limits.guard and job.limits.margin_g(ruling.mass_g) <= _WIDEST_GUARD * reach_g * 1.001)


def _hides_a_reject(job: SiftJob, pile: Pile, mean_g: float) -> bool:
    if pile.count == 1:
        return job.limits.band_of(pile.mass_g) != job.pooled
    last_g = pile.mass_g - (pile.count - 1) * mean_g
    too_light, too_heavy = last_g <= job.low_g, last_g >= job.high_g
    return (too_light and job.direction != "heavy") or (too_heavy and job.direction != "light")


def _flaw_in_aim(evidence: Evidence, aim: Aim) -> str | None:
    job = evidence.job
    if aim.learned_nominal_g is not None:
        return (
            None
            if evidence.setup.settings.coins.learns_nominal and job.limits.tolerance
            else "nothing was to be learned"
        )
    band = None if job.limits.needs_nominal else job.limits.band_of(aim.item_g)
    return None if aim.place is None or (band and band.name == aim.place) else "it pools a class by another's mass"


def _flaw_in_stop(stop: SiftStopRecord, evidence: Evidence) -> str | None:
    if stop.status != "solved":
        return "it has no answer, yet claims one" if stop.miss_chance is not None or not stop.exit_status else None
    if (stop.count, stop.loads, stop.exit_status) != (evidence.ledger.sorted_count, evidence.loads, 0):
        return "its counts are not those of the log"
    if [(each.coin, each.mass_g, each.off_g) for each in stop.rejects] != evidence.ledger.rejects:
        return "its rejects are not those of the log"
    if stop.classes is not None and stop.classes != outcome_of(evidence, None).classes:
        return "its classes are not those of the log"
    if evidence.job.count not in (None, stop.count) and stop.count not in evidence.tallies:
        return "its tally misses the stated count"
    return None if is_over(evidence) else "it says solved, but items are left, or the closing checks are missing"
