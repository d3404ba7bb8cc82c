"""Random small sorts, with careless hands and passing faults."""

import random
from dataclasses import replace
from typing import Any

from benchmarks.sort_trials import World, normal_g
from sim.faults import RIG_FAULTS
from sim.load_cell import CellSpec
from sim.sorting.hands import Habits
from sim.sorting.rig import Smoothing

_Batch = tuple[list[float], dict[str, Any], float]
"""The masses, the limits, and the difference that matters."""


def _euros(rng: random.Random, count: int) -> _Batch:
    masses_g = normal_g(rng, count, 7.52, 0.035)
    for _ in range(rng.randint(0, 3)):
        masses_g[rng.randrange(count)] = 7.5 + rng.choice((-1, 1)) * rng.uniform(0.25, 1.0)
    _add_a_pair(rng, masses_g, 7.5, rng.uniform(0.45, 1.0))
    limits: dict[str, Any] = rng.choice(({"tolerance": "0.3 g"}, {"tolerance": "4%"}))
    return masses_g, limits | {"nominal": rng.choice(("7.5 g", "7.5 g", "learn"))}, 0.3


def _packs(rng: random.Random, count: int) -> _Batch:
    masses_g = normal_g(rng, count, 12.0, 0.1)
    for mass_g in (rng.uniform(9.0, 11.3), rng.gauss(24.0, 0.15), rng.gauss(24.0, 0.15)):
        if rng.random() < 0.5:
            masses_g[rng.randrange(count)] = mass_g
    _add_a_pair(rng, masses_g, 12.0, rng.uniform(1.0, 3.0))
    if rng.random() < 0.6:
        masses_g[rng.randrange(count)] = rng.uniform(1.5, 2.5)
    limits = rng.choice(({"min": "11.4 g", "max": "12.6 g"}, {"min": "11.4 g"}, {"nominal": "12 g", "tolerance": "5%"}))
    return masses_g, limits, 0.6


def _cents(rng: random.Random, count: int) -> _Batch:
    share = rng.uniform(0.05, 0.95)
    masses_g = [rng.gauss(3.079, 0.044) if rng.random() < share else rng.gauss(2.499, 0.017) for _ in range(count)]
    return masses_g, {"classes": {"copper": 3.1, "zinc": 2.5}}, 0.3


def _eggs(rng: random.Random, count: int) -> _Batch:
    """Small ones, so that the pan of the reference rig holds a few."""
    classes = {"S": (8.0, 10.6), "M": (10.6, 12.6), "L": (12.6, 14.6)}
    return normal_g(rng, count, 11.8, 1.2), {"classes": classes}, 1.0


def _add_a_pair(rng: random.Random, masses_g: list[float], nominal_g: float, off_g: float) -> None:
    """A light and a heavy item side by side, which weigh as two good ones if they land together."""
    if rng.random() < 0.5:
        at = rng.randrange(len(masses_g) - 1)
        masses_g[at : at + 2] = rng.sample([nominal_g - off_g, nominal_g + off_g], 2)


def careless_habits(rng: random.Random) -> Habits:
    quickest_s = rng.uniform(0.5, 1.0)
    return Habits(
        rhythm_s=(quickest_s, quickest_s + 0.4) if rng.random() < 0.3 else None,
        bounce=rng.uniform(0.0, 0.4),
        pause=0.02,
        finger=rng.uniform(0.0, 0.08),
        rolls_off=rng.uniform(0.0, 0.04),
        two_at_once=rng.uniform(0.0, 0.08),
        one_more=rng.uniform(0.0, 0.5),
        wrong_one=rng.uniform(0.0, 0.3),
    )


def careless_world(seed: int) -> World:
    rng = random.Random(f"careless {seed}")
    count = rng.randint(15, 40)
    masses_g, coins, matters_g = rng.choice((_euros, _packs, _packs, _cents, _eggs))(rng, count)
    world = World(
        masses_g,
        coins | {"count": count if rng.random() < 0.3 else None},
        careless_habits(rng),
        take_away=rng.random() < 0.2,
        cell=CellSpec(sample_rate_hz=80.0 if rng.random() < 0.05 else 10.0),
        faults=rng.sample(RIG_FAULTS, rng.randint(0, 2)),
        fault_size_g=matters_g,
        scale={"max_on_pan": rng.choice((None, None, 12))},
        seed=seed,
    )
    if rng.random() < 0.75:
        return world
    filters = (Smoothing(average_s=1.6), Smoothing(average_s=0.5), Smoothing(0.0, 0.2), Smoothing(0.6, 0.0, 0.4))
    # A device that filters would smear a slipped bit or a rail over its readings, and show neither as such.
    faults = [kind for kind in world.faults if kind not in ("spikes", "saturation", "stuck")]
    return replace(world, smoothing=rng.choice(filters), digit_g=0.01, faults=faults)


def gentle_world(seed: int) -> World:
    """Careful hands that put items down, and do not drop them. Nothing else goes wrong."""
    share = random.Random(f"gentle {seed}").choice((0.15, 0.5, 1.0))
    return replace(careless_world(seed), habits=Habits(gentle=share, pause=0.02), faults=())
