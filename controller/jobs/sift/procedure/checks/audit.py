"""The last check: the rejects must weigh together what they weighed alone, and every cup must be empty.

That shows a reject which was tipped in with the good items, and a wrong reading of one. Where piles were used, each
class that was not pooled is checked in the same way. Too many items for one load are weighed in parts.

If all the items are there and one typed reading was wrong, the item is searched for by halving. That needs items so
alike that it stands out. Otherwise, or if the search fails, they are all weighed again one by one.
"""

import math
import statistics
from typing import NamedTuple

from controller.jobs.sift.procedure.checks import guards, sums
from controller.jobs.sift.procedure.rulings import Judgement, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.scale_trust import agree
from controller.jobs.sift.procedure.terms import AUDIT_CUP, NO_PILE, Pile, Ruling
from controller.model.places import BATCH, PAN, REJECTS, Move

_FEWEST_TO_SEARCH, _SEARCH_SIGMAS = 6, 2.0
_MOST_OTHER_CLASSES = 2


class AuditLoad(NamedTuple):
    moves: list[Move]
    pile: Pile
    count_pan: bool
    is_last_part: bool


def place_to_audit(evidence: Evidence) -> str | None:
    ledger = evidence.ledger
    if not ledger.with_company:
        places = _places_after_single_items(evidence)
    else:
        places = [place for place in ledger.classes if ledger.tallied[place] and ledger.is_all_weighed(place)]
        places += [REJECTS] if evidence.job.loose or ledger.rejects else []
    return next((place for place in places if place not in ledger.audited), None)


def _places_after_single_items(evidence: Evidence) -> list[str]:
    """A sift that went item by item spends few loads on this, so it checks only what fits into one."""
    ledger = evidence.ledger
    places = [*_other_classes_to_check(evidence), REJECTS]
    places = [place for place in places if 0 < ledger.count_in(place) <= _most_of(evidence, place)]
    # The audit of the rejects also shows that the cups are empty.
    return [*places, REJECTS] if ledger.cups_used or guards.rejects_read_alike(evidence) else places


def _other_classes_to_check(evidence: Evidence) -> list[str]:
    ledger, job = evidence.ledger, evidence.job
    others = [place for place in ledger.classes if ledger.tallied[place] and place != job.home]
    if not evidence.setup.is_typed or not job.pooled or len(others) > _MOST_OTHER_CLASSES:
        return []
    return [place for place in others if ledger.is_all_weighed(place)]


def next_load(evidence: Evidence, place: str) -> AuditLoad:
    ledger = evidence.ledger
    left, most = evidence.left_to_audit(place), _most_of(evidence, place)
    is_first_part = ledger.piles[AUDIT_CUP] is NO_PILE
    strays = [Move(cup, PAN) for cup in ledger.cups_used if is_first_part]
    count_pan = evidence.job.loose and _has_empties(evidence, place)
    if left.count > most:
        part = Pile(most, coins=left.coins.split(most)[0])
        return AuditLoad([*strays, Move(place, PAN, most)], part, count_pan, is_last_part=False)
    return AuditLoad([*strays, Move(place, PAN)], left, count_pan or ledger.audit_mismatches > 0, is_last_part=True)


def judge_audit(evidence: Evidence) -> Judgement:
    ledger = evidence.ledger
    known, place, pan = ledger.pending.known, ledger.pending.audited_place or REJECTS, ledger.piles[PAN]
    if known is None:
        return Judgement([ruling_on(evidence, "moved", PAN, AUDIT_CUP)])
    in_parts = ledger.piles[AUDIT_CUP] is not NO_PILE
    back = [ruling_on(evidence, "moved", source, place) for source in (*[AUDIT_CUP] * in_parts, PAN)]
    if agree(evidence.job, known, pan) and (pan.count == known.count or not _has_empties(evidence, place)):
        return Judgement(back)
    return _judge_failed_audit(evidence, known, place, back)


def _judge_failed_audit(evidence: Evidence, known: Pile, place: str, back: list[Ruling]) -> Judgement:
    """The mildest cause that fits is tried first. `back` returns the audited items to their place."""
    ledger, pan = evidence.ledger, evidence.ledger.piles[PAN]
    in_parts = ledger.piles[AUDIT_CUP] is not NO_PILE
    what = "the rejects" if place == REJECTS else f"the items of {place}"
    seen = f"{what} together weigh {sums.against(evidence, known)}"
    if not ledger.audit_mismatches:
        return Judgement(back, "mismatch", f"{seen}; they are weighed once more")
    if sums.was_a_harmless_slip(evidence, known) and not ledger.was_recalled:
        if not in_parts and ledger.misread_g is None and _stands_out(evidence, place, pan.mass_g - known.mass_g):
            return Judgement([], "misread", f"{seen}: one of their readings was wrong, so that item is searched for")
        words = f"{seen}: one of their readings was wrong, so they are weighed again one by one"
        return Judgement([*back, ruling_on(evidence, "recalled", place, BATCH)], "misread", words)
    if not in_parts and not ledger.off_the_other_way and (strays := sums.strays_on_pan(evidence, known)):
        rulings = [strays, Ruling("withdrawn", place, PAN, known.count, known.mass_g)]
        return Judgement(rulings, "mix-up", f"{seen}: a cup was mixed up, so these are sifted again")
    return sums.lost(evidence, seen, known)


def narrow_search(evidence: Evidence, place: str) -> list[Ruling]:
    """After a split, the part that cannot hold the misread item goes back. Nothing, if it may be alone on the pan."""
    ledger = evidence.ledger
    usual_g = statistics.median(item.mass_g for item in ledger.alone[place])

    def suspicion(source: str) -> float:
        pile = ledger.piles[source]
        return (pile.mass_g - pile.count * usual_g) * (ledger.misread_g or 0.0)

    cup = ledger.pending.cup
    return [ruling_on(evidence, "moved", min(cup, PAN, key=suspicion), place)] if cup else []


def wrong_reading_of(evidence: Evidence, place: str) -> Ruling | None:
    """Takes back the reading that the item on the pan was given, if one explains the audit."""
    ledger, item = evidence.ledger, evidence.ledger.piles[PAN]
    typed_g = item.mass_g - (ledger.misread_g or 0.0)
    candidates = [each for each in ledger.alone[place] if each.coin is None or each.coin in item.coins]
    nearest = min(candidates, key=lambda each: abs(each.mass_g - typed_g), default=None)
    if nearest is None or abs(nearest.mass_g - typed_g) > abs(ledger.misread_g or 0.0) / 3:
        return None
    return Ruling("withdrawn", place, PAN, 1, nearest.mass_g)


def _stands_out(evidence: Evidence, place: str, off_g: float) -> bool:
    masses_g = [item.mass_g for item in evidence.ledger.alone[place]]
    if len(masses_g) < _FEWEST_TO_SEARCH:
        return False
    return abs(off_g) > _SEARCH_SIGMAS * statistics.stdev(masses_g) * math.sqrt(len(masses_g))


def _most_of(evidence: Evidence, place: str) -> int:
    return evidence.most_on_pan(max((item.mass_g for item in evidence.ledger.alone[place]), default=0.0))


def _has_empties(evidence: Evidence, place: str) -> bool:
    """An empty pack weighs too little to be missed, so the items are counted as well."""
    return place == REJECTS and any(each.mass_g < evidence.job.nominal_g / 2 for each in evidence.ledger.rejects)
