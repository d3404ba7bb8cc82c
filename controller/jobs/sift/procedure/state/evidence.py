"""What the loads of a sift have established. It is all that outlives an attempt.

A live sift and a log feed it the same entries: `observe` takes what a load showed, and `conclude` what was ruled. It
makes no ruling, so that it can follow the logs of every release. It hands each fact to the part that keeps it.
"""

import math
from collections.abc import Sequence
from operator import methodcaller

from controller.jobs.sift.procedure.odds.learning import Learning
from controller.jobs.sift.procedure.odds.lessons import Lessons
from controller.jobs.sift.procedure.odds.risk import Risk
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.state.history import Entry, History
from controller.jobs.sift.procedure.state.ledger import LastLoad, Ledger, PendingPile
from controller.jobs.sift.procedure.state.resume_notes import ResumeNotes
from controller.jobs.sift.procedure.state.scale_trust import ScaleTrust
from controller.jobs.sift.procedure.terms import (
    AUDIT_CUP,
    NO_PILE,
    SUM_CUP,
    Aim,
    Finding,
    Pile,
    Ruling,
    SiftJob,
    SiftStep,
)
from controller.model.places import BATCH, PAN, Move
from controller.model.reading import Reading
from controller.model.subsets import Subset

_WHOLE_ITEM = 0.8
_ANOTHER_LOOK = ("count", "reread", "mismatch")


class Counting:
    """What the counts of the pan have shown of the hands and of the rejects."""

    def __init__(self) -> None:
        self.hands_slip = False
        self.rejects_mimic_slips = False
        """A pile whose count was right was off by a whole item."""

    def add(self, corrected: bool, off_items: float) -> None:
        self.hands_slip |= corrected
        self.rejects_mimic_slips |= not corrected and abs(off_items) >= _WHOLE_ITEM


