"""One simulated sort in virtual time, judged by where its items truly end."""

import csv
import os
import random
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.trials import reference_rig, setup_for
from controller.base.errors import StoppedError
from controller.config.scale_settings import ScaleSettings
from controller.config.settings import Settings
from controller.emulator.virtual_port import VirtualPort
from controller.jobs import catalogue
from controller.jobs.sort.procedure.terms import SortOutcome, SortWeighing, Turn
from controller.jobs.sort.simulation import SortingScale
from controller.measuring.calibration import Calibration
from controller.model.limits import Limits
from controller.model.load import Load
from controller.model.operator import Operator, Reply
from controller.model.places import REJECTS
from controller.model.reading import Weighing
from controller.model.scale import Scale, ScaleInfo
from controller.runner import launch
from controller.scales.serial_scale import line_settings, scale_on
from controller.scales.simulated import HX711_SIM
from sim.devices.catalogue import virtual_device
from sim.faults import SCALE_FAULTS, Job
from sim.load_cell import CellSpec, LoadCell
from sim.sorting.hands import Habits, SortingHands
from sim.sorting.rig import Smoothing, SortingRig
from sim.sorting.table import Piece, Table

_SHORTEST_NAP_S = 0.02
_PATIENCE_S, _PATIENCE_PER_ITEM_S = 300.0, 40.0
_TIDYING_S = 5.0
_ERROR_SIGMAS = 5.0


@dataclass(frozen=True)
class World:
    masses_g: Sequence[float]
    coins: Mapping[str, Any]
    """The limits, and perhaps the count, as `CoinSettings` takes them."""
    habits: Habits = field(default_factory=Habits)
    take_away: bool = False
    cell: CellSpec = field(default_factory=CellSpec)
    smoothing: Smoothing = field(default_factory=Smoothing)
    digit_g: float | None = None
    """With one, the scale shows grams, and names no capacity. Without, it sends the counts of the reference rig."""
    protocol: str | None = None
    """With one, the load cell sits in that virtual device, and is read by the serial backend."""
    faults: Sequence[str] = ()
    fault_size_g: float = 0.5
    scale: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0

    @property
    def error_g(self) -> float:
        """An item that is further than this from every limit is clear of the scale's error."""
        noise_g = (self.cell.noise_counts + self.cell.wander_counts) / self.cell.counts_per_g
        return _ERROR_SIGMAS * noise_g + 1.5 * (self.digit_g or 0.0)

    def settings(self) -> Settings:
        scale = {"capacity_g": self.cell.capacity_g} if self.digit_g is None and self.protocol is None else {}
        coins = {"count": None, "total": None, **self.coins}
        return Settings.model_validate({"coins": coins, "scale": {**scale, **self.scale}, "take_away": self.take_away})


class Trial(NamedTuple):
    outcome: SortOutcome
    misplaced: list[tuple[str, Piece]]
    """Those that are clear of the scale's error, with the places where they are."""
    is_count_right: bool
    seconds: float
    hands: SortingHands

    @property
    def is_solved(self) -> bool:
        return self.outcome.status == "solved"

    @property
    def is_wrong(self) -> bool:
        return self.is_solved and (bool(self.misplaced) or not self.is_count_right)

    @property
    def took_a_pair_for_one(self) -> bool:
        """All that is misplaced landed in one instant, and weighs as one item of its place. No scale can see that."""
        pieces, places = {piece for _, piece in self.misplaced}, {place for place, _ in self.misplaced}
        return any(
            pieces <= set(pair) and places == {self.outcome.limits.judge(sum(each.mass_g for each in pair)).place}
            for pair in self.hands.table.pairs
        )


class Bystander(Operator):
    """Keeps the turns if asked to, and stops a job that goes on for far too long."""

    def __init__(self, rig: SortingRig, until_s: float, turns: list[tuple[float, Turn]] | None = None) -> None:
        self._rig = rig
        self._until_s = until_s
        self._turns = turns

    def load(self, load: Load) -> Reply:
        if self._rig.now_s > self._until_s:
            raise StoppedError("the hands have had enough")
        return Reply.LOADED

    def weighed(self, weighing: Weighing) -> None:
        if self._turns is not None and isinstance(weighing, SortWeighing):
            self._turns.append((self._rig.now_s, weighing.turn))


