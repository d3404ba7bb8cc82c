"""How a pass ends, and how a sift does."""

from dataclasses import replace

from controller.base.errors import CoinscaleError, ContradictionError, RigFaultError
from controller.base.messages import Message, Remedy
from controller.base.text import counted
from controller.jobs.sift.procedure.checks import audit, batch_checks, sums
from controller.jobs.sift.procedure.rulings import Judgement, all_back, begin_again, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import NO_PILE, PASS_CUP, Ruling, SiftOutcome
from controller.model.outcome import Halt
from controller.model.places import BATCH, PAN

_ANOTHER_SCALE = Remedy("use another scale", needs_new_job=True)
_MOST_COUNTS_NAMED = 4


def setting_piles_apart(evidence: Evidence) -> Judgement | None:
    """Once items go one by one, they are kept from those that were cleared in piles, which may need another pass."""
    ledger, home = evidence.ledger, evidence.job.home
    if home not in ledger.with_company or ledger.batch_empty or ledger.pending.audited_place:
        return None
    if ledger.piles[PAN] is not NO_PILE or ledger.open_cups or not evidence.risk.has_given_up_piles:
        return None
    if sums.may_have_ended_the_piles(evidence):
        return None
    words = "the items that passed in piles wait apart, in case they need another pass" if evidence.job.loose else None
    return Judgement([ruling_on(evidence, "moved", home, PASS_CUP)], None, words)


def end_of_pass(evidence: Evidence) -> Judgement | None:
    """Asked once every item of the pass has its verdict. None if the items stay where they are."""
    ledger, job = evidence.ledger, evidence.job
    this_pass, waiting = ledger.passes[-1], ledger.tallied[PASS_CUP]
    if waiting and len(ledger.passes) > 1 and this_pass.done != this_pass.total:
        seen = f"this pass had {this_pass.done:,} items, not {this_pass.total:,}: a cup was mixed up"
        return begin_again(evidence, "mix-up", seen)
    if ledger.between_passes in ledger.with_company and ledger.misread_g is None and evidence.risk.needs_another_pass:
        return _another_pass(evidence)
    return Judgement([ruling_on(evidence, "moved", PASS_CUP, job.home)]) if waiting else None


def _another_pass(evidence: Evidence) -> Judgement:
    ledger, job = evidence.ledger, evidence.job
    cause = "a light and a heavy item could have cancelled"
    if job.direction != "either" and not ledger.off_the_other_way:
        cause = "the good items differ more than it seemed at first, which could have hidden a reject"
    words = f"{cause}, so another pass weighs them in other company"
    stir = "; stir the batch well before you draw" if job.loose else ""
    return Judgement([ruling_on(evidence, "moved", ledger.between_passes, BATCH)], None, words + stir)


def is_over(evidence: Evidence) -> bool:
    """Every item is in its place, the rejects add up, and a zero has vouched for the last loads."""
    ledger, trust = evidence.ledger, evidence.trust
    if not ledger.drained or ledger.owed or ledger.tallied[PASS_CUP] or trust.zero is None or trust.loads_since_zero:
        return False
    return audit.place_to_audit(evidence) is None


def last_word(evidence: Evidence) -> Judgement | None:
    """The tally must meet a stated count. One that two whole sifts agree on stands all the same."""
    ledger = evidence.ledger
    tally, stated = ledger.sorted_count, evidence.job.count or ledger.passes[0].done
    if tally == stated or tally in evidence.tallies or sums.closing_sum_is_due(evidence):
        return None
    doubts = evidence.resume.corrections().get(stated - tally, [])
    if doubts and all(place in ledger.classes for place, _ in doubts):
        return Judgement([Ruling("withdrawn", place, PAN, -more, 0.0) for place, more in doubts])
    seen = (
        f"the tally is {counted(tally, 'item')}, not {stated:,}. Either that count is wrong, or a cup was mixed up, "
        "or an empty pack went uncounted and is among the good."
    )
    words = Message("tally", seen, "go on to see which, by sifting everything again", tally=tally, stated=stated)
    return Judgement(all_back(evidence), "tally", words)


def giving_up(last: Judgement) -> CoinscaleError:
    """After too many recoveries."""
    seen = Message.of(last.cause or last.words or "").seen
    if last.finding == "mix-up":
        remedy = "check the cups' labels and the scale, and go on"
        return ContradictionError(Message("mix-ups", f"masses keep going astray; last, {seen}.", remedy))
    remedies = ("put the scale right, and go on", "examine a connected one with `coinscale doctor`", _ANOTHER_SCALE)
    return RigFaultError(Message("scale-fails", f"the scale keeps failing; last, {seen}.", *remedies))


