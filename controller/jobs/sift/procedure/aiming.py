"""Finding out from the batch which class to pool, and what its items weigh.

Until a class is pooled, every item is weighed alone and goes where its reading says, so nothing is lost by waiting. The
commonest class is pooled as soon as it stands out, and another takes its place if that proves commoner.

A nominal mass that is to be learned comes first. The items that teach it wait in GOOD, and stay if all prove good.
"""

import statistics
from collections.abc import Sequence

from controller.jobs.sift.procedure.rulings import Judgement, all_back, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import PASS_CUP, SUM_CUP, Aim, Ruling, WeighedItem
from controller.measuring.nominal import FEWEST_ITEMS, learned_nominal_g
from controller.model.limits import Band, Limits
from controller.model.places import GOOD, REJECTS

_FEWEST_TO_POOL = 4
_GUESS_AT_ITEMS = (1, 3, 7)
_LEAD_SHARE, _LEAD_ITEMS = 1.25, 4
"""By which another class must be ahead, so that two equal ones do not take turns."""
_LEAST_TOLERANCE_SIGMAS, _LEAST_TOLERANCE_SPREADS = 12.0, 3.0
"""Items that lie on their limit leave no room. The checks of the scale must not become finer than it can read."""
_RECENT_ITEMS = 50


def next_aim(evidence: Evidence) -> Judgement | None:
    """Asked when no pile is in hand. Raises ContradictionError if the batch has no nominal mass to learn."""
    job = evidence.job
    if job.limits.needs_nominal:
        return _learn_nominal(evidence)
    if nominal_g := _commoner_nominal_g(evidence):
        shown = evidence.setup.unit.roughly(nominal_g, 4)
        words = f"most items weigh about {shown}, unlike the first ones. That is the nominal mass from now on"
        return _with_nominal(evidence, nominal_g, words)
    if place := _class_to_pool(evidence):
        waiting = [ruling_on(evidence, "moved", PASS_CUP, job.home)] if evidence.ledger.tallied[PASS_CUP] else []
        return Judgement(waiting, aim=_aim_at(evidence, evidence.ledger.alone[place]))
    return None if job.pooled else _better_guess(evidence)


def is_astray(evidence: Evidence) -> bool:
    """The aim will change as soon as nothing is in hand."""
    return bool(_commoner_nominal_g(evidence) or _class_to_pool(evidence))


def _class_to_pool(evidence: Evidence) -> str | None:
    """One that should take the place of the pooled class."""
    ledger, job = evidence.ledger, evidence.job
    if not _may_pool_another(evidence):
        return None
    counts = {place: ledger.tallied[place] for place in ledger.classes}
    counts[job.home] = ledger.tallied[job.home] + ledger.tallied[PASS_CUP] + ledger.piles[SUM_CUP].count
    commonest = max(counts, key=lambda place: counts[place])
    if len(ledger.alone[commonest]) < _FEWEST_TO_POOL:
        return None
    return commonest if job.pooled is None or _leads(counts[commonest], counts[job.home]) else None


def _may_pool_another(evidence: Evidence) -> bool:
    ledger, job = evidence.ledger, evidence.job
    must_pass_again = len(ledger.passes) > 1 or (job.direction == "either" and ledger.tallied[PASS_CUP] > 0)
    if must_pass_again or job.limits.needs_nominal or ledger.batch_empty:
        return False
    return job.pooled is None or job.limits.has_classes


def _leads(count: int, other: int) -> bool:
    return count > _LEAD_SHARE * other + _LEAD_ITEMS


def _aim_at(evidence: Evidence, items: Sequence[WeighedItem]) -> Aim:
    masses_g = [item.mass_g for item in items[-_RECENT_ITEMS:]]
    item_g = statistics.median_low(masses_g)
    band = evidence.job.limits.band_of(item_g)
    assert band is not None
    return Aim(band.name, item_g, _room_g(evidence, band, masses_g))


