"""A sort on a scale that streams: each sample goes to the part that the state names.

It is a function of the samples and of what the person says, and of nothing else. So replay comes to the same turns.
"""

import math

from controller.base.errors import RigFaultError
from controller.base.messages import Message
from controller.jobs.sort.procedure.bench import Bench
from controller.jobs.sort.procedure.clerk import Clerk
from controller.jobs.sort.procedure.emptying import Emptying
from controller.jobs.sort.procedure.pan_reader import Level, PanReader
from controller.jobs.sort.procedure.preparation import too_coarse
from controller.jobs.sort.procedure.putting_on import PuttingOn
from controller.jobs.sort.procedure.recovery import STILL_AT_WORK_S, may_still_be_lifting, recover, stop_the_hands
from controller.jobs.sort.procedure.scale_traits import ScaleTraits
from controller.jobs.sort.procedure.scrutiny import Scrutiny
from controller.jobs.sort.procedure.states import State
from controller.jobs.sort.procedure.steps import Steps
from controller.jobs.sort.procedure.taking_away import TakingAway
from controller.jobs.sort.procedure.terms import Said
from controller.measuring.meter import cause_of_fault
from controller.model.scale import Sample

_FAULT_S, _OVERLOAD_S, _STILL_OVERLOADED_S = 0.15, 1.0, 4.0
_RESTLESS_S, _HOPELESS_S = 8.0, 120.0
_LAST_WORDS_S = 2.5
_PAN_AWAY_S = 10.0
_MOST_NOISY_STARTS = 2


