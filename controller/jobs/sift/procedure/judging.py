"""What the reading of a pile means: which piles are cleared, and where a single item belongs.

A pile whose mass was known beforehand must agree with it, and a pile must weigh about as much as its count. Only then
is it judged. A pile that gets no ruling stays on the pan, and `planning` splits it. Only an item that is alone on the
pan is ever called a reject, or put into another class than the pooled one.
"""

from typing import NamedTuple

from controller.base.messages import Message
from controller.jobs.sift.procedure.checks import audit, guards, sums
from controller.jobs.sift.procedure.rulings import Judgement, begin_again, ruling_on
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.scale_trust import agree
from controller.jobs.sift.procedure.terms import SUM_CUP, Pile, Ruling
from controller.model.limits import Call
from controller.model.places import BATCH, GOOD, PAN, REJECTS

_OFF_BY_ITEMS, _OFF_BY_ITEMS_AS_REJECTS = 0.5, 0.8
"""From here a count is asked for. Splitting a miscounted pile does no harm, so the rejects' side can wait."""
_USUAL_SIGMAS = 4.0
_ITEMS_TO_KNOW_A_KIND, _SAME_KIND = 3, 0.1
_MASKING_SHIFT, _OTHER_SHIFT = 0.25, 0.5
"""In tolerances: a zero that has moved further may have hidden a reject, or made one."""


class Circumstances(NamedTuple):
    """Of a reading, beyond what the evidence keeps."""

    digit_g: float
    items_before: int
    """On the pan at the load before."""
    is_uncounted: bool
    """The scale confirmed it, and no tally would show an item that slipped in unseen."""


def count_in_doubt(evidence: Evidence, pile: Pile) -> bool:
    """Whether another count could explain the mass. Rounding never settles that."""
    job, item_g = evidence.job, evidence.learning.belief.mean_g
    if evidence.ledger.pending.audited_place:
        return False
    off_g = pile.mass_g - pile.count * item_g
    as_rejects = pile.count > 1 and job.direction in ("either", "light" if off_g < 0 else "heavy")
    if abs(off_g) < item_g * (_OFF_BY_ITEMS_AS_REJECTS if as_rejects else _OFF_BY_ITEMS):
        return False
    return pile.count != 1 or not _is_a_known_kind(evidence, pile.mass_g)


def _is_a_known_kind(evidence: Evidence, mass_g: float) -> bool:
    """The limits allow for such an item, or nothing is known yet that it could be a miscount of."""
    job, ledger = evidence.job, evidence.ledger
    if not ledger.sifted_count and not job.pooled:
        return mass_g > job.tolerance_g or (not job.limits.edges_g and mass_g > 0)
    band = None if job.limits.needs_nominal or job.limits.bin_g else job.limits.band_of(mass_g)
    return (band is not None and len(band.edges_g) == 2) or _is_like_all_so_far(evidence, mass_g)


def _is_like_all_so_far(evidence: Evidence, mass_g: float) -> bool:
    """With no good item to compare, a batch of another mass altogether is no row of miscounts."""
    ledger = evidence.ledger
    recent = ledger.rejects[-_ITEMS_TO_KNOW_A_KIND:]
    is_like_them = all(abs(each.mass_g - mass_g) < _SAME_KIND * mass_g for each in recent)
    return len(recent) == _ITEMS_TO_KNOW_A_KIND and is_like_them and len(ledger.rejects) == ledger.sifted_count


def on_moved_zero(evidence: Evidence, shift_g: float) -> Judgement | None:
    """Nobody knows when it moved, and what has been placed since then is mixed with the rest."""
    job = evidence.job
    masks = job.direction in ("either", "light" if shift_g > 0 else "heavy")
    flicker_g = _USUAL_SIGMAS * evidence.trust.item_variance**0.5
    harmless_g = (_MASKING_SHIFT if masks else _OTHER_SHIFT) * job.tolerance_g
    if abs(shift_g) <= (harmless_g if job.limits.guard else max(harmless_g, flicker_g)):
        return None
    moved = evidence.setup.unit.roughly(abs(shift_g), 3)
    seen = f"the zero has moved {'up' if shift_g > 0 else 'down'} by {moved}, which could have misplaced an item"
    return begin_again(evidence, "zero-moved", seen)


