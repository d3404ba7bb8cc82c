"""Noticing a batch that is not as it was described.

None of this stops a sift or changes where an item goes. Each remark is made once, when the batch first shows it, and
again in the result. Only a batch that seems to be something else altogether has the person asked whether to go on.
"""

import statistics
from collections.abc import Callable

from controller.base.messages import Message, Remedy
from controller.base.text import counted
from controller.jobs.sift.procedure.rulings import Judgement
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.round_figures import exactly_alike
from controller.jobs.sift.procedure.terms import BatchRemark

_FEWEST_ITEMS = 12
"""A handful of rejects may lie together on top of an ordinary batch."""
_LAST_ITEM_FOR_REMARKS = 300
_ASK_RISK_AT_ITEMS = (1, 8, 12, 18, 27, 40, 60, 90, 135, 200)
_SURE_SIGMAS = 2.6
_RAGGED_TOLERANCES, _RAGGED_SHARE = 0.42, 0.15
"""Items that fill the whole band between the limits evenly have a spread of 0.58 tolerances."""
_OFF_TARGET_SHARE = 1 / 3
"""Of the way from the nominal mass to the limit."""
_FEWEST_ON_LIMIT, _ON_LIMIT_SHARE = 4, 0.04
_RARE = 5
_NEAR_LIMIT, _VALLEY = 0.2, (0.35, 0.7)
"""Shares of the way from the usual item to its limit."""
_CHECK_SCALE = "check with a known mass that the scale reads true"


def remark_on(evidence: Evidence) -> Judgement | None:
    """Asked after each verdict."""
    ledger = evidence.ledger
    if ledger.batch_empty or ledger.sifted_count > _LAST_ITEM_FOR_REMARKS or len(ledger.passes) > 1:
        return None
    for remark, notice in _NOTICES.items():
        if remark not in evidence.findings and (words := notice(evidence)):
            return Judgement([], remark, words)
    return None


def warnings_on(evidence: Evidence) -> list[str]:
    """For the result."""
    of_batch = _on_limit(evidence) or _off_target(evidence)
    many = _mostly_rejects(evidence) or _too_ragged(evidence)
    found = [
        _off_the_other_way(evidence),
        of_batch,
        many,
        None if of_batch else _scale_could_decide(evidence),
        _items_read_round(evidence),
        *_of_the_count(evidence),
    ]
    return [words for words in (*found, _all_read_alike(evidence)) if words]


def _items_read_round(evidence: Evidence) -> str | None:
    """The display was neither cleared of snapping, nor caught at it."""
    figures, items = evidence.trust.round_figures, evidence.ledger.items_weighed_alone()
    if not figures.are_frequent or not evidence.job.pooled:
        return None
    rounded = sum(figures.could_have_made(figures.may_snap_to, each.mass_g, evidence.learning.mean_g) for each in items)
    if not rounded:
        return None
    return (
        f"{counted(rounded, 'item')} near a limit read a round figure, as many other loads did. This scale may snap "
        "to such figures, which could misplace an item; weigh the rejects again on another scale"
    )


def _something_else(evidence: Evidence) -> str | None:
    ledger, unit = evidence.ledger, evidence.setup.unit
    if not _FEWEST_ITEMS <= len(ledger.rejects) == ledger.sifted_count:
        return None
    median_g = statistics.median(each.mass_g for each in ledger.rejects)
    return (
        f"all of the first {len(ledger.rejects)} items are rejects. They weigh about {unit.roughly(median_g, 4)}, and "
        f"the limits are {evidence.job.limits.words(unit)}. Are these the right items and the right limits? If they "
        "are, go on with this load, and if not, stop"
    )


def _mostly_rejects(evidence: Evidence) -> str | None:
    ledger, unit = evidence.ledger, evidence.setup.unit
    rejects, items = len(ledger.rejects), ledger.sifted_count
    if not _surely_over(rejects, items, 0.5) or (rejects == items and not ledger.batch_empty):
        return None
    median_g = statistics.median(each.mass_g for each in ledger.rejects)
    return (
        f"this batch is mostly rejects: {rejects:,} of {items:,} items, which weigh about {unit.roughly(median_g, 4)}. "
        "If they are another kind of item, it is quicker to give both kinds as classes"
    )


