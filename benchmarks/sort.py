"""How fast a sort is, beside a checkweigher's auto-tare and the hands-free sift, and whether it can be made wrong."""

import random
import time
import tracemalloc
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from benchmarks import hands_free_trials
from benchmarks.figure import Figure, Held, held_count
from benchmarks.sort_jobs import careless_world, gentle_world
from benchmarks.sort_trials import Trial, World, normal_g, real_masses_g, rig_of, scale_of, trial
from controller.model.places import GOOD, REJECTS
from sim.faults import SCALE_FAULTS
from sim.load_cell import CellSpec
from sim.one_by_one import Manner
from sim.sorting.hands import MOVE_S, Habits, Told
from sim.sorting.rig import Smoothing

_EURO_LIMITS = {"nominal": "7.5 g", "tolerance": "0.4 g"}
_STEADY_S, _STEADY_G = 0.25, 0.08
"""Auto-tare's rule for a steady reading. It is the one by which a sort calls the pan at rest."""
_AUTO_TARE_PANFUL = 65
_FAST = CellSpec(sample_rate_hz=80.0)
_HIDDEN_FAULTS = {"hand", "zero-jump"}
"""These can be as small as a reject's error, and then look like part of an item."""
_WRONG_WITH = {"negative-zero": 15, "zero-tracking": 22, "coarse-range": 10, "snap": 22}
"""Of 30 jobs."""


def figures(quick: bool) -> Iterator[Figure]:
    yield from _speeds(100 if quick else 1000)
    yield from _real_batches()
    yield from careless(50 if quick else 10_000)
    yield gentle(20 if quick else 1000)
    yield from lasting(2 if quick else 30)
    yield large(1000 if quick else 100_000)


