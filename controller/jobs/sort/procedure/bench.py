"""What both ways of sorting share: the state, the zero, the instruction that holds, and the end of the batch.

Invariants:
- The state changes only together with an instruction, and by the table of `states.py`.
- An item that goes back into the batch takes back any word that the batch is used up.
"""

import math

from controller.base.errors import RigFaultError
from controller.base.messages import Message
from controller.jobs.sort.procedure.clerk import Clerk
from controller.jobs.sort.procedure.hand_traits import HandTraits
from controller.jobs.sort.procedure.pan_reader import Level, PanReader
from controller.jobs.sort.procedure.preparation import SortSetup
from controller.jobs.sort.procedure.states import TRANSITIONS, State
from controller.jobs.sort.procedure.steps import Step, Steps
from controller.jobs.sort.procedure.sum_check import SumCheck
from controller.jobs.sort.procedure.terms import ReadStep
from controller.jobs.sort.procedure.tipping import Tip
from controller.model.places import BATCH

_FINISHED_S, _COUNTED_S, _RETURNED_S, _UNREPEATED_S = 1.0, 2.0, 3.0, 10.0
_FIRST_REMINDER_S = 3.0
_MOST_SETBACKS = 12
_MOST_ITEMS, _MOST_ITEMS_UNRATED, _FEWEST_ITEMS_UNRATED, _MOST_UNRATED_G = 150, 100, 20, 400.0
_ITEMS_TO_TRUST_AN_OVERLOAD = 8
MOST_DOUBTS = 2
"""In a row, of those that rest only on the timing of the hands."""
_CROSSED_S = 1.0
_TOO_SOON_SHARE = 0.3
"""Of the time that these hands usually take to begin a lift."""
_HOLD_NOTHING = "If you are holding an item, it was not weighed."


def most_items(setup: SortSetup, item_g: float, learned_capacity_g: float | None) -> int:
    """For one panful, with room for an item that lands after the pan is called full."""
    most = setup.settings.scale.max_on_pan
    capacities_g = [each_g for each_g in (setup.instrument.capacity_g, learned_capacity_g) if each_g]
    if not item_g:
        return min(most or _FEWEST_ITEMS_UNRATED, _FEWEST_ITEMS_UNRATED)
    if capacities_g:
        return max(1, min(most or _MOST_ITEMS, int(min(capacities_g) / item_g) - 1))
    return most or min(_MOST_ITEMS_UNRATED, max(_FEWEST_ITEMS_UNRATED, int(_MOST_UNRATED_G / item_g)))