class Evidence:
    def __init__(self, setup: SiftSetup) -> None:
        self._first_setup = setup
        self.clear()

    def clear(self) -> None:
        """Back to before the first load."""
        self.setup = self._first_setup
        """With the job as it is aimed now."""
        self.ledger = Ledger(self.job)
        self.trust = ScaleTrust(self.job)
        self._lessons = Lessons(self.setup)
        self.counting = Counting()
        self.resume = ResumeNotes()
        self.loads = 0
        self.nominals_learned = 0
        self.findings: list[Finding] = []
        self.tallies: list[int] = []
        """Those that missed the stated count."""
        self.history = History()

    @property
    def job(self) -> SiftJob:
        return self.setup.job

    @property
    def risk(self) -> Risk:
        return self._lessons.risk

    @property
    def learning(self) -> Learning:
        return self.risk.learning

    def most_on_pan(self, heaviest_g: float = 0.0) -> int:
        """Of usual items, or of items up to this mass, by the settings and by what the scale has shown."""
        usual_g = self.job.nominal_g + self.job.tolerance_g
        item_g = max(usual_g, heaviest_g)
        as_stated = self.setup.most_on_pan * usual_g / item_g
        return max(1, int(min(as_stated, self.trust.most_items, self.trust.capacity.most_g / item_g) + 1e-9))

    def pile_in(self, place: str) -> Pile:
        """Of a place whose items were all weighed alone."""
        items = self.ledger.alone[place]
        if not items:
            return NO_PILE
        coins = Subset.of(item.coin for item in items if item.coin)
        mass_g = math.fsum(item.mass_g for item in items)
        return Pile(len(items), mass_g, len(items) * self.trust.item_variance, len(items), coins)

    def left_to_audit(self, place: str) -> Pile:
        return self.pile_in(place).less(self.ledger.piles[AUDIT_CUP])

    def remember(self, entry: Entry) -> None:
        if self.setup.is_typed:
            self.history.add(entry)

    def begin_attempt(self, setup: SiftSetup) -> None:
        """A resume may have changed the settings of the scale."""
        self.remember(setup)
        self.setup = setup.for_job(self.job)
        self.resume.bench_unchecked = self.loads > 0

    def observe(self, step: SiftStep, coins: Subset, reading: Reading) -> None:
        """The moves were made, and the pan was read."""
        ledger, is_accepted = self.ledger, reading.verdict == "accepted"
        self.loads += 1
        if reading.verdict == "restart":
            self.trust.zero = None
        if step.role == "resume":
            self.resume.found_gross_g, self.resume.found_count = reading.gross_g or 0.0, step.counted
            self.resume.bench_unchecked = not is_accepted
            return
        ledger.owed = []
        ledger.note_places([place for move in step.moves for place in (move.source, move.target)])
        ledger.batch_empty |= step.batch_empty
        if step.role != "zero":
            self._follow_moves(step, coins)
            self._follow_count(step)
            self._follow_reading(step, coins, reading)
        elif is_accepted:
            self.trust.take_zero(reading)
        ledger.last = LastLoad(ledger.counts(), step.items, coins, reading.gross_g, self.loads)

    def conclude(self, step: SiftStep) -> None:
        """Take in what was ruled and found at the load that was last observed."""
        if step.role == "resume":
            self._note_resumed(step)
        elif step.role == "zero":
            if self.trust.loads_since_zero == 0:
                self.resume.settle()
        elif step.finding in _ANOTHER_LOOK:
            self._note_unsettled(step)
        elif not self.ledger.pending.needs_another_look:
            self._note_settled(step)
        self.apply_rulings(step.rulings, step.finding, step.aim)

    def apply_rulings(self, rulings: Sequence[Ruling], finding: Finding | None, aim: Aim | None = None) -> None:
        """Those of a load, those that follow from them, or those that follow from what the operator said."""
        ledger = self.ledger
        if finding is not None and finding not in _ANOTHER_LOOK:
            self._note_finding(finding)
        for ruling in rulings:
            self._learn_from(ruling)
            if (finding, ruling.kind, ruling.place) == ("mix-up", "withdrawn", self.job.home):
                # Good items that turned up in a wrong place may as well have come from the batch.
                self.resume.count_doubts.append((ruling.place, ruling.count))
            ledger.take(ruling)
            if ledger.piles[PAN] is NO_PILE and not ledger.open_cups:
                self._close_pile()
        if aim:
            self._take_aim(aim)

    def expected_g(self) -> float:
        """What the pan should weigh."""
        pending = self.ledger.pending
        if pending.known_of_pan is not None:
            return pending.known_of_pan.mass_g
        items = self.ledger.alone[pending.audited_place] if pending.audited_place else None
        item_g = math.fsum(item.mass_g for item in items) / len(items) if items else self.learning.mean_g
        return self.ledger.piles[PAN].count * item_g

    def _follow_moves(self, step: SiftStep, coins: Subset) -> None:
        """Note why the pile is on the pan, and what earlier readings say of it."""
        ledger, role = self.ledger, step.role
        # Only a search for a misread item splits what is being audited.
        searched = ledger.pending.audited_place
        if role == "draw":
            ledger.pending = PendingPile(role)
            if ledger.numbers:
                ledger.numbers.take(coins)
        elif role == "split":
            last = step.moves[-1]
            cup = last.target if last.source == PAN else last.source
            ledger.pending = PendingPile(role, ledger.piles[PAN].joined(ledger.piles[cup]), cup, searched)
        elif role == "audit":
            last = step.moves[-1]
            known = self.left_to_audit(last.source) if last.count is None else None
            ledger.pending = PendingPile(role, known, audited_place=last.source)
        else:
            if role != "recount":
                ledger.pending = PendingPile(role, NO_PILE, audited_place=searched if role == "pour" else None)
            self._follow_pouring(step.moves)

    def _follow_pouring(self, moves: Sequence[Move]) -> None:
        ledger, pending = self.ledger, self.ledger.pending
        for source, target, _ in moves:
            if target == PAN and pending.known is not None and source != BATCH:
                pile = ledger.piles[source] if source in ledger.piles else self.pile_in(source)
                pending.known = pending.known.joined(pile)
                ledger.pour(source)
                self.resume.vouch_for(source)

    def _follow_count(self, step: SiftStep) -> None:
        pending = self.ledger.pending
        if step.counted is not None or step.count_pan:
            pending.counts = pending.counts + 1 if step.items == step.on_pan else 1

    def _learn_from_count(self, step: SiftStep, mass_g: float) -> None:
        pending = self.ledger.pending
        if not step.count_pan or step.counted is None or pending.audited_place or not self.job.pooled:
            return
        ran_short = step.role == "draw" and step.batch_empty
        pending.corrected |= step.counted != step.on_pan and not ran_short
        self.counting.add(pending.corrected, step.counted - mass_g / self.learning.mean_g)

    def _follow_reading(self, step: SiftStep, coins: Subset, reading: Reading) -> None:
        count, mass_g, sigma_g = step.items, reading.mass_g or 0.0, reading.sigma_g or 0.0
        pending, is_accepted = self.ledger.pending, reading.verdict == "accepted"
        pending.looks += 1
        pending.needs_another_look = not is_accepted
        pending.needs_count = reading.gross_g is not None
        if is_accepted:
            self._learn_from_count(step, mass_g)
        pan = Pile(count, mass_g, sigma_g**2, 1, coins, self._may_flatter(count, mass_g, sigma_g))
        self.ledger.weigh(pan)
        self.trust.take_load(pan, pending.role == "draw", is_accepted)
        if count > 1 or not reading.is_overload:
            self.trust.capacity.see(reading, self.expected_g())

    def _may_flatter(self, count: int, mass_g: float, sigma_g: float) -> bool:
        """Whether the display could have snapped to this reading."""
        if not (count and mass_g):
            return False
        # An error of gain, which is most of a heavy load's, does not move a reading off a round figure.
        item_sigma_g = min(sigma_g, math.sqrt(self.trust.item_variance) or sigma_g)
        return self.trust.round_figures.may_flatter(mass_g, item_sigma_g, self.learning)

    def _note_finding(self, finding: Finding) -> None:
        ledger = self.ledger
        self.findings.append(finding)
        if finding == "tally":
            self.tallies.append(ledger.sorted_count)
        elif finding == "too-heavy" and ledger.last.gross_g is not None:
            self.trust.most_items = ledger.last.on_pan // 2
        elif finding == "rounded":
            self.trust.most_items = 1

    def _note_resumed(self, step: SiftStep) -> None:
        ledger = self.ledger
        self.resume.bench_unchecked &= step.finding != "pan-changed"
        if self.resume.bench_unchecked:
            return
        self.trust.checks.forgive()
        if step.finding != "pan-changed":
            self.resume.keep_owed_moves(ledger)
            return
        self.resume.give_up_owed_moves(ledger)
        ledger.last, self.trust.zero = ledger.last._replace(gross_g=None), None

    def _note_unsettled(self, step: SiftStep) -> None:
        ledger, pending = self.ledger, self.ledger.pending
        pending.needs_another_look = True
        pending.needs_count = step.finding != "reread" or step.counted is not None
        if step.finding == "mismatch":
            pending.mismatches += 1
            ledger.audit_mismatches += pending.role == "audit"

    def _note_settled(self, step: SiftStep) -> None:
        """The pile on the pan needs no further look."""
        ledger, pending = self.ledger, self.ledger.pending
        if pending.role == "draw" and self.job.pooled:
            self.trust.streak.add(cleared=any(ruling.kind == "cleared" for ruling in step.rulings))
        if pending.known is None or pending.cup:
            return
        if pending.role == "sum":
            self._note_sum(has_failed=step.finding == "scale")
        if pending.role == "audit" and pending.audited_place:
            self._note_audited(pending.audited_place, step.finding, ledger.piles[PAN].mass_g - pending.known.mass_g)
        if step.finding != "misread":
            self.trust.checks.add_sum(pending.known, ledger.piles[PAN])

    def _note_sum(self, has_failed: bool) -> None:
        if not has_failed:
            self._lessons.sum_agreed()
        elif self.trust.is_proved:
            self._lessons.sum_failed()
        elif self.setup.is_typed and not self.job.limits.plain:
            # With no limit near, a first item that was mistyped has passed for a good one.
            self._lessons = Lessons(self.setup)
        self.trust.is_proved = not has_failed

    def _note_audited(self, place: str, finding: Finding | None, off_g: float) -> None:
        ledger = self.ledger
        ledger.audit_mismatches = 0
        if finding == "misread":
            ledger.misread_g = off_g
        elif finding != "mix-up":
            ledger.audited.add(place)
            self.resume.vouch_for(place)

    def _learn_from(self, ruling: Ruling) -> None:
        ledger = self.ledger
        pile = ledger.piles.get(ruling.place, NO_PILE)
        if ruling.kind == "cleared" and pile.count > 0:
            is_part = ledger.pending.role != "draw"
            self._lessons.teach(methodcaller("add_cleared", pile, is_part), waits_for_sum=ruling.to == SUM_CUP)
        elif ruling.kind in ("reject", "classed"):
            self._lessons.teach(methodcaller("add_reject", pile.mass_g))
        elif ruling.moves_a_whole_place and ruling.to == BATCH:
            self._lessons.teach(methodcaller("begin_pass", ledger.tallied[ruling.place]))
        elif ruling.kind == "again":
            self._lessons = Lessons(self.setup)
            self.trust.begin_again()
            self.resume.begin_again()

    def _close_pile(self) -> None:
        self._lessons.teach(
            methodcaller("close_pile", self.ledger.left_in_batch, self.trust.item_variance, self.trust.error_g)
        )

    def _take_aim(self, aim: Aim) -> None:
        """To the statistics, every item outside the pooled class is a reject."""
        self.setup = self.setup.for_job(self.job.aimed(aim))
        if aim.learned_nominal_g is not None:
            self.nominals_learned += 1
            self.counting = Counting()
        self.ledger.follow(self.job)
        self.trust.follow(self.job)
        self._lessons = Lessons(self.setup)
        if not self.job.pooled:
            return
        for item in self.ledger.items_weighed_alone():
            if item.place == self.job.home:
                self._lessons.teach(
                    methodcaller("add_cleared", Pile(1, item.mass_g, self.trust.item_variance, 1), False)
                )
            else:
                self._lessons.teach(methodcaller("add_reject", item.mass_g))
            self._close_pile()