def item_too_heavy() -> RigFaultError:
    seen = "the item on the pan is too heavy for this scale by itself, so it cannot be judged or counted"
    return RigFaultError(Message("item-too-heavy", seen, "take it off, keep it apart from the batch, and go on"))


def after_rounding(evidence: Evidence) -> Judgement:
    """A display that coarsens under load reads single items finely. Raises RigFaultError if it rounds those too."""
    if "rounded" in evidence.findings:
        seen = "the display snaps even single items to round figures, which could carry an item across a limit"
        raise RigFaultError(Message("round-figures", seen, _ANOTHER_SCALE))
    seen = "the scale often shows round figures, and may have rounded an item across a limit"
    return Judgement(all_back(evidence), "rounded", f"{seen}, so everything is sifted again, one by one")


def no_progress(evidence: Evidence) -> CoinscaleError:
    if evidence.trust.round_figures.are_frequent:
        seen = "the scale shows round figures so often that no sum can be checked, and may be snapping to them"
        return RigFaultError(Message("round-figures", seen, _ANOTHER_SCALE))
    seen = "the counts keep contradicting the moves that were asked for"
    return ContradictionError(Message("no-progress", seen, "make each move as it is shown, and go on"))


def distrust(evidence: Evidence) -> RigFaultError:
    checks = evidence.trust.checks
    seen = (
        f"the scale's readings do not add up: {checks.strikes} of {checks.made} sums and zeros were off, by up to "
        f"{evidence.setup.unit.roughly(checks.worst_g)}. It may drift, return slowly, hide a part of each load, hold "
        "its last value, snap to round figures, coarsen under load, or read differently across the pan. Nothing "
        "sorted so far can be trusted."
    )
    return RigFaultError(
        Message("sums-off", seen, "put the scale right, and go on", _ANOTHER_SCALE, worst_g=checks.worst_g)
    )


def outcome_of(evidence: Evidence, halt: Halt | None) -> SiftOutcome:
    ledger, learning, job = evidence.ledger, evidence.learning, evidence.job
    so_far = SiftOutcome(
        status="unfinished",
        count=ledger.sifted_count,
        rejects=list(ledger.rejects),
        loads=evidence.loads,
        miss_chance=None,
        mean_g=learning.mean_g if learning.items else None,
        spread_g=learning.spread_g,
        places=dict(ledger.last.holdings),
        warnings=[],
        classes=_classes_of(evidence),
        items=ledger.items_weighed_alone(),
        pooled=job.pooled.name if job.pooled else None,
        limits=job.limits,
        other_counts=_other_counts(evidence),
    )
    if halt:
        return replace(so_far, status=halt.status, error=halt.error, exit_status=halt.exit_status)
    return _solved(evidence, so_far)


def _solved(evidence: Evidence, so_far: SiftOutcome) -> SiftOutcome:
    """With what only a finished sift may claim."""
    ledger = evidence.ledger
    warnings = batch_checks.warnings_on(evidence)
    if so_far.other_counts:
        warnings.append(_count_in_doubt(ledger.sorted_count, so_far.other_counts))
    return replace(
        so_far,
        status="solved",
        count=ledger.sorted_count,
        miss_chance=evidence.risk.miss_chance,
        long_tail_miss_chance=evidence.risk.long_tail_miss_chance,
        warnings=warnings,
        blind_spot=evidence.risk.blind_spot,
        numbers={place: ledger.numbers.in_place(place) for place in so_far.classes} if ledger.numbers else {},
    )


def _classes_of(evidence: Evidence) -> dict[str, int]:
    """What waits for a sum or another pass counts for the pooled class."""
    ledger, job = evidence.ledger, evidence.job
    places = job.named_places
    if job.limits.bin_g:
        in_use = [place for place in ledger.classes if ledger.tallied[place] > 0 or place == job.home]
        places = sorted(in_use, key=lambda place: next((item.mass_g for item in ledger.alone[place]), job.nominal_g))
    counts = {place: ledger.tallied[place] for place in places}
    if job.pooled:
        counts[job.home] += max(0, ledger.sifted_count - ledger.sorted_count) if not is_over(evidence) else 0
    return {place: count for place, count in counts.items() if count or not job.limits.bin_g}


def _other_counts(evidence: Evidence) -> list[int]:
    if evidence.job.count is not None:
        return []
    return sorted(evidence.ledger.sorted_count + off for off in evidence.resume.corrections() if off)


def _count_in_doubt(count: int, others: list[int]) -> str:
    instead = " or ".join(f"{other:,}" for other in others)
    if len(others) > _MOST_COUNTS_NAMED:
        instead = f"anything from {min(count, *others):,} to {max(count, *others):,}"
    return (
        f"the count is in doubt, since items may have been moved unseen, around a resume or a mix-up. It is "
        f"most likely {count:,}, but may be {instead}; count the items if their number matters"
    )
