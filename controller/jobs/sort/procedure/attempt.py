"""One attempt at a sort, as the loop sees it. Each load is the instruction that holds, and ends at the next news.

Every sample goes into the record of the turn that it leads up to, and nothing is told before that record is written.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from controller.base.errors import ScaleRestartedError
from controller.jobs.sort.procedure.clerk import Clerk
from controller.jobs.sort.procedure.evidence import Evidence
from controller.jobs.sort.procedure.one_by_one import OneByOne
from controller.jobs.sort.procedure.preparation import SortSetup
from controller.jobs.sort.procedure.sorter import Sorter
from controller.jobs.sort.procedure.terms import Instruction, Said, SortOutcome, SortWeighing
from controller.measuring.attempt import Follower
from controller.measuring.levels import LevelDetector
from controller.measuring.meter import Meter
from controller.measuring.trace import RAILS, finite
from controller.model.load import Load
from controller.model.operator import Answer, Reply
from controller.model.outcome import Halt
from controller.model.reading import Reading
from controller.model.scale import Sample, Scale
from controller.model.subsets import EMPTY
from controller.model.watch import Watch, WatchStatus

VERSION = 2
"""Raise it with any change that could alter the turns of a logged sort."""

_MOST_SAMPLES_IN_A_RECORD = 2000
_UNATTENDED_S = 30.0
_SAID: dict[Reply, Said] = {Reply.FINISH: "finish", Reply.BACK: "undo", Reply.REPEAT: "empty"}


@dataclass(frozen=True, kw_only=True)
class SortLoad(Load):
    instructions: Sequence[Instruction]
    """Those that are new since the load before. With none, the last one still holds."""
    evidence: Evidence
    """How the job stands, to be shown."""


def begin(setup: SortSetup, evidence: Evidence | None = None) -> "SortAttempt":
    return SortAttempt(setup, evidence or Evidence(setup.limits))


class SortAttempt(Follower[SortOutcome]):
    def __init__(self, setup: SortSetup, evidence: Evidence) -> None:
        self._clerk = clerk = Clerk(setup, evidence)
        self._watch = _PanWatch(clerk) if setup.device.streams else None
        self._one_by_one = None if self._watch else OneByOne(clerk)
        self._untold: list[Instruction] = []
        if self._one_by_one:
            self._one_by_one.begin()
            self._untold = clerk.hand_over().instructions

    def next_load(self) -> SortLoad | None:
        clerk = self._clerk
        if clerk.failure:
            raise clerk.failure
        if clerk.is_done:
            return None
        untold, self._untold = self._untold, []
        return SortLoad("weigh", EMPTY, EMPTY, needs_no_answer=True, instructions=untold, evidence=clerk.evidence)

    def watch(self, scale: Scale) -> Watch | None:
        return self._watch and self._watch.on(scale)

    def take(self, answer: Answer, scale: Scale) -> SortWeighing:
        clerk, said = self._clerk, _SAID.get(answer.reply)
        if said == "finish" and self._watch and self._watch.has_heard_finish:
            said = None
        reading = self._watch.take(said) if self._watch else self._read_once(scale, said)
        turn = clerk.hand_over()
        turn.said = said
        clerk.evidence.add(turn, reading.zero_g, reading.gross_g)
        self._untold = list(turn.instructions)
        on_pan = len(clerk.evidence.on_pan)
        return SortWeighing(clerk.evidence.turns, "weigh", EMPTY, on_pan, reading, turn=turn)

    def outcome(self, halt: Halt | None) -> SortOutcome:
        return self._clerk.evidence.outcome(halt)

    def _read_once(self, scale: Scale, said: Said | None) -> Reading:
        assert self._one_by_one is not None
        if said:
            self._one_by_one.hear(said)
            return Reading("accepted", ())
        try:
            scale.begin()
            sample = finite(scale.read())
        except ScaleRestartedError as restart:
            self._one_by_one.see(Sample(0.0, 0.0, fault=str(restart)))
            return Reading("restart", (), cause=str(restart))
        self._one_by_one.see(sample)
        if sample.fault:
            return Reading("fault", (sample,), cause=sample.fault)
        return Reading("accepted", (sample,), sample.value / self._clerk.setup.instrument.gain, 0.0)


class _PanWatch:
    """Hands the samples to the sorter, until it has something to tell."""

    def __init__(self, clerk: Clerk) -> None:
        self.audible = clerk.setup.settings.sounds
        self._clerk = clerk
        self._sorter = Sorter(clerk)
        self._meter = Meter(clerk.setup.instrument)
        self._detector = LevelDetector(self._meter)
        self._scale: Scale | None = None
        self._samples: list[Sample] = []
        self._restart: str | None = None

    def on(self, scale: Scale) -> "_PanWatch":
        self._scale = scale
        return self

    @property
    def over(self) -> bool:
        clerk = self._clerk
        has_ended = clerk.is_done or clerk.failure is not None or self._restart is not None
        return clerk.turn.has_news or has_ended or len(self._samples) >= _MOST_SAMPLES_IN_A_RECORD

    @property
    def has_heard_finish(self) -> bool:
        return self._sorter.bench.has_heard_finish

    def look(self) -> WatchStatus:
        if not self.over:
            self._take_sample()
        sorter, bench, trace = self._sorter, self._sorter.bench, self._detector.trace
        if trace.samples and not trace.newest_is_usable and (fault := trace.lasting_fault()):
            return WatchStatus("fault", 0, fault=fault)
        if sorter.gross_g is None or bench.reader.level is None:
            return WatchStatus("stalled" if sorter.is_restless else "moving", 0)
        # Nobody is left to say that the batch is used up, if the operator's input has ended too.
        return WatchStatus("count" if bench.rested_s > _UNATTENDED_S else "steady", 0, mass_g=bench.load_g)

    def is_late(self) -> bool:
        """No confirmation is wanted, so any that comes is passed over."""
        return True

    def take(self, said: Said | None) -> Reading:
        while not (said or self.over):
            self._take_sample()
        sorter, samples, restart = self._sorter, self._samples, self._restart
        self._samples, self._restart = [], None
        if said and not (self._clerk.is_done or self._clerk.failure):
            sorter.hear(said)
        if restart:
            return Reading("restart", samples, cause=restart)
        return Reading("accepted", samples, sorter.gross_g, sorter.bench.zero_g)

    def _take_sample(self) -> None:
        assert self._scale is not None
        try:
            sample = self._detector.take(self._scale)
        except ScaleRestartedError as restart:
            self._restart, self._detector = str(restart), LevelDetector(self._meter)
            self._sorter.restart()
            return
        self._samples.append(sample)
        trace = self._detector.trace
        if trace.newest_is_usable:
            self._sorter.see(sample, trace.values[-1])
        else:
            is_overload = sample.is_overload or sample.value in RAILS
            self._sorter.see_no_mass(sample, is_overload, trace.lasting_fault())
