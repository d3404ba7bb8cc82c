"""Rulings that need no judgement: clearing the bench, and beginning again."""

from typing import NamedTuple

from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.terms import Aim, Finding, Pile, Ruling, RulingKind
from controller.model.places import BATCH, PAN, REJECTS


class Judgement(NamedTuple):
    rulings: list[Ruling]
    finding: Finding | None = None
    words: str | None = None
    """For the operator."""
    aim: Aim | None = None
    cause: str | None = None
    """What was seen, without what is done about it."""


def ruling_on(evidence: Evidence, kind: RulingKind, place: str, to: str) -> Ruling:
    ledger = evidence.ledger
    pile = ledger.piles[place] if place in ledger.piles else Pile(ledger.count_in(place))
    return Ruling(kind, place, to, pile.count, pile.mass_g)


def sweep(evidence: Evidence, cups: list[str], to: str | None = None) -> list[Ruling]:
    """Clear these cups and the pan, so that what was in hand is weighed afresh."""
    to = to or evidence.ledger.pending.audited_place or BATCH
    return [ruling_on(evidence, "moved", place, to) for place in (*cups, PAN)]


def all_back(evidence: Evidence) -> list[Ruling]:
    ledger = evidence.ledger
    return [ruling_on(evidence, "again", place, BATCH) for place in (*ledger.classes, REJECTS, *ledger.cups_used, PAN)]


def begin_again(evidence: Evidence, finding: Finding, cause: str) -> Judgement:
    return Judgement(all_back(evidence), finding, f"{cause}, so everything is sifted again", cause=cause)


def withdrawal_of(ruling: Ruling) -> Ruling:
    return Ruling("withdrawn", ruling.to, ruling.place, ruling.count, ruling.mass_g)