class Sorter:
    def __init__(self, clerk: Clerk) -> None:
        instrument = clerk.setup.instrument
        self._clerk = clerk
        self._reader = PanReader(ScaleTraits(instrument, clerk.matters_g or math.inf))
        self.bench = Bench(clerk, self._reader)
        self._emptying = Emptying(self.bench)
        scrutiny = Scrutiny(self.bench)
        self._taking_away = TakingAway(self.bench, scrutiny)
        self._putting_on = PuttingOn(self.bench, scrutiny, self._taking_away)
        self._has_steps = self._has_told = False
        self._noisy_starts = 0
        self._faulty_since_s: float | None = None
        self._reader.traits.item_g = clerk.usual.mass_g

    @property
    def gross_g(self) -> float | None:
        """The last level that was acted on."""
        return self.bench.steps.base.gross_g if self._has_steps else None

    @property
    def is_restless(self) -> bool:
        return self._reader.moving_s(self.bench.now_s) > _RESTLESS_S

    def see(self, sample: Sample, gross_g: float) -> None:
        bench, reader = self.bench, self._reader
        bench.now_s, bench.is_stable, self._faulty_since_s = sample.time_s, sample.stable, None
        reader.add(sample.time_s, gross_g)
        if bench.state is State.ENDING:
            if bench.told_s >= _LAST_WORDS_S:
                self._at_empty_pan()
        elif reader.level is None:
            self._while_moving()
        elif bench.state is State.ZEROING:
            self._begin(reader.level)
        else:
            self._at_level(reader.level)
        reader.traits.item_g = self._clerk.usual.mass_g

    def see_no_mass(self, sample: Sample, is_overload: bool, fault: str | None) -> None:
        bench = self.bench
        bench.now_s = sample.time_s
        if self._faulty_since_s is None:
            self._faulty_since_s = sample.time_s
        faulty_s = sample.time_s - self._faulty_since_s
        if faulty_s >= _FAULT_S:
            self._reader.interrupt(sample.time_s)
        if fault and faulty_s > _HOPELESS_S / 2:
            self._clerk.failure = RigFaultError(cause_of_fault(fault, sample))
        elif is_overload and faulty_s >= _OVERLOAD_S:
            self._overload()

    def restart(self) -> None:
        self._reader = PanReader(self._reader.traits)
        self._reader.traits.forget_time()
        self.bench.reader, self._has_steps, self._faulty_since_s = self._reader, False, None
        self._putting_on.account.clear()
        self.bench.restart()

    def hear(self, said: Said) -> None:
        bench = self.bench
        if said == "finish":
            bench.hear_finish()
        elif said == "undo":
            self._undo()
        elif bench.state is State.TIPPING and (level := self._reader.level):
            self._emptying.take_for_empty(level)
            self._at_empty_pan()

    def _undo(self) -> None:
        last_put = self._clerk.evidence.last_put
        if last_put:
            self._clerk.void(last_put.number)
            self.bench.take_back_finish()
        elif self.bench.state in (State.DROPPING, State.PICKING):
            self._putting_on.undo()

    def _while_moving(self) -> None:
        bench = self.bench
        if bench.state is State.DROPPING:
            self._putting_on.while_moving()
        elif bench.state is State.ZEROING and self._reader.moving_s(bench.now_s) > STILL_AT_WORK_S:
            self._has_told |= stop_the_hands(bench)
        if self._reader.moving_s(bench.now_s) > _HOPELESS_S:
            seen = f"the reading has not come to rest in {_HOPELESS_S:.0f} s"
            self._clerk.failure = RigFaultError(
                Message("unsettled", seen, "keep hands, draughts and vibration off the pan")
            )

    def _at_level(self, level: Level) -> None:
        bench = self.bench
        if bench.state is State.TIPPING:
            if self._emptying.follow(level):
                self._at_empty_pan()
            return
        if bench.over_zero_g(level) < -self._clerk.usual.mass_g < 0 and not level.has_rested(_PAN_AWAY_S):
            # The pan itself is off the scale. That is no step, unless it stays so.
            return
        overtaken = bench.steps.follow(level)
        if overtaken and bench.state in (State.DROPPING, State.PICKING):
            self._putting_on.land(bench.noted(overtaken))
        elif overtaken and bench.state is State.UNLOADING:
            self._taking_away.rise(overtaken)
        elif self._is_pan_back(level):
            bench.close_step()
            self._emptying.former_zero_g = None
            bench.take_zero()
        else:
            self._follow_the_hands()

    def _follow_the_hands(self) -> None:
        bench = self.bench
        if bench.state is State.DROPPING:
            self._putting_on.while_dropping()
        elif bench.state is State.PICKING:
            self._putting_on.while_picking()
        elif bench.state is State.FILLING:
            self._taking_away.while_filling()
        elif self._taking_away.while_unloading():
            self._at_empty_pan()

    def _is_pan_back(self, level: Level) -> bool:
        """What was taken for a new zero was the scale without its pan."""
        bench, former_g = self.bench, self._emptying.former_zero_g
        if former_g is None or bench.steps.open is None or level.quiet_s is None:
            return False
        self._emptying.former_zero_g = None
        is_empty = bench.state in (State.DROPPING, State.FILLING) and not self._putting_on.account.entries
        return is_empty and abs(level.gross_g - former_g) <= 2 * bench.traits.least_step_g

    def _overload(self) -> None:
        bench = self.bench
        if bench.state is State.ZEROING:
            self._has_told |= stop_the_hands(bench)
        elif bench.state is State.DROPPING:
            self._putting_on.overload()
        elif bench.state is State.FILLING:
            self._taking_away.overload()
        elif bench.state in (State.PICKING, State.UNLOADING) and bench.told_s >= _STILL_OVERLOADED_S:
            bench.note_overload(bench.load_g)
            bench.empty_the_hand()
            self._putting_on.give_up("The scale is overloaded.")

    def _begin(self, level: Level) -> None:
        bench, clerk = self.bench, self._clerk
        if level.quiet_s is None or may_still_be_lifting(bench, level):
            return
        if flaw := too_coarse(clerk.limits, bench.traits.best_step_error_g, clerk.setup.instrument):
            self._noisy_starts += 1
            if self._noisy_starts >= _MOST_NOISY_STARTS:
                clerk.failure = RigFaultError(flaw)
            # It may have been the hands, and not the scale.
            bench.traits.knows_noise = False
            self.restart()
            return
        bench.steps, self._has_steps = Steps(self._reader, level), True
        if clerk.evidence.last_instructions:
            recover(bench, level.gross_g, self._has_told)
        else:
            bench.take_zero()
            self._ask_for_items()
        self._has_told = True

    def _at_empty_pan(self) -> None:
        bench = self.bench
        bench.take_zero()
        if self._clerk.failure:
            return
        if bench.is_known_to_be_used_up() and self._clerk.turn.instructions:
            bench.enter(State.ENDING)
        elif bench.is_known_to_be_used_up():
            bench.enter(State.DONE)
            self._clerk.close()
        else:
            self._ask_for_items()

    def _ask_for_items(self) -> None:
        if self._clerk.setup.settings.take_away:
            self._taking_away.fill()
        else:
            self._putting_on.drop()