def _room_g(evidence: Evidence, band: Band, masses_g: Sequence[float]) -> float:
    item_g, sigma_g = statistics.median_low(masses_g), evidence.trust.item_variance**0.5
    to_limit_g = min(item_g - band.low_g, band.high_g - item_g)
    least_g = max(_LEAST_TOLERANCE_SIGMAS * sigma_g, _LEAST_TOLERANCE_SPREADS * statistics.pstdev(masses_g))
    room_g = min(max(to_limit_g, least_g), (band.high_g - band.low_g) / 2, item_g / 2)
    return room_g or evidence.job.tolerance_g


def _better_guess(evidence: Evidence) -> Judgement | None:
    """An item's mass tells a miscount, and how many items the scale can bear."""
    job, ledger = evidence.job, evidence.ledger
    if ledger.sorted_count not in _GUESS_AT_ITEMS:
        return None
    masses_g = [item.mass_g for items in ledger.alone.values() for item in items]
    item_g = statistics.median_high(masses_g or [0.0])
    if item_g <= 0:
        return None
    limits = job.limits.about(item_g) if job.limits.needs_nominal else job.limits
    return Judgement([], aim=Aim(None, item_g, limits.half_width_g or job.tolerance_g))


def _learn_nominal(evidence: Evidence) -> Judgement | None:
    ledger = evidence.ledger
    masses_g = [item.mass_g for item in ledger.alone[GOOD]]
    nominal_g = learned_nominal_g(masses_g, evidence.job.limits, no_more=ledger.batch_empty)
    if nominal_g is None:
        return _better_guess(evidence)
    words = f"the first {len(masses_g)} items give a nominal mass of {evidence.setup.unit.roughly(nominal_g, 4)}"
    return _with_nominal(evidence, nominal_g, words)


def _commoner_nominal_g(evidence: Evidence) -> float | None:
    """Once only: the batch began with a run of rejects, and most of it has turned out to be of another mass."""
    ledger, limits = evidence.ledger, evidence.job.limits
    if evidence.nominals_learned != 1 or len(ledger.rejects) < FEWEST_ITEMS:
        return None
    passed = ledger.sifted_count - len(ledger.rejects)
    if not _leads(len(ledger.rejects), passed) and not (ledger.batch_empty and len(ledger.rejects) > passed):
        return None
    masses_g = [item.mass_g for item in ledger.alone[REJECTS]]
    median_g = statistics.median_low(masses_g)
    (band,) = limits.about(median_g).bands
    alike_g = [mass_g for mass_g in masses_g if abs(mass_g - median_g) <= (band.high_g - band.low_g) / 2]
    return statistics.fmean(alike_g) if len(alike_g) > passed and median_g > 0 else None


def _with_nominal(evidence: Evidence, nominal_g: float, words: str) -> Judgement:
    """The readings so far still hold. Where they do not say of a whole place where it belongs, all begins again."""
    limits = evidence.job.limits.about(nominal_g)
    aim = Aim(None, nominal_g, limits.half_width_g or evidence.job.tolerance_g, nominal_g)
    good_go_to, rejects_go_to = (_places_by(limits, evidence, place) for place in (GOOD, REJECTS))
    if good_go_to == {GOOD} and not rejects_go_to:
        return Judgement([], words=words, aim=aim)
    if (good_go_to, rejects_go_to) == ({REJECTS}, {GOOD}) and not evidence.ledger.with_company:
        good, rejects = evidence.ledger.count_in(GOOD), evidence.ledger.count_in(REJECTS)
        moves = [(GOOD, PASS_CUP, good), (REJECTS, GOOD, rejects), (PASS_CUP, REJECTS, good)]
        swap = [Ruling("moved", place, to, count, 0.0) for place, to, count in moves]
        return Judgement(swap, words=f"{words}, so the good items and the rejects change places", aim=aim)
    return Judgement(all_back(evidence), words=f"{words}, so the items so far are sifted again", aim=aim)


def _places_by(limits: Limits, evidence: Evidence, place: str) -> set[str | None]:
    """Where these limits put the items of a place that were weighed alone. None stands for a close call."""
    error_g = evidence.setup.guard_g(evidence.trust.item_variance)
    calls = [limits.judge(item.mass_g, error_g) for item in evidence.ledger.alone[place]]
    return {None if call.too_close else call.place for call in calls}
