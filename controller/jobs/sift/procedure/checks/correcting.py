"""What the operator can say in place of an answer: that the last reading is void, or that an item was spilled.

The rulings of the last load have not been carried out yet, so they can be taken back.

- `correct`: the pan is as it was, and only the figure was wrong. The evidence is built again without that figure.
- `repeat`: the pan has changed since. What is in hand goes back to the batch.
- `spilled`: an item that was never weighed has left the pan. Everything is sifted again.
- `back`: piles that were tipped together cannot be parted again, so nothing changes, and the load is asked for again.
"""

from controller.jobs.sift.procedure.rulings import all_back, ruling_on, sweep, withdrawal_of
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.history import PastLoad
from controller.jobs.sift.procedure.terms import NO_PILE, SUM_CUP, WORK_CUPS
from controller.model.places import BATCH, PAN


def can_correct(evidence: Evidence) -> bool:
    last = evidence.history.last
    return isinstance(last, PastLoad) and last.step.role != "resume" and last.reading.verdict == "accepted"


def obey(evidence: Evidence, action: str) -> None:
    ledger = evidence.ledger
    if evidence.resume.bench_unchecked or action == "back":
        return
    if action == "correct":
        _void_last_reading(evidence)
        return
    evidence.remember(action)
    empties_a_place = any(each.moves_a_whole_place or each.kind == "recalled" for each in ledger.owed)
    if action == "spilled" or ledger.pending.mass_astray or empties_a_place:
        # An item that was never weighed may be anywhere, even in a cup that the broken-off load was the first to use.
        ledger.note_places(cups_within_reach(evidence))
        evidence.apply_rulings(all_back(evidence), "mix-up")
    elif evidence.trust.loads_since_zero:
        _recall(evidence)


def cups_within_reach(evidence: Evidence) -> list[str]:
    """Those that may hold something, if the hands had begun the next load."""
    ledger = evidence.ledger
    is_splitting = ledger.piles[PAN].count > 1
    next_free = [cup for cup in WORK_CUPS if is_splitting and ledger.piles[cup] is NO_PILE][:1]
    in_hand = [cup for cup in (*WORK_CUPS, SUM_CUP) if ledger.piles[cup] is not NO_PILE]
    return sorted({*ledger.cups_used, *in_hand, *next_free})


def _void_last_reading(evidence: Evidence) -> None:
    if not can_correct(evidence):
        return
    *earlier, last = evidence.history
    assert isinstance(last, PastLoad)
    step = last.step._replace(rulings=(), finding="reread", aim=None)
    voided = PastLoad(step, last.coins, last.reading._replace(verdict="contradicts", gross_g=None))
    evidence.clear()
    for entry in (*earlier, voided):
        if isinstance(entry, PastLoad):
            evidence.observe(*entry)
            evidence.conclude(entry.step)
            evidence.remember(entry)
        elif isinstance(entry, str):
            obey(evidence, entry)
        else:
            evidence.begin_attempt(entry)


def _recall(evidence: Evidence) -> None:
    ledger = evidence.ledger
    if place := ledger.pending.audited_place:
        ledger.audited.discard(place)
        evidence.apply_rulings(sweep(evidence, ledger.open_cups), None)
        return
    recalled = [each for each in ledger.owed if each.to not in (BATCH, each.place)]
    ledger.owed = [each for each in ledger.owed if each not in recalled]
    evidence.apply_rulings([withdrawal_of(each) for each in recalled if each.to != SUM_CUP], None)
    in_hand = [cup for cup in (SUM_CUP, *WORK_CUPS) if ledger.piles[cup] is not NO_PILE]
    places = dict.fromkeys([*in_hand, *(each.place for each in recalled if each.place != PAN), PAN])
    evidence.apply_rulings([ruling_on(evidence, "moved", place, BATCH) for place in places], None)