def _too_ragged(evidence: Evidence) -> str | None:
    job, learning, ledger, unit = evidence.job, evidence.learning, evidence.ledger, evidence.setup.unit
    is_ragged = (learning.spread_g or 0.0) > _RAGGED_TOLERANCES * job.tolerance_g and learning.piles >= _FEWEST_ITEMS
    if not is_ragged or not _surely_over(len(ledger.rejects), ledger.sifted_count, _RAGGED_SHARE):
        return None
    return (
        f"{len(ledger.rejects):,} of {ledger.sifted_count:,} items are rejects, since the items differ too much for "
        f"these limits: even those that pass have a spread of {unit.roughly(learning.spread_g or 0.0)}"
    )


def _off_target(evidence: Evidence) -> str | None:
    """A wrong nominal mass, or a wrong gain, misplaces items although few read as rejects."""
    learning, unit, band = evidence.learning, evidence.setup.unit, evidence.job.pooled
    if band is None or band.nominal_g is None or learning.items < min(_FEWEST_ITEMS, evidence.job.count or 1e9):
        return None
    off_g = learning.mean_g - band.nominal_g
    room_g = band.high_g - band.nominal_g if off_g > 0 else band.nominal_g - band.low_g
    error_g = (learning.spread_g or 0.0) / learning.items**0.5
    if abs(off_g) <= max(_OFF_TARGET_SHARE * room_g, _SURE_SIGMAS * error_g) or not room_g:
        return None
    which = f"the items of {band.name}" if evidence.job.limits.has_classes else "the good items"
    return (
        f"the batch lies off its target: {which} average {unit.roughly(learning.mean_g, 4)}, which is "
        f"{unit.roughly(abs(off_g))} {'above' if off_g > 0 else 'below'} {unit.show(band.nominal_g)}. "
        f"If that is a surprise, {_CHECK_SCALE}"
    )


def _on_limit(evidence: Evidence) -> str | None:
    """A second kind of item, well apart from the usual one, that a limit cuts in two."""
    job, ledger, unit = evidence.job, evidence.ledger, evidence.setup.unit
    if job.pooled is None or job.limits.bin_g:
        return None
    masses_g = [item.mass_g for items in ledger.alone.values() for item in items]
    for limit_g in job.pooled.edges_g:
        room_g = limit_g - job.nominal_g
        ways = [(mass_g - job.nominal_g) / room_g for mass_g in masses_g] if room_g else []
        if not _is_a_kind_on_the_limit(ways, ledger.sifted_count):
            continue
        kind_g = job.nominal_g + room_g * statistics.median(way for way in ways if way > _VALLEY[1])
        cut_g = (job.nominal_g + kind_g) / 2
        seen = (
            f"a whole population of items lies on the limit of {unit.show(limit_g)}: they weigh about "
            f"{unit.roughly(kind_g, 3)}, so some of them pass and some do not."
        )
        setting = _setting_for_cut(evidence, cut_g)
        remedy = Remedy(f"start again with the cut halfway, at {unit.roughly(cut_g, 3)}: {setting}", needs_new_job=True)
        return Message("on-limit", seen, remedy, population_g=kind_g, cut_g=cut_g)
    return None


def _is_a_kind_on_the_limit(ways: list[float], items: int) -> bool:
    """Each way is 0 for a usual item, and 1 for one on the limit."""
    near = [way for way in ways if abs(way - 1) <= _NEAR_LIMIT]
    between = sum(_VALLEY[0] < way < _VALLEY[1] for way in ways)
    usual = [way for way in ways if abs(way) <= _VALLEY[0]]
    if min(len(near), len(usual)) < _FEWEST_ON_LIMIT or len(near) < _ON_LIMIT_SHARE * items:
        return False
    is_apart = _RARE * between <= min(len(near), items - len(ways) + len(usual))
    return is_apart and _RARE * sum(way < 1 for way in near) >= len(near)


