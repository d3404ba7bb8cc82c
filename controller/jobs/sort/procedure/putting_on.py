"""Putting on: items land one after another, and those that may not stay are lifted again.

The pan is never tipped straight from dropping, unless the batch is used up. One more item can land after any beep, and
would be tipped unweighed. So a full pan first has its last item lifted, which stops the hands.
"""

import math

from controller.jobs.sort.procedure.account import Account, Lift
from controller.jobs.sort.procedure.bench import Bench
from controller.jobs.sort.procedure.losses import FEW_ITEMS, Losses
from controller.jobs.sort.procedure.scrutiny import Scrutiny
from controller.jobs.sort.procedure.states import State
from controller.jobs.sort.procedure.steps import Step
from controller.jobs.sort.procedure.taking_away import TakingAway
from controller.jobs.sort.procedure.terms import SortedItem
from controller.jobs.sort.procedure.usual_item import SEEN_ENOUGH
from controller.model.places import BATCH

_NEARLY_FULL = 0.8
_TOO_QUICK_S, _HEAP_ITEMS = 3.0, 2.6
_CAREFUL_ITEMS = 20
_ROLLS_FOR_S = 1.2
"""For so long after it has landed, an item that leaves the pan may have rolled off."""
_LONGEST_TOUCH_S = 3.0
_OWED_LIFT_S, _LONGEST_PAUSE_S = 2.0, 30.0
_LONGEST_REACH_S = 1.5
_FEWEST_TO_TRUST = 4
_TELLING_SHARE = 0.03
_NO_CHANGE_S, _STIRRED_LIFT_S, _LANDED_LIFT_S, _UNSEEN_LIFT_S = 0.3, 1.5, 3.0, 12.0
_UNSEEN_SHARE = 0.4

TOO_QUICK = "The items came too fast for this scale. Wait for the tick before you drop the next one."
_NOTHING_NEW = "Nothing new is on the pan. If an item rolled off, put it back in the batch."
_LEFT_THE_PAN = "An item has left the pan. Put it back in the batch."
_MAYBE_TWO = "This may be more than one item. Take only one."
_WRONG_ONE = "The one that must come off is still on the pan."
_UNREAD = "It could not be weighed well enough as it landed, so it is weighed again as it comes off."
_FULL = "The pan is full."
_OVERLOADED = "The scale is overloaded."
_LOST = "It is no longer certain what lies on the pan, so these items are weighed again."
_UNWEIGHED = "This one could not be weighed."