class PileJudge:
    """For one accepted reading, which the evidence has observed."""

    def __init__(self, evidence: Evidence, circumstances: Circumstances) -> None:
        self._evidence, self._circumstances = evidence, circumstances
        self._setup, self._job, self._ledger = evidence.setup, evidence.job, evidence.ledger
        self._pending, self._pan = evidence.ledger.pending, evidence.ledger.piles[PAN]

    @property
    def clear_g(self) -> tuple[float, float] | None:
        """For the log and the report."""
        job, pan = self._job, self._pan
        if pan.count == 0 or self._pending.role == "sum" or self._pending.audited_place or not job.pooled:
            return None
        if pan.count > 1:
            return self._pile_clear_g(pan)
        guard_g = self._error_g(pan) if job.limits.guard else 0.0
        return max(0.0, job.low_g + guard_g), min(2 * job.nominal_g + job.tolerance_g, job.high_g - guard_g)

    def judgement(self) -> Judgement:
        evidence, pending, known = self._evidence, self._pending, self._pending.known_of_pan
        if pending.role == "audit":
            return audit.judge_audit(evidence)
        if pending.audited_place:
            return Judgement(self._in_search(pending.audited_place))
        if known is not None and not agree(self._job, known, self._pan):
            return sums.judge_mismatch(evidence) or self._after_a_slip()
        if pending.role == "sum":
            return self._count() if known and known.count != self._pan.count else sums.judge_sum(evidence)
        return self._on_unsorted_items()

    def _on_unsorted_items(self) -> Judgement:
        """A new pile, or a part of one. Its reading must be believed before anything is ruled."""
        pending = self._pending
        if self._needs_count():
            return self._count()
        if self._is_out_of_line():
            shown = self._setup.unit.show(self._pan.mass_g)
            return Judgement([], "reread", Message("reread", f"{shown} is out of line", "read the display again"))
        rulings = self._on_cup(pending.cup) if pending.cup else []
        drew_none = pending.role == "draw" and self._pan.count == 0 and not self._ledger.batch_empty
        return Judgement(rulings + self._on_pan(), None, "if the batch is empty, say so" if drew_none else None)

    def _in_search(self, place: str) -> list[Ruling]:
        """For the misread item that an audit has shown."""
        rulings = audit.narrow_search(self._evidence, place)
        if self._pan.count > 1 or any(ruling.place == PAN for ruling in rulings):
            return rulings
        if self._pan.count == 1 and (withdrawal := audit.wrong_reading_of(self._evidence, place)):
            return [*rulings, withdrawal, *self._on_pan()]
        return [*rulings, ruling_on(self._evidence, "moved", PAN, place)]

    def _after_a_slip(self) -> Judgement:
        """The pan holds all of the pile that has no verdict, and its cleared parts still wait for their sum."""
        words = "an earlier reading of this pile was wrong, so the sift goes on from this one"
        return Judgement(self._on_pan(), "misread", words)

    def _needs_count(self) -> bool:
        if guards.correction_is_unconfirmed(self._evidence):
            return True
        # One wrong count would make a reject of two items, or of nothing.
        is_decisive = self._pan.count == 0 or (self._pan.count == 1 and self._call(self._pan).place == REJECTS)
        wanted = 2 + self._evidence.counting.hands_slip if is_decisive else 1
        return self._pending.counts < wanted and count_in_doubt(self._evidence, self._pan)

    def _count(self) -> Judgement:
        pan, unit = self._pan, self._setup.unit
        if guards.correction_is_unconfirmed(self._evidence):
            words = "in this batch a wrong count could hide a reject; count what is on the pan once more"
            return Judgement([], "count", words)
        expected = unit.roughly(pan.count * self._evidence.learning.mean_g, 5)
        check = "count what is on the pan" if self._job.loose else "check which items are on the pan"
        seen = f"the pan reads {unit.roughly(pan.mass_g, 5)}, where {pan.count} should weigh {expected}"
        return Judgement([], "count", Message("count", seen, check))

    def _is_out_of_line(self) -> bool:
        """Asked once, and only of a figure that no earlier one bears out."""
        pending = self._pending
        if not self._setup.is_typed or not self._job.pooled or pending.looks > 1:
            return False
        if pending.cup and pending.known:
            return self._part_is_out_of_line(pending.known, self._ledger.piles[pending.cup])
        return pending.role == "draw" and self._new_pile_is_out_of_line()

    def _new_pile_is_out_of_line(self) -> bool:
        pan = self._pan
        if self._lies_the_wrong_way(pan):
            return True
        is_reject = pan.count == 1 and self._call(pan).place == REJECTS
        return is_reject and guards.typed_reject_is_unlike_the_others(self._evidence, pan.mass_g)

    def _part_is_out_of_line(self, whole: Pile, rest: Pile) -> bool:
        pan = self._pan
        if self._lies_the_wrong_way(whole):
            # That was asked about, so one of its parts must do the same.
            return False
        if self._lies_the_wrong_way(pan) or self._lies_the_wrong_way(rest):
            return True
        return pan.count == 1 and self._clears(pan) and guards.typed_part_passes_but_is_odd(self._evidence, pan)

    def _lies_the_wrong_way(self, pile: Pile) -> bool:
        return pile.count > 0 and guards.typed_mass_is_out_of_line(self._evidence, pile)

    def _on_cup(self, cup: str) -> list[Ruling]:
        evidence, pile = self._evidence, self._ledger.piles[cup]
        if pile.count < 1 or not self._clears(pile):
            return []
        if guards.close_call_in_cup(evidence, pile) or guards.offset_may_make_rejects(evidence):
            return []
        return [Ruling("cleared", cup, self._place_for_cleared(pile, cup), pile.count, pile.mass_g)]

    def _on_pan(self) -> list[Ruling]:
        pan = self._pan
        if pan.count == 0:
            # Whatever the mass on a pan that is said to be empty, it is not lost in the batch.
            is_nothing = abs(pan.mass_g) < self._job.tolerance_g
            return [Ruling("moved", PAN, PAN if is_nothing else BATCH, 0, pan.mass_g)]
        too_close = pan.count == 1 and self._call(pan).too_close
        if self._clears(pan):
            return [Ruling("cleared", PAN, self._place_for_cleared(pan, PAN), pan.count, pan.mass_g, too_close)]
        if pan.count > 1:
            return []
        place = self._call(pan).place
        return [Ruling("reject" if place == REJECTS else "classed", PAN, place, 1, pan.mass_g, too_close)]

    def _call(self, item: Pile) -> Call:
        if self._job.limits.needs_nominal:
            return Call(GOOD, "inside", too_close=False)
        return self._job.limits.judge(item.mass_g, self._error_g(item))

    def _error_g(self, item: Pile) -> float:
        stated_g = self._setup.guard_g(item.variance, self._circumstances.digit_g, item.readings)
        return max(stated_g, 2 * self._evidence.trust.error_g)

    def _pile_clear_g(self, pile: Pile) -> tuple[float, float]:
        return self._evidence.risk.margins.clear_g(pile.count, pile.variance, is_part=self._pending.role != "draw")

    def _clears(self, pile: Pile) -> bool:
        if not self._job.pooled:
            return False
        if pile.count == 1:
            call = self._call(pile)
            return call.place == self._job.home and (pile is self._pan or not call.too_close)
        least_g, most_g = self._pile_clear_g(pile)
        return least_g < pile.mass_g < most_g and not guards.round_figures_are_frequent(self._evidence, pile)

    def _place_for_cleared(self, pile: Pile, lies_in: str) -> str:
        evidence = self._evidence
        if evidence.most_on_pan() > 1 and self._needs_a_sum(pile, is_alone=(lies_in, pile.count) == (PAN, 1)):
            return SUM_CUP
        return sums.place_after_sum(evidence, in_company=pile.count > 1)

    def _needs_a_sum(self, pile: Pile, is_alone: bool) -> bool:
        evidence = self._evidence
        is_lone_draw = is_alone and self._pending.role == "draw"
        if is_lone_draw and sums.can_wait_at_home(evidence, more=1):
            return False
        if guards.scale_is_unproved(evidence) or self._may_hold_an_unseen_item():
            return True
        if is_lone_draw and not sums.lone_items_are_summed(evidence):
            return False
        return (
            guards.reads_a_round_figure(pile)
            or guards.may_be_a_held_reading(evidence, self._circumstances.items_before)
            or guards.heavy_load_may_linger(evidence, self._circumstances.items_before)
            or guards.may_be_mistyped(evidence, pile)
        )

    def _may_hold_an_unseen_item(self) -> bool:
        """Loose items can slip in only from the batch."""
        return self._circumstances.is_uncounted and (self._pending.role == "draw" or not self._job.loose)
