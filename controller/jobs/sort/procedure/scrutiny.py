"""When a step has been read well enough to act on, and when its reading is not to be believed."""

from collections import deque

from controller.jobs.sort.procedure.bench import MOST_DOUBTS, Bench
from controller.jobs.sort.procedure.steps import Step
from controller.model.places import REJECTS

_EARLY_SHARE, _EARLY_SHARE_IF_SLOW = 0.045, 0.03
"""Of an item: the largest error with which it is announced. On a slow scale, errors come nearer to their bounds."""
_SETTLED_S = 0.3
_UNFAMILIAR_S = 1.0
"""Until the scale's lag is known, a level must outlast the stairs of a display that is slow to refresh."""
_FINGER_S = 1.2
_OVERDUE_MARGIN = 2.0
_LONGEST_UNSTABLE_S = 2.0
_FAR_OVERDUE_S = 0.5
_POOR_ERRORS = 2.0
_SLEEVE_SHARE = 0.04
"""Of an item. Something lighter counts as an item only once its like has come a second time."""
_RARE_STEPS_KEPT = 200


class Scrutiny:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._clerk = bench.clerk
        self._traits = bench.traits
        self._rare_steps: deque[Step] = deque(maxlen=_RARE_STEPS_KEPT)
        self._slow_lifts = 0
        self._has_seen_a_wisp = False

    def can_pass_early(self, step: Step) -> bool:
        """An ordinary item that is far from any limit needs only a rough reading."""
        clerk, steps, now_s = self._clerk, self._bench.steps, self._bench.now_s
        share = _EARLY_SHARE_IF_SLOW if self._traits.is_slow else _EARLY_SHARE
        is_rough = step.error_g - step.digit_g > share * step.mass_g
        if self._traits.is_unfamiliar or is_rough or clerk.usual.is_odd(step.mass_g):
            return False
        late_s = steps.overdue_s(step, now_s) if step.after.quiet_s is None else self._late_s(step)
        if late_s > 0 or steps.is_premature(step, now_s):
            return False
        return clerk.is_clear(step.mass_g, self._doubt_g(step)) and clerk.limits.band_of(step.mass_g) is not None

    def has_settled(self, step: Step) -> bool:
        """Whether waiting could tell no more. An odd step must outlast a finger, and the filter's memory of one."""
        level, clerk, traits = step.after, self._clerk, self._traits
        if self._bench.is_stable is False and not level.has_rested(_LONGEST_UNSTABLE_S):
            return False
        # A moment more shows the tremble of a sleeve, unless the scale is too slow for that.
        wait_s = 0.0 if traits.is_slow else _SETTLED_S
        if not clerk.is_clear(step.mass_g, step.error_g):
            is_exact = level.error_g <= traits.best_step_error_g
            wait_s = _SETTLED_S if is_exact else max(_SETTLED_S, traits.lag_s)
        wait_s = max(wait_s, min(_FINGER_S, _OVERDUE_MARGIN * self._late_s(step)))
        if traits.is_unfamiliar:
            wait_s = max(wait_s, _UNFAMILIAR_S)
        if clerk.usual.is_odd(step.mass_g):
            wait_s = max(_FINGER_S, traits.lag_s * traits.may_filter)
        return level.has_rested(wait_s)

    def has_outlasted_the_filter(self, step: Step) -> bool:
        """A moving average spreads a nudge into a flat, false level, which only a stability mark gives away."""
        may_be_false = self._traits.may_filter and not self._bench.is_stable
        return step.after.has_rested(max(_SETTLED_S, self._traits.lag_s * may_be_false))

    def may_still_be_held(self, step: Step) -> bool:
        """For a landing, of hands whose fingers linger."""
        bench = self._bench
        return not step.touch_g and bench.steps.unread_s(bench.now_s) < bench.hands.release_s

    def doubts_lift(self, step: Step) -> bool:
        """Ask before the step is closed. A sleeve that comes or goes during a lift is weighed with the item."""
        clerk, doubt_g = self._clerk, self._doubt_g(step)
        if step.mass_g < _SLEEVE_SHARE * clerk.usual.mass_g and not self._has_seen_a_wisp:
            self._has_seen_a_wisp = True
            return True
        if doubt_g > _POOR_ERRORS * self._traits.best_step_error_g and not clerk.is_clear(step.mass_g, doubt_g):
            return True
        # A hand may also be slow every time.
        self._slow_lifts = self._slow_lifts + 1 if self._is_slow_lift(step) else 0
        return 0 < self._slow_lifts <= MOST_DOUBTS

    def is_first_of_its_kind(self, step: Step) -> bool:
        """For a rare mass. It is remembered, so that the item is believed when it comes again."""
        slack_g = step.error_g + self._clerk.trifle_g
        is_first = all(abs(step.mass_g - rare.mass_g) > slack_g + rare.error_g for rare in self._rare_steps)
        if is_first:
            self._rare_steps.append(step)
        return is_first

    def _is_slow_lift(self, step: Step) -> bool:
        """Where the reading would reject the item, a little lateness or a stir before it is enough."""
        bench = self._bench
        if step.touch_g and bench.hands.grip_before_lifting:
            return False
        overdue_s = bench.steps.overdue_s(step, step.after.named_s)
        is_reject = self._clerk.judge(step.mass_g, step.error_g).place == REJECTS
        return overdue_s > _FAR_OVERDUE_S or (is_reject and (overdue_s > 0 or bench.was_stirred))

    def _doubt_g(self, step: Step) -> float:
        """A rise before a lift may be a sleeve that has come to stay, until these hands have shown that they grip."""
        is_usual_touch = step.change_g > 0 or self._bench.hands.grip_before_lifting
        return step.error_g + abs(step.shift_g) + (0.0 if is_usual_touch else step.touch_g)

    def _late_s(self, step: Step) -> float:
        steps = self._bench.steps
        return max(steps.overdue_s(step, step.after.named_s), steps.unrest_s(step, self._bench.now_s))