class PuttingOn:
    def __init__(self, bench: Bench, scrutiny: Scrutiny, taking_away: TakingAway) -> None:
        self.account = Account(bench.clerk, bench.traits)
        self._bench = bench
        self._clerk = bench.clerk
        self._scrutiny = scrutiny
        self._taking_away = taking_away
        self._losses = Losses()
        self._landed_s = -math.inf
        self._careful_for = 0
        """So many more items wait until the pan is at rest, since one has lately been near a limit."""
        self._has_lifted = self._may_hold_one = self._has_landed_since_told = self._is_overloaded = False

    def drop(self, advice: str | None = None) -> None:
        self._clerk.tell("drop", advice=advice)
        self._bench.enter(State.DROPPING)
        self._has_lifted = self._is_overloaded = False

    def land(self, step: Step) -> None:
        bench = self._bench
        self._has_landed_since_told = True
        if bench.state is State.PICKING and (step.has_dipped or self._clerk.usual.is_odd(step.mass_g)):
            # This may be one item that landed, less one that is in the hand.
            bench.empty_the_hand()
            self.give_up(_LOST, can_unload=True)
        elif step.has_dipped:
            self.give_up(_LOST, can_unload=True)
        elif step.change_g < 0:
            self._lose(step)
        else:
            self._enter(step)
            if bench.state is State.DROPPING:
                self._after_landing(step)

    def while_dropping(self) -> None:
        bench, step = self._bench, self._bench.steps.open
        if step is None:
            self._while_idle()
        elif self._has_landed(step):
            self.land(bench.close_step())
        elif step.change_g < 0 and self._is_fall_read(step):
            self._lose(bench.close_step())

    def while_picking(self) -> None:
        bench, step = self._bench, self._bench.steps.open
        if step is None:
            self._await_lift()
        elif self._has_landed(step):
            self.land(bench.close_step())
        elif step.change_g < 0 and self._is_lift_read(step):
            is_doubted = self._scrutiny.doubts_lift(step) or bench.is_out_of_step(step)
            self._lift(bench.close_lift(), is_doubted)

    def while_moving(self) -> None:
        """Hands that never let the pan rest must be stopped."""
        bench = self._bench
        is_overdue = bench.steps.unread_s(bench.now_s) > max(_TOO_QUICK_S, 1.5 * bench.traits.lag_s)
        if is_overdue and bench.reader.is_climbing(max(bench.traits.least_step_g, self._clerk.usual.mass_g / 2)):
            self.give_up(TOO_QUICK, can_unload=True)

    def overload(self) -> None:
        self._is_overloaded = True
        self._pick(_OVERLOADED)

    def undo(self) -> bool:
        """False if the last item is not on the pan."""
        entries, last_number = self.account.entries, self._clerk.evidence.last_number
        entry = next((entry for entry in entries if entry.item.number == last_number), None)
        if entry is None:
            return False
        entry.is_suspect = entry.is_undone = True
        if self._bench.state is State.DROPPING:
            self._pick("It goes back into the batch.")
        return True

    def give_up(self, advice: str, *, can_unload: bool = False) -> None:
        """Void the pan. If tipping it back would only fail again, its items are taken off singly."""
        bench = self._bench
        for entry in self.account.entries:
            bench.sum_check.add_reading(entry.step, None)
        items = self.account.clear()
        self._clerk.void(*(item.number for item in items))
        is_stuck = self._losses.add(len(items), self._clerk.placed)
        self._losses.are_hands_hasty |= advice == TOO_QUICK
        unloads = can_unload and is_stuck and (bench.state is State.DROPPING or self._surely_holds_an_item())
        bench.note_setback(advice)
        if unloads:
            self._taking_away.unload(advice, bench.state is State.DROPPING or self._has_landed_since_told)
        else:
            bench.start_tip(BATCH, advice)
            bench.note_return()

    def _surely_holds_an_item(self) -> bool:
        """A little may be a shift of the zero, unless it has kept coming back."""
        bench = self._bench
        least_g = 2 * bench.traits.least_step_g if bench.setbacks > FEW_ITEMS else self._clerk.usual.mass_g / 2
        return bench.load_g > least_g

    def _enter(self, step: Step) -> None:
        clerk, account = self._clerk, self.account
        is_learning, seen = clerk.limits.needs_nominal, clerk.usual.seen
        # Hasty hands may have dropped a second item before the first could be read.
        entry = account.land(step, is_overlong=self._losses.are_hands_hasty and self._bench.steps.is_overlong(step))
        self._losses.landings += 1
        lingered_s = step.after.began_s - self._bench.steps.opened_s
        self._bench.hands.see_landing(lingered_s if step.touch_g else 0.0)
        self._landed_s = step.after.began_s
        self._careful_for = max(0, self._careful_for - 1)
        if not is_learning and not account.is_class_known(entry):
            self._careful_for = _CAREFUL_ITEMS
        if (is_learning and self._learn_from(step)) or seen < SEEN_ENOUGH <= clerk.usual.seen:
            account.review(account.entries, among_peers=True)

    def _learn_from(self, step: Step) -> bool:
        """True once the nominal mass is known. A step that tells of it is progress, even if its pan goes back."""
        is_rough = step.error_g - step.digit_g >= _TELLING_SHARE * step.mass_g
        if is_rough or self._clerk.usual.may_be_two(step.mass_g):
            return False
        self._bench.setbacks = 0
        return self._clerk.learn_from(step.mass_g)

    def _has_landed(self, step: Step) -> bool:
        if step.change_g <= 0:
            return False
        bench, item = self._bench, self._clerk.judge(step.mass_g, step.error_g)
        is_plain = self.account.would_keep(item)
        if not self._is_landing_read(step, is_plain):
            return False
        if bench.state is State.PICKING:
            # A slow filter may show a flat level that is only this item, less the one that is being lifted.
            return (is_plain and not bench.traits.is_slow) or self._scrutiny.has_outlasted_the_filter(step)
        may_stay = (is_plain or item.place is None) and not self._is_full(1.0, more=1)
        return may_stay or self._may_beep(step, is_plain)

    def _is_landing_read(self, step: Step, is_plain: bool) -> bool:
        scrutiny = self._scrutiny
        if scrutiny.may_still_be_held(step):
            return False
        may_be_early = is_plain and not (self._careful_for and step.after.quiet_s is None)
        return (may_be_early and scrutiny.can_pass_early(step)) or scrutiny.has_settled(step)

    def _may_beep(self, step: Step, is_plain: bool) -> bool:
        """The beep waits until the hand cannot come while the item may still roll off, which looks just the same."""
        bench = self._bench
        has_lain = bench.now_s - step.after.began_s >= _ROLLS_FOR_S - bench.hands.quickest_reach_s
        return has_lain and (is_plain or self._scrutiny.has_outlasted_the_filter(step))

    def _is_lift_read(self, step: Step) -> bool:
        bench = self._bench
        if not self.account.suspects:
            return self._scrutiny.can_pass_early(step) or self._scrutiny.has_settled(step)
        # A filter hides the tremble of a finger. If that is what has left, the lift is still to come.
        may_be_a_finger = bench.traits.may_filter or self._clerk.usual.is_odd(step.mass_g)
        if may_be_a_finger and bench.now_s - step.after.began_s < _LONGEST_REACH_S:
            return False
        return self._scrutiny.has_settled(step)

    def _is_fall_read(self, step: Step) -> bool:
        return self._scrutiny.has_settled(step) or (self._is_a_release(step) and step.after.has_rested(0))

    def _after_landing(self, step: Step) -> None:
        if self.account.suspects:
            self._stop_for_a_suspect(step)
        elif self._is_full(1.0) and self._clerk.limits.needs_nominal:
            self.give_up("The pan is full before the usual mass is known.", can_unload=True)
        elif self._is_full(1.0) and not self._clerk.has_reached_the_count(len(self.account.entries)):
            self._pick(_FULL)

    def _stop_for_a_suspect(self, step: Step) -> None:
        entries, usual = self.account.entries, self._clerk.usual
        is_outrun = self._losses.are_hands_hasty and self._bench.traits.may_filter and not entries[-1].item.number
        if is_outrun and len(entries) <= FEW_ITEMS and not self._bench.setbacks:
            self.give_up(TOO_QUICK, can_unload=True)
        elif usual.seen >= FEW_ITEMS and step.mass_g > _HEAP_ITEMS * usual.heaviest_g:
            self._losses.are_hands_hasty = True
            self._pick(TOO_QUICK)
        else:
            self._pick(self._why_lift())

    def _why_lift(self) -> str | None:
        item = self.account.suspects[-1].item
        if self.account.suspects[-1] is not self.account.entries[-1]:
            return _WRONG_ONE
        if item.number:
            return None
        return _MAYBE_TWO if self.account.is_class_known(self.account.entries[-1]) else _UNREAD

    def _while_idle(self) -> None:
        bench, account = self._bench, self.account
        if bench.was_stirred and bench.was_swapped and account.entries:
            self.give_up(_LOST)
        elif bench.was_stirred and bench.rested_s >= _NO_CHANGE_S:
            account.review(account.entries[-1:])
            bench.doubt_finish()
            self._go_on(_NOTHING_NEW, hands_have_stopped=False)
        elif bench.is_batch_used_up(len(account.entries)):
            self._finish()
        elif bench.is_reminder_due():
            self._clerk.tell("drop")
            bench.note_reminder()

    def _finish(self) -> None:
        bench, clerk, account = self._bench, self._clerk, self.account
        if clerk.limits.needs_nominal and len(account.entries) >= _FEWEST_TO_TRUST:
            clerk.learn_from(None)
        if clerk.failure:
            return
        if account.entries and (clerk.limits.needs_nominal or not self._knows_one_from_many()):
            self._clerk.void(*(item.number for item in account.clear()))
            self._taking_away.unload("So few items do not show what one weighs, so each is weighed again alone.")
        elif account.entries:
            self._tip()
        else:
            bench.enter(State.DONE)
            clerk.close()

    def _knows_one_from_many(self) -> bool:
        """A batch of one step may have been a handful, unless the limits say what an item weighs."""
        return self._clerk.usual.seen >= _FEWEST_TO_TRUST or self._clerk.usual.is_stated

    def _is_a_release(self, step: Step) -> bool:
        """A small fall soon after a landing is the finger that put the item down."""
        is_soon = step.after.began_s - self._landed_s < _LONGEST_TOUCH_S + self._bench.traits.lag_s
        entries = self.account.entries
        return is_soon and self._bench.steps.is_small(step) and bool(entries) and entries[-1].mass_g > 2 * step.mass_g

    def _lose(self, step: Step) -> None:
        if self._is_a_release(step):
            self._bench.hands.see_landing(lingered_s=step.after.began_s - self._landed_s)
            self.account.release(step)
            self._after_landing(step)
        elif self.account.lose_last(step) or self.account.lose_kept(step):
            self._bench.doubt_finish()
            self.drop(_LEFT_THE_PAN)
        else:
            self.give_up(_LOST)

    def _pick(self, advice: str | None) -> None:
        if not self.account.is_worth_mending:
            self.give_up(_LOST)
            return
        self._clerk.tell("lift", advice=advice)
        self._bench.enter(State.PICKING)
        self._has_landed_since_told = self._may_hold_one = False

    def _lift(self, step: Step, is_doubted: bool) -> None:
        bench = self._bench
        may_hide_a_landing = not self._has_lifted and bench.steps.rose(step)
        if step.after.began_s - self._landed_s < _ROLLS_FOR_S and self.account.lose_last(step):
            # If it rolled off, the lift is still to come, and any answer would get ahead of the hand.
            bench.doubt_finish()
            self._has_lifted = self._may_hold_one = True
            self._has_landed_since_told = False
            return
        if is_doubted or self._clerk.limits.needs_nominal:
            lift = Lift(None, is_account_sure=self.account.lose_last(step) or self.account.lose_kept(step))
        else:
            lift = self.account.lift(step, may_hide_a_landing)
        if lift.item and self._wants_a_second_landing(lift.item) and self._scrutiny.is_first_of_its_kind(step):
            self._clerk.void(lift.item.number)
            lift = lift._replace(item=None)
        self._has_lifted, self._is_overloaded = True, False
        self._place(lift, may_owe_a_lift=bench.is_out_of_step(step))

    def _wants_a_second_landing(self, item: SortedItem) -> bool:
        """A finger that came with the step on, and left with the step off, is weighed in both."""
        usual, bench = self._clerk.usual, self._bench
        is_rare = bench.hands.linger and usual.is_rare(item.mass_g, item.error_g, item.place)
        return (is_rare or usual.is_odd(item.mass_g)) and bench.setbacks < FEW_ITEMS

    def _place(self, lift: Lift, may_owe_a_lift: bool) -> None:
        bench = self._bench
        if lift.item:
            self._clerk.put(lift.item)
            bench.setbacks = 0
        else:
            bench.put_back(_UNWEIGHED if not lift.is_account_sure else "It is weighed again later.")
            bench.note_setback("The items did not land one at a time.")
        if not lift.is_account_sure or (not lift.item and bench.setbacks > FEW_ITEMS):
            self.give_up(_LOST, can_unload=True)
        elif may_owe_a_lift:
            self._pick_again()
        else:
            self._go_on(_WRONG_ONE if lift.was_wrong else None, hands_have_stopped=True)

    def _await_lift(self) -> None:
        """One item that lands and one that is lifted can leave the level as it was, with the hand waiting."""
        bench, account = self._bench, self.account
        rested_s = min(bench.rested_s, bench.told_s)
        if self._has_landed_since_told:
            if rested_s >= _LANDED_LIFT_S:
                bench.empty_the_hand()
                self.give_up(_LOST, can_unload=True)
        elif self._may_hold_one:
            if rested_s >= _OWED_LIFT_S:
                bench.empty_the_hand()
                bench.note_setback(_LEFT_THE_PAN)
                self._pick_again()
        elif bench.was_stirred and rested_s >= _STIRRED_LIFT_S:
            self._after_no_change()
        elif rested_s >= (_LONGEST_PAUSE_S if account.kept_class else _UNSEEN_LIFT_S):
            # Asking again would get one lift ahead of a hand that is only slow.
            bench.empty_the_hand()
            self.give_up(_LOST)

    def _after_no_change(self) -> None:
        bench = self._bench
        bench.empty_the_hand()
        if bench.was_swapped and not self._is_overloaded:
            self.give_up(_LOST, can_unload=True)
            return
        bench.note_setback(_OVERLOADED if self._is_overloaded else _UNWEIGHED)
        if self._is_overloaded:
            bench.note_overload(bench.load_g)
            bench.note_return()
            self._is_overloaded = False
        self._pick_again()

    def _pick_again(self) -> None:
        """The hand may still be lifting, so nothing can be tipped before another lift."""
        if self.account.suspects or (self.account.entries and self._is_full(_NEARLY_FULL)):
            self._pick(None)
        else:
            self.drop()

    def _go_on(self, advice: str | None, hands_have_stopped: bool) -> None:
        account = self.account
        if account.suspects:
            self._pick(advice if hands_have_stopped else _UNREAD)
        elif hands_have_stopped and account.kept_class and self._is_full(_NEARLY_FULL):
            self._tip()
        else:
            self.drop(None if hands_have_stopped else advice)

    def _tip(self) -> None:
        bench, clerk, account = self._bench, self._clerk, self.account
        account.review(account.entries)
        if account.suspects:
            self._pick(_WRONG_ONE)
        elif abs(bench.steps.base.gross_g - (bench.zero_g or 0.0) - account.mass_g) > self._unseen_g():
            self.give_up("The mass on the pan is not what was seen to land, so these items are weighed again.")
        else:
            assert account.kept_class is not None
            bench.start_tip(account.kept_class)
            for entry in account.entries:
                bench.sum_check.add_reading(entry.step, account.kept_class)
            clerk.turn.placed += account.clear()
            bench.setbacks = 0

    def _unseen_g(self) -> float:
        """Drift is small. An item that was lowered so slowly that it made no step is not."""
        return max(_UNSEEN_SHARE * self._clerk.usual.mass_g, 4 * self._bench.traits.least_step_g)

    def _is_full(self, share: float, more: int = 0) -> bool:
        most = self._losses.best_panful(self._bench.most_on_pan(), self._bench.setbacks)
        # The item that stopped the hands is off the pan again.
        room = most if share == 1.0 else min(share * most, most - 2)
        return len(self.account.entries) + more >= room or self.account.keeps_a_rare_class
