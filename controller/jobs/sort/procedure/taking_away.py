"""Taking away: the pan is filled, and each item is judged once it is in the hand.

Such an item is weighed only once, and goes to its place at once. So a step that may be something else than one item is
not believed: two taken together, or a lift during which something landed. That item goes back into the batch. What
keeps coming back is at last put on the pan alone, where it can be nothing but one item. A rare mass is believed only
when it has been read twice, since a sleeve on the pan makes an ordinary item look rare.
"""

from controller.jobs.sort.procedure.bench import Bench
from controller.jobs.sort.procedure.scrutiny import Scrutiny
from controller.jobs.sort.procedure.states import State
from controller.jobs.sort.procedure.steps import Step
from controller.model.places import BATCH

_POURED_S = 0.8
_NO_LIFT_S, _UNSEEN_LIFT_S = 2.0, 12.0
_ITEM_SHARE, _SURELY_AN_ITEM_SHARE = 0.4, 0.7
_LEAST_SHARE_OF_FILL = 0.05
_FEW_ITEMS = 2.5
_MOST_RETURNS = 4
_LONE_READING_ERRORS = 3.0
"""In the scale's best error. A rougher reading would hide the tremble of a sleeve, as a slow scale does anyway."""

_ODD = "This may be two items, or none. It is weighed again later, alone."
_RARE = "This one is unlike the others, so it is weighed again later."
_DISTURBED = "The pan was disturbed, so this one is weighed again later."
_NO_LIFT = "The pan moved, but no item was seen to leave it."
_LEARNING = "The first items only show the usual mass, and are sorted later."
_LEFT_OVER = "Something may be left on the pan."