def _speeds(count: int) -> Iterator[Figure]:
    rng, real_g = random.Random(1), real_masses_g("euros")
    euros_g = real_g[:count] if real_g else normal_g(rng, count, 7.521, 0.034)
    for index, mass_g in zip(rng.sample(range(count), 6), (6.8, 6.9, 7.0, 8.0, 8.1, 8.2), strict=True):
        euros_g[index] = mass_g
    name, euros = f"{count:,} {'real' if real_g else 'made-up'} euros", World(euros_g, _EURO_LIMITS)
    sketch = replace(euros, smoothing=Smoothing(average_s=1.6), digit_g=0.01, scale={"capacity_g": 500.0})
    for where, world, recorded_s in (
        ("10 samples a second", euros, 0.797),
        ("80 samples a second", replace(euros, cell=_FAST), 0.602),
        ("a sketch that averages over 1.6 s", sketch, 2.184),
    ):
        peers = f"auto-tare {auto_tare_s(world) / count:.2f} s"
        if world.digit_g is None:
            peers += f"; hands-free sift {_sift_s(world) / count:.2f} s"
        yield _speed(f"{name}, {where}", world, recorded_s, peers)
    cents_g = [*normal_g(rng, count // 4, 3.079, 0.044), *normal_g(rng, count // 4, 2.499, 0.017)]
    rng.shuffle(cents_g)
    cents = World(cents_g, {"classes": {"copper": 3.1, "zinc": 2.5}}, take_away=True)
    yield _speed(f"{len(cents_g)} cents, half of them copper, taken away", cents, 1.757)


def _speed(name: str, world: World, recorded_s: float, peers: str = "") -> Figure:
    ended = trial(world)
    each_s, is_right = ended.seconds / len(world.masses_g), ended.is_solved and not ended.is_wrong
    return Figure(name, f"{each_s:.3f} s an item", "sorted right", peers, is_right, [Held("s", each_s, recorded_s)])


def auto_tare_s(world: World) -> float:
    """The same hands and signal, where each item waits for a steady reading. Nothing is checked a second time."""
    rig = rig_of(world)
    scale, calibration = scale_of(world, rig)
    limits, hands = world.settings().coins.limits(), rig.hands
    window_g: deque[float] = deque(maxlen=round(_STEADY_S * world.cell.sample_rate_hz + 0.49) + 1)

    def next_level_g(last_g: float) -> float:
        while True:
            window_g.append(scale.read().value / (calibration.gain if calibration else 1.0))
            is_steady = len(window_g) == window_g.maxlen and max(window_g) - min(window_g) <= _STEADY_G
            if is_steady and abs(window_g[-1] - last_g) > 1.0:
                return sum(window_g) / len(window_g)

    level_g = next_level_g(-1e9)
    hands.tell(Told("drop"), rig.now_s)
    while hands.table.batch:
        before_g, level_g = level_g, next_level_g(level_g)
        if limits.judge(level_g - before_g).place == REJECTS:
            hands.tell(Told("lift"), rig.now_s)
            level_g = next_level_g(level_g)
            hands.tell(Told("put", REJECTS), rig.now_s)
            hands.tell(Told("drop"), rig.now_s)
        elif len(hands.table.pan) >= _AUTO_TARE_PANFUL or not hands.table.batch:
            hands.tell(Told("tip", GOOD), rig.now_s)
            level_g = next_level_g(level_g)
            hands.tell(Told("drop"), rig.now_s)
        hands.tick(rig.now_s)
    return rig.now_s


def _sift_s(world: World) -> float:
    coins = {"tolerance_g": 0.4, "direction": "either"}
    settings = hands_free_trials.sift_job(
        len(world.masses_g), 6, coins, seed=1, sample_rate_hz=world.cell.sample_rate_hz
    )
    manner = Manner(per_item_s=(MOVE_S, MOVE_S), touch=0.0)
    return hands_free_trials.sift_trial(settings, masses_g=list(world.masses_g), manner=manner).seconds


def _real_batches() -> Iterator[Figure]:
    eggs_g, tablets_g = real_masses_g("eggs"), real_masses_g("tablets")
    if eggs_g is None or tablets_g is None:
        yield Figure("Real eggs and tablets", "skipped: set COINSCALE_BATCHES")
        return
    for name, world in real_worlds(eggs_g, tablets_g).items():
        ended = trial(world)
        counts = ", ".join(f"{count} {place}" for place, count in ended.outcome.counts.items())
        measured = f"{counts}; {ended.seconds / len(world.masses_g):.2f} s an item"
        yield Figure(name, measured, "sorted right", met=ended.is_solved and not ended.is_wrong)


def real_worlds(eggs_g: Sequence[float], tablets_g: Sequence[float]) -> dict[str, World]:
    balance = Smoothing(average_s=0.5)
    eggs = World(eggs_g, {"min": "48 g"}, cell=CellSpec(capacity_g=5000.0), smoothing=balance, digit_g=1.0)
    grades = {"classes": {"S": (43, 53), "M": (53, 63), "L": (63, 73), "XL": (73, 100)}}
    limits = {"nominal": "900 mg", "tolerance": "10%"}
    return {
        "Real eggs, at least 48 g, on a 1 g display": eggs,
        "Real eggs, in four grades, taken away": replace(eggs, coins=grades, take_away=True),
        "Real tablets, 900 mg and 10 %, on a 1 mg display": World(
            tablets_g,
            limits,
            cell=CellSpec(capacity_g=20.0),
            smoothing=balance,
            digit_g=0.001,
            scale={"capacity_g": 20},
        ),
    }


def careless(job_count: int) -> Iterator[Figure]:
    plain, hidden = _Tally(), _Tally()
    for seed in range(job_count):
        world = careless_world(seed)
        (hidden if set(world.faults) & _HIDDEN_FAULTS else plain).add(trial(world))
    solved = plain.solved + hidden.solved
    is_met = job_count - solved <= max(1, job_count // 100)
    yield Figure("Careless hands and passing faults", f"{solved:,} of {job_count:,} solved", "99 %", met=is_met)
    target = "none wrong, unless a pair weighs as one item"
    is_met = plain.wrong == plain.pairs
    yield Figure("With no sleeve and no jump of the zero", str(plain), target, met=is_met, held=plain.held(1, 1))
    yield Figure("With one of those", str(hidden), held=hidden.held(11, 81))


def gentle(job_count: int) -> Figure:
    tally = _Tally()
    for seed in range(job_count):
        tally.add(trial(gentle_world(seed)))
    return Figure("Fingers that stay on the items", str(tally), held=tally.held(5, 0))


def lasting(job_count: int) -> Iterator[Figure]:
    for kind in SCALE_FAULTS:
        tally = _Tally()
        for seed in range(job_count):
            tally.add(trial(replace(careless_world(seed), habits=Habits(), faults=[kind])))
        held = Held("wrong", tally.wrong, _WRONG_WITH.get(kind, 0), slack=0.15)
        yield Figure(f"A lasting fault: {kind}", str(tally), held=[held])


def large(count: int) -> Figure:
    """The processor's time includes the simulator's. Memory is that of the job, at its peak, less the batch itself."""
    peaks_kb = []
    for items in (count // 100, count // 10):
        world = World(normal_g(random.Random(1), items, 7.52, 0.034), _EURO_LIMITS)
        tracemalloc.start()
        ended = trial(world)
        held_bytes, peak_bytes = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        peaks_kb.append(f"{(peak_bytes - held_bytes) / 1e3:,.0f} kB at {items:,}")
    started_s = time.process_time()
    ended = trial(World(normal_g(random.Random(1), count, 7.52, 0.034), _EURO_LIMITS, cell=_FAST))
    share = (time.process_time() - started_s) / ended.seconds
    measured = f"{share:.1%} of one core; {', '.join(peaks_kb)}"
    is_met = ended.is_solved and not ended.is_wrong and share < 0.2
    return Figure(f"{count:,} items at 80 samples a second", measured, "under a fifth of one core", met=is_met)


class _Tally:
    def __init__(self) -> None:
        self.jobs = self.solved = self.silent = self.warned = self.pairs = 0

    @property
    def wrong(self) -> int:
        return self.warned + self.silent

    def add(self, ended: Trial) -> None:
        self.jobs += 1
        self.solved += ended.is_solved
        self.warned += ended.is_wrong and bool(ended.outcome.warnings)
        self.silent += ended.is_wrong and not ended.outcome.warnings
        self.pairs += ended.is_wrong and ended.took_a_pair_for_one

    def held(self, wrong: int, unsolved: int) -> list[Held]:
        return [
            held_count("wrong", self.wrong, wrong),
            held_count("unsolved", self.jobs - self.solved, unsolved),
        ]

    def __str__(self) -> str:
        wrong = f"{self.warned} wrong with a warning, {self.silent} without"
        pairs = f"; {self.pairs} of them took a pair for one item" if self.pairs else ""
        return f"{self.solved:,} of {self.jobs:,} solved; {wrong}{pairs}"
