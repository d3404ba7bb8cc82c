"""Following a tip until the pan is empty, and acting on what the empty pan then shows."""

from controller.base.errors import ContradictionError, RigFaultError
from controller.base.messages import Message, Remedy
from controller.base.text import listed
from controller.jobs.sort.procedure.bench import Bench
from controller.jobs.sort.procedure.pan_reader import Level
from controller.jobs.sort.procedure.states import State
from controller.jobs.sort.procedure.steps import Step
from controller.jobs.sort.procedure.sum_check import SumVerdict
from controller.jobs.sort.procedure.tipping import Tip, TipVerdict

_SOONEST_S = 1.0

_NOT_EMPTY = "The pan does not read empty yet. Take everything off it, and see that it sits in its place."
_NOT_SEEN = "Take everything off the pan. If it is empty already, tap it."
_HANDS_OFF = "The empty pan does not read as it did before. Leave it alone for a few seconds."


class Emptying:
    def __init__(self, bench: Bench) -> None:
        self.former_zero_g: float | None = None
        """Set where the new zero is lower, and so may be that of the scale without its pan."""
        self._bench = bench
        self._clerk = bench.clerk
        self._last_level: Level | None = None

    @property
    def _tip(self) -> Tip:
        assert self._bench.tip is not None
        return self._bench.tip

    def follow(self, level: Level) -> bool:
        """True once the pan is empty, and the steps start from this level."""
        bench, tip = self._bench, self._tip
        if level.quiet_s is None or not self._tells(level):
            return False
        self._note_shift(level)
        left_g, noise_g = bench.over_zero_g(level), bench.traits.least_step_g + level.error_g
        was_handled = bench.now_s - level.began_s < bench.told_s
        verdict = tip.verdict(left_g, noise_g, bench.told_s, level.quiet_s, was_handled)
        if verdict is TipVerdict.REMIND:
            tip.reminders += 1
            self._ask_again(_NOT_SEEN if tip.may_be_tared else _NOT_EMPTY)
        elif verdict is TipVerdict.TOO_MUCH_LEFT:
            self._refuse(unweighed_g=-left_g)
        elif verdict is not TipVerdict.WAIT:
            return self._check_the_sum(level, verdict)
        return False

    def take_for_empty(self, level: Level) -> None:
        """On the person's word."""
        self._end(level, TipVerdict.NEW_ZERO, SumVerdict.UNCLEAR)

    def _tells(self, level: Level) -> bool:
        bench = self._bench
        if bench.is_stable is False and not level.has_rested(_SOONEST_S):
            return False
        return level is not bench.steps.base or bench.told_s >= _SOONEST_S or self._tip.is_zero_lost

    def _note_shift(self, level: Level) -> None:
        """The zero may be seen to move while the loaded pan waits for the hands."""
        bench = self._bench
        step = Step(bench.steps.base, level, bench.traits.digit_g)
        if level is not self._last_level and step.mass_g < self._tip.load_g / 2:
            bench.sum_check.see(step)
        self._last_level = level

    def _ask_again(self, advice: str) -> None:
        self._clerk.tell("tip", to=self._tip.to, advice=advice)
        self._bench.enter(State.TIPPING)

    def _check_the_sum(self, level: Level, verdict: TipVerdict) -> bool:
        bench = self._bench
        was_watching = bench.sum_check.is_watching
        sum_verdict = bench.sum_check.verdict(bench.over_zero_g(level), level, bench.now_s)
        if sum_verdict is not SumVerdict.WATCHING:
            self._end(level, verdict, sum_verdict)
            return True
        if not was_watching:
            self._ask_again(_HANDS_OFF)
        return False

    def _end(self, level: Level, verdict: TipVerdict, sum_verdict: SumVerdict) -> None:
        bench, clerk = self._bench, self._clerk
        left_g = bench.over_zero_g(level)
        if verdict is TipVerdict.UNSEEN:
            clerk.turn.warnings.append(
                f"the pan was taken to be empty after the break at item {clerk.placed:,}, though nothing was seen to "
                "leave it; anything that stayed on it has not been sorted"
            )
        if sum_verdict is not SumVerdict.SOUND and (places := bench.sum_check.doubt(left_g).places):
            self._doubt(places, left_g, stops=sum_verdict is SumVerdict.JUMPED)
        if verdict is TipVerdict.NEW_ZERO and left_g < 0 and not self._tip.is_zero_lost:
            self.former_zero_g = level.gross_g - left_g
        bench.steps.start_from(level)

    def _doubt(self, places: list[str], left_g: float, stops: bool) -> None:
        """A stop can be resumed, by a person who can live with the warning."""
        clerk = self._clerk
        seen = (
            f"the empty pan had moved by {clerk.show(abs(left_g))} after item {clerk.placed:,}; if it moved while an "
            f"item was weighed, one item of that panful does not belong in {listed(places, 'or')}"
        )
        clerk.turn.warnings.append(seen)
        if stops:
            again = Remedy(f"sort what is in {listed(places)} again", needs_new_job=True)
            clerk.failure = RigFaultError(Message("zero-jumped", seen, again, "go on with this warning", mass_g=left_g))

    def _refuse(self, unweighed_g: float) -> None:
        clerk, place = self._clerk, self._tip.to
        seen = f"{clerk.show(unweighed_g)} more went into {place} than had been weighed onto the pan"
        remedy = Remedy(f"sort what is in {place} again, with the pan empty at the start", needs_new_job=True)
        clerk.failure = ContradictionError(Message("unweighed-items", seen, remedy, mass_g=unweighed_g))