class _RigPort(VirtualPort):
    """The hands work while the driver waits."""

    def __init__(self, rig: SortingRig, link: ScaleSettings) -> None:
        super().__init__(virtual_device(link.protocol, rig.cell), line_settings(link))
        self._rig = rig

    def sleep(self, duration_s: float) -> None:
        super().sleep(max(duration_s, _SHORTEST_NAP_S))
        self._rig.now_s = self.now_s()
        self._rig.hands.advance(self.now_s())


def real_masses_g(name: str) -> list[float] | None:
    """From the folder that COINSCALE_BATCHES names."""
    path = Path(os.environ.get("COINSCALE_BATCHES", ""), f"{name}.csv")
    if not path.is_file():
        return None
    with path.open() as file:
        return [float(row["mass_g"]) for row in csv.DictReader(file)]


def rig_of(world: World) -> SortingRig:
    cell = LoadCell(world.cell, world.seed)
    if lasting := [kind for kind in world.faults if kind in SCALE_FAULTS]:
        usual_load_g = min(sum(world.masses_g), world.cell.capacity_g)
        cell.set_faults(lasting, Job(world.fault_size_g, usual_load_g, world.seed))
    hands = SortingHands(Table(world.masses_g, cell, world.seed), world.habits, world.seed)
    rig = SortingRig(hands, world.smoothing, world.fault_size_g, world.seed)
    rig.schedule(world.faults, within_s=float(len(world.masses_g)))
    return rig


def scale_of(world: World, rig: SortingRig) -> tuple[Scale, Calibration | None]:
    if world.protocol:
        link = ScaleSettings(protocol=world.protocol)
        port = _RigPort(rig, link)
        port.open()
        scale: Scale = scale_on(port, link)
    elif world.digit_g is None:
        scale = SortingScale(rig, HX711_SIM)
    else:
        scale = SortingScale(rig, ScaleInfo("a display", resolution_g=world.digit_g))
    if scale.info.unit == "g":
        return scale, None
    calibration = setup_for(reference_rig(sim={"sample_rate_hz": world.cell.sample_rate_hz})).calibration
    assert calibration is not None
    return scale, calibration


def trial(world: World, log: Path | None = None, turns: list[tuple[float, Turn]] | None = None) -> Trial:
    return trial_on(rig_of(world), world, log, turns)


def trial_on(
    rig: SortingRig, world: World, log: Path | None = None, turns: list[tuple[float, Turn]] | None = None
) -> Trial:
    scale, calibration = scale_of(world, rig)
    until_s = _PATIENCE_S + _PATIENCE_PER_ITEM_S * len(world.masses_g)
    operator = SortingScale(rig, scale.info).hands(Bystander(rig, until_s, turns))
    job = catalogue.JOBS["sort"]
    ended = launch.start_on(scale, calibration, job, world.settings(), log, None, lambda bench: nullcontext(operator))
    return judged(world, rig, ended.outcome)


def judged(world: World, rig: SortingRig, outcome: SortOutcome) -> Trial:
    seconds, hands = rig.now_s, rig.hands
    hands.advance(seconds + _TIDYING_S)
    misplaced = [
        (place, piece)
        for place, pieces in hands.table.cups.items()
        for piece in pieces
        if not _may_be_in(place, piece.mass_g, outcome.limits, world.error_g)
    ]
    true_counts = {place: len(pieces) for place, pieces in hands.table.places()}
    counts = {place: count for place, count in outcome.counts.items() if count}
    return Trial(outcome, misplaced, counts == true_counts, seconds, hands)


def _may_be_in(place: str, mass_g: float, limits: Limits, error_g: float) -> bool:
    plain = replace(limits, guard=False)
    # A guard rejects by the reading and its error, so it can reach twice as far.
    reach_g = 2 * error_g if limits.guard and place == REJECTS else error_g
    return any(plain.judge(mass_g + share * reach_g).place == place for share in (0, -1, 1, -0.5, 0.5))


def normal_g(rng: random.Random, count: int, mean_g: float, spread_g: float) -> list[float]:
    return [rng.gauss(mean_g, spread_g) for _ in range(count)]