def _setting_for_cut(evidence: Evidence, cut_g: float) -> str:
    job, unit = evidence.job, evidence.setup.unit
    if job.limits.has_classes:
        return "give each kind's own mass in <coins.classes>"
    if job.limits.tolerance and job.limits.nominal_g:
        return f"<coins.tolerance={unit.roughly(abs(cut_g - job.limits.nominal_g))}>"
    return f"<coins.{'max' if cut_g > job.nominal_g else 'min'}={unit.roughly(cut_g, 3)}>"


def _item_by_item(evidence: Evidence) -> str | None:
    is_time = evidence.job.pooled and evidence.ledger.sifted_count in _ASK_RISK_AT_ITEMS
    if not is_time or not evidence.risk.goes_item_by_item:
        return None
    return "piles would save no time with items like these, so they are weighed one by one"


def _off_the_other_way(evidence: Evidence) -> str | None:
    job, others = evidence.job, evidence.ledger.off_the_other_way
    if not others or not evidence.ledger.with_company:
        return None
    seen = (
        f"{counted(others, 'reject')} turned out {'heavy' if job.direction == 'light' else 'light'}, and the sift "
        "allowed for more that may have cancelled in a pile"
    )
    remedies = [] if job.limits.has_classes else [Remedy("give <coins.direction=either> for such batches", True)]
    return Message("other-way", seen, *remedies)


def _scale_could_decide(evidence: Evidence) -> str | None:
    job, unit = evidence.job, evidence.setup.unit
    if job.pooled is None or job.limits.nominal_g is None:
        return None
    passed = evidence.ledger.alone[job.home]
    nearest_g = min((job.limits.margin_g(item.mass_g) for item in passed), default=job.tolerance_g)
    doubt_g = max(abs(evidence.learning.mean_g - job.limits.nominal_g), 4 * evidence.trust.error_g)
    if not job.limits.guard or not nearest_g < doubt_g < job.tolerance_g:
        return None
    return (
        f"an item passed only {unit.roughly(nearest_g)} inside its limit, and the batch's mean and the sums leave "
        f"room for an error of {unit.roughly(doubt_g)}; if that matters, {_CHECK_SCALE}"
    )


def _of_the_count(evidence: Evidence) -> list[str]:
    job, ledger, count = evidence.job, evidence.ledger, evidence.ledger.sorted_count
    if job.count is not None and count != job.count:
        return [f"two sifts both tallied {counted(count, 'item')}, not {job.count:,}"]
    if job.count is None and evidence.counting.rejects_mimic_slips and ledger.rejects and ledger.with_company:
        words = (
            "some rejects weigh like a miscount, so a slip before the first of them showed could have hidden another; "
            f"if you know that the batch held other than {counted(count, 'item')}, sift it again"
        )
        return [words]
    return []


def _all_read_alike(evidence: Evidence) -> str | None:
    """The items of a bin that is one digit wide cannot do otherwise."""
    unit = evidence.setup.unit
    if evidence.job.limits.bin_g or not evidence.trust.item_variance or not exactly_alike(evidence.learning):
        return None
    return (
        f"every good item read exactly {unit.show(evidence.learning.mean_g)}. A scale that snaps to round figures does "
        f"that, and would hide rejects; check that it shows {unit.show(evidence.job.tolerance_g)} more when that "
        "is added"
    )


def _surely_over(rejects: int, items: int, share: float) -> bool:
    return items >= _FEWEST_ITEMS and rejects - share * items > _SURE_SIGMAS * (items * share * (1 - share)) ** 0.5


_NOTICES: dict[BatchRemark, Callable[[Evidence], str | None]] = {
    "something-else": _something_else,
    "on-limit": _on_limit,
    "mostly-rejects": _mostly_rejects,
    "spread": _too_ragged,
    "nominal": _off_target,
    "item-by-item": _item_by_item,
}