class TakingAway:
    def __init__(self, bench: Bench, scrutiny: Scrutiny) -> None:
        self._bench = bench
        self._clerk = bench.clerk
        self._scrutiny = scrutiny
        self._filled_g = 0.0
        self._most = 0
        self._may_owe_a_lift = False
        """The unloading began while an earlier lift was asked for, so the hand may do both."""
        self._wants_one_alone = self._has_progress = self._is_disturbed = self._has_shifted = False

    def fill(self) -> None:
        self._most = 1 if self._wants_one_alone else self._bench.most_on_pan()
        self._clerk.tell("fill", most=self._most)
        self._bench.enter(State.FILLING)

    def unload(self, advice: str | None = None, is_interrupted: bool = False) -> None:
        """Whatever lies on the pan. If the dropping `is_interrupted`, items may still land during the first lift."""
        self._filled_g, self._has_progress, self._is_disturbed = self._bench.load_g, False, is_interrupted
        self._may_owe_a_lift = self._bench.state is State.PICKING
        self._lift(advice)

    def overload(self) -> None:
        bench = self._bench
        bench.note_overload(self._most * self._clerk.usual.heaviest_g / 2)
        self._wants_one_alone = not self._clerk.usual.heaviest_g
        bench.note_setback("The scale is overloaded.")
        bench.start_tip(BATCH, "The scale is overloaded, so pour fewer.")
        bench.note_return()

    def while_filling(self) -> None:
        bench, step = self._bench, self._bench.steps.open
        if step is None:
            self._await_pour()
        elif step.after.has_rested(_POURED_S):
            bench.close_step()
            if bench.load_g > self._noise_g():
                self.unload()
            else:
                bench.take_zero()

    def while_unloading(self) -> bool:
        """True once the pan is empty."""
        bench, step = self._bench, self._bench.steps.open
        if step is None:
            self._await_lift()
        elif step.change_g > 0 and step.after.has_rested(_POURED_S):
            self.rise(bench.close_step())
        elif step.change_g < 0 and self._is_read(step):
            self._is_disturbed |= self._scrutiny.doubts_lift(step)
            bench.close_lift()
            is_owed, self._may_owe_a_lift = self._may_owe_a_lift, False
            if (is_owed or self._may_be_no_lift(step)) and bench.load_g > self._noise_g():
                # An answer would get one lift ahead of the hand. If the hand does wait, `_await_lift` frees it.
                self._is_disturbed = self._has_shifted = True
                return False
            self._judge(step)
            return self._go_on()
        return False

    def rise(self, step: Step) -> None:
        """More was poured, or a finger rests on the pan. The next step may be that finger leaving."""
        self._filled_g += step.change_g
        self._is_disturbed = self._has_shifted = True

    def _await_pour(self) -> None:
        bench = self._bench
        if bench.load_g > self._noise_g():
            # The pour was cut into steps, and the last of them came to nothing.
            self.unload()
        elif bench.is_batch_used_up():
            bench.enter(State.DONE)
            self._clerk.close()
        elif min(bench.rested_s, bench.told_s) >= (_NO_LIFT_S if bench.was_stirred else _UNSEEN_LIFT_S):
            self.fill()

    def _is_read(self, step: Step) -> bool:
        """The last lift also gives the next zero, and the check of the sum."""
        bench = self._bench
        is_last = bench.over_zero_g(step.after) < _ITEM_SHARE * self._clerk.usual.mass_g
        is_fair = bench.traits.is_slow or step.error_g <= _LONE_READING_ERRORS * bench.traits.best_step_error_g
        return self._scrutiny.has_settled(step) or (self._scrutiny.can_pass_early(step) and is_fair and not is_last)

    def _lift(self, advice: str | None = None) -> None:
        self._clerk.tell("lift", advice=advice)
        self._bench.enter(State.UNLOADING)
        self._has_shifted = False

    def _judge(self, step: Step) -> None:
        bench, clerk = self._bench, self._clerk
        is_alone, place = self._most == 1 and self._is_all(step), None
        if advice := self._why_put_back(step, is_alone):
            bench.put_back(advice)
        else:
            self._wants_one_alone = self._is_odd(step.mass_g)
            item = clerk.announce(clerk.judge(step.mass_g, step.error_g))
            clerk.put(item)
            place, self._has_progress, bench.setbacks = item.place, True, 0
        if not is_alone:
            bench.sum_check.add_reading(step, place)

    def _why_put_back(self, step: Step, is_alone: bool) -> str | None:
        bench, clerk = self._bench, self._clerk
        was_disturbed, self._is_disturbed = self._is_disturbed, False
        if was_disturbed:
            # If the step was no lift at all, the true one may be under way.
            bench.note_precaution()
        if was_disturbed or bench.is_out_of_step(step):
            return _DISTURBED
        if clerk.limits.needs_nominal:
            clerk.learn_from(step.mass_g)
            clerk.usual.add(step.mass_g, None)
            self._has_progress = True
            return _LEARNING
        if is_alone or bench.setbacks >= _MOST_RETURNS:
            return None
        if self._is_odd(step.mass_g):
            return _ODD
        is_rare = clerk.usual.is_rare(step.mass_g, step.error_g, clerk.judge(step.mass_g, step.error_g).place)
        return _RARE if is_rare and self._scrutiny.is_first_of_its_kind(step) else None

    def _may_be_no_lift(self, step: Step) -> bool:
        """A finger that leaves, or the end of a filter's tail."""
        bench = self._bench
        is_light = step.mass_g < _SURELY_AN_ITEM_SHARE * self._clerk.usual.mass_g
        is_doubted = self._is_disturbed or bench.is_out_of_step(step) or self._is_odd(step.mass_g)
        return is_light and is_doubted

    def _is_all(self, step: Step) -> bool:
        return abs(step.mass_g - self._filled_g) <= 2 * step.error_g + self._bench.traits.least_step_g

    def _is_odd(self, mass_g: float) -> bool:
        limits = self._clerk.limits
        if limits.needs_nominal:
            return False
        is_of_a_class = any(band.holds(mass_g) and band.centre_g is not None for band in limits.bands)
        return self._clerk.usual.is_odd(mass_g) and not is_of_a_class

    def _go_on(self) -> bool:
        bench = self._bench
        left_g = bench.load_g
        is_empty = abs(left_g) <= self._noise_g()
        least_item_g = min(_ITEM_SHARE * self._clerk.usual.mass_g, _LEAST_SHARE_OF_FILL * self._filled_g)
        if not is_empty and left_g >= least_item_g:
            self._lift()
            return False
        if not self._has_progress:
            self._wants_one_alone = True
            bench.note_setback(_DISTURBED)
        if not is_empty:
            bench.start_tip(BATCH, _LEFT_OVER)
        return is_empty

    def _noise_g(self) -> float:
        return max(self._bench.traits.least_step_g, 2 * self._bench.steps.base.error_g + self._bench.traits.digit_g)

    def _await_lift(self) -> None:
        bench = self._bench
        rested_s = min(bench.rested_s, bench.told_s)
        # Asking again too soon would get ahead of a slow hand.
        reach_s = bench.hands.slowest_reach_s or _NO_LIFT_S
        is_late = rested_s >= _NO_LIFT_S and bench.told_s >= min(_UNSEEN_LIFT_S, _NO_LIFT_S + 1.5 * reach_s)
        if (bench.was_stirred or self._has_shifted) and is_late:
            bench.empty_the_hand()
            bench.note_setback(_NO_LIFT)
            self._is_disturbed = False
            self._lift()
        elif rested_s >= _UNSEEN_LIFT_S and bench.load_g < _FEW_ITEMS * self._clerk.usual.mass_g:
            bench.empty_the_hand()
            bench.start_tip(BATCH, _LEFT_OVER)