class Bench:
    def __init__(self, clerk: Clerk, reader: PanReader) -> None:
        self.clerk = clerk
        self.reader = reader
        self.traits = reader.traits
        self.state = State.ZEROING
        self.now_s = 0.0
        self.is_stable: bool | None = None
        """The device's own verdict on the newest sample."""
        self.steps: Steps
        self.tip: Tip | None = None
        self.zero_g = clerk.evidence.zero_g
        self.sum_check = SumCheck(clerk, reader.traits)
        self.setbacks = 0
        """Since an item last reached its place."""
        self.hands = HandTraits()
        self._zero: Level | None = None
        self._drift_at_zero_g = 0.0
        self._told_s = self._asked_again_s = self._precaution_s = -math.inf
        self._stirs_when_told = self._reminders = self._spikes_when_told = 0
        self._finish_s: float | None = None
        self._returned_s = -math.inf
        self._has_returned = self._had_finished = False
        self._learned_capacity_g = clerk.evidence.capacity_g
        self._overloads = 0

    @property
    def told_s(self) -> float:
        """Since the last instruction."""
        return self.now_s - self._told_s

    @property
    def rested_s(self) -> float:
        """For how long the pan has lain still at the level that was last acted on."""
        level = self.reader.level
        return max(0.0, self.now_s - level.rested_from_s) if level is self.steps.base else 0.0

    @property
    def was_stirred(self) -> bool:
        return self.steps.stirs > self._stirs_when_told

    @property
    def load_g(self) -> float:
        """What lies on the pan, by the last level that was acted on."""
        return self.over_zero_g(self.steps.base)

    @property
    def was_swapped(self) -> bool:
        """The last stir left about as much on the pan, but not the same: one item for another, perhaps."""
        return self.steps.stirred_by_g > 2 * self.clerk.trifle_g

    def over_zero_g(self, level: Level) -> float:
        if self._zero is None:
            return level.gross_g - (self.zero_g or 0.0)
        # What was taken for drift may have been the tail of a filter, which belongs to the items.
        change_g = level.gross_g - self._zero.arrived_g
        return min(change_g, change_g - (self.steps.drift_g - self._drift_at_zero_g), key=abs)

    def take_zero(self) -> None:
        self.sum_check.begin(self.now_s)
        self._zero = self.steps.base
        self.zero_g = self._zero.gross_g
        self._drift_at_zero_g = self.steps.drift_g - (self._zero.gross_g - self._zero.arrived_g)

    def restart(self) -> None:
        """The scale's zero and its clock are void, and with them the check of this panful's sum."""
        if self.sum_check.is_needed:
            self.sum_check.begin(self.now_s)
            self.clerk.turn.warnings.append(
                f"the scale restarted after item {self.clerk.placed:,}, so the items that had been taken from that "
                "panful could not be checked against the empty pan, and a misread one would not show"
            )
        self.state, self._zero, self._finish_s = State.ZEROING, None, None
        self._returned_s = self._precaution_s = -math.inf

    def enter(self, state: State) -> None:
        assert state in TRANSITIONS[self.state], f"{self.state} cannot lead to {state}"
        self.state, self._told_s, self._reminders = state, self.now_s, 0
        self._stirs_when_told, self._spikes_when_told = self.steps.stirs, self.reader.spikes
        if self._has_returned and state in (State.DROPPING, State.FILLING):
            self._has_returned, self._returned_s, self._finish_s = False, self.now_s, None

    def close_step(self) -> Step:
        return self.noted(self.steps.close())

    def close_lift(self) -> Step:
        step = self.close_step()
        self.hands.see_lift(step.after.began_s - self._told_s, was_gripped=step.touch_g > 0)
        return step

    def noted(self, step: Step) -> Step:
        self.clerk.turn.steps.append(ReadStep(step.before.gross_g, step.after.arrived_g, step.error_g))
        self.sum_check.see(step)
        self._reminders, self._asked_again_s = 0, self.now_s
        return step

    def is_reminder_due(self) -> bool:
        """An item may have missed the pan, or hardly touched it, and the hand then waits for a tick in vain."""
        idle_s = min(self.rested_s, self.told_s, self.now_s - self._asked_again_s)
        if self.reader.spikes > self._spikes_when_told:
            self._reminders = 0
        return idle_s >= _FIRST_REMINDER_S * (1 << self._reminders)

    def note_reminder(self) -> None:
        self._reminders, self._asked_again_s = self._reminders + 1, self.now_s
        self._spikes_when_told = self.reader.spikes

    @property
    def has_heard_finish(self) -> bool:
        return self._finish_s is not None

    def hear_finish(self) -> None:
        self._finish_s = self.now_s

    def take_back_finish(self) -> None:
        self._finish_s, self._had_finished = None, False

    def doubt_finish(self) -> None:
        """Something may have gone back into the batch. If nothing comes of it, the word stands."""
        self._had_finished |= self._finish_s is not None
        self._has_returned = True

    def note_return(self) -> None:
        self._has_returned, self._had_finished = True, False

    def is_batch_used_up(self, on_pan: int = 0) -> bool:
        """The last item may still be in the air when that is said, so the pan must have rested since."""
        if self.now_s - self._returned_s < _RETURNED_S and self.rested_s >= self.now_s - self._returned_s:
            return False
        if self._finish_s is not None:
            return min(self.rested_s + _FINISHED_S / 2, self.now_s - self._finish_s) >= _FINISHED_S
        idle_s = min(self.rested_s, self.told_s)
        if self.clerk.has_reached_the_count(on_pan):
            return idle_s >= _COUNTED_S
        return self._had_finished and idle_s >= _UNREPEATED_S

    def is_known_to_be_used_up(self) -> bool:
        """At an empty pan."""
        is_said = self._finish_s is not None and not self._has_returned
        return is_said or self.clerk.has_reached_the_count()

    def put_back(self, advice: str) -> None:
        self.clerk.tell("put", to=BATCH, advice=advice)
        self.note_return()

    def empty_the_hand(self) -> None:
        """For a hand that may hold an item, and may not."""
        self.clerk.tell("put", to=BATCH, advice=_HOLD_NOTHING)
        self.doubt_finish()
        self.note_precaution()

    def note_precaution(self) -> None:
        self._precaution_s = self.now_s

    def is_out_of_step(self, step: Step) -> bool:
        """Whether the hand was already lifting this item when it was told to put back what it holds."""
        within_s = _CROSSED_S if self.setbacks < MOST_DOUBTS else min(_CROSSED_S, self.hands.usual_reach_s / 2)
        if step.after.began_s - self._precaution_s < within_s:
            return True
        return step.after.began_s - self._told_s < _TOO_SOON_SHARE * self.hands.usual_reach_s

    def start_tip(self, to: str, advice: str | None = None, load_g: float | None = None) -> Tip:
        """`load_g` is given where the zero is lost."""
        is_zero_lost = load_g is not None
        self.tip = Tip(to, self.load_g if load_g is None else load_g, self.clerk.usual.mass_g, is_zero_lost)
        self.clerk.tell("tip", to=to, advice=advice)
        self.enter(State.TIPPING)
        if to == BATCH and self.tip.load_g > self.clerk.usual.mass_g / 2:
            self.note_return()
        elif to == BATCH:
            self.doubt_finish()
        return self.tip

    def note_setback(self, cause: str) -> None:
        self.setbacks += 1
        if self.setbacks >= _MOST_SETBACKS:
            seen = f"{self.setbacks} times in a row nothing could be sorted. The last time: {cause}"
            remedies = ("move one item at a time, and wait for the tick", "see what `coinscale doctor` says")
            self.clerk.failure = RigFaultError(Message("no-progress", seen, *remedies))

    def note_overload(self, readable_g: float) -> None:
        """One overload of a pan that is nearly empty may have been a fault that passes."""
        self._overloads += 1
        if self._overloads > 1 or readable_g >= _ITEMS_TO_TRUST_AN_OVERLOAD * self.clerk.usual.mass_g:
            self._learned_capacity_g = self.clerk.turn.capacity_g = max(readable_g, self.traits.least_step_g)

    def most_on_pan(self) -> int:
        return most_items(self.clerk.setup, self.clerk.usual.heaviest_g, self._learned_capacity_g)
