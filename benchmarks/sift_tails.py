"""How likely a sift's piles were to hide a reject, where rejects are too few for the misses to be counted.

For each pile that was drawn, one item is swapped in thought for a reject right at the limit. The others come from the
batch's true distribution, so the chance that the pile would have been cleared follows by convolution.
"""

import math
import random
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.sift_jobs import EURO_G, EURO_SPREAD_G
from benchmarks.sift_trials import DialHands, dial_settings, real_euros_g, sift_by_dial
from controller.jobs.sift.procedure.terms import SiftLoad, SiftWeighing

_NOMINAL_G, _TOLERANCE_G, _REJECT_OFF_G = 7.5, 0.5, 0.7
_ITEMS_FOR_A_REJECT = 200
_GRID_G, _GRID_POINTS, _SAMPLES = 0.001, 2**14, 200_000


class Population(NamedTuple):
    name: str
    one_g: Callable[[random.Random], float]
    side: int
    """That of the rejects: -1 for light ones, and 1 for heavy ones."""


def worn_g(rng: random.Random) -> float:
    """Struck to 0.02 g, with a loss by wear that has an exponential tail."""
    return rng.gauss(7.53, 0.02) - rng.expovariate(1 / 0.035)


def student_g(rng: random.Random, freedom: int) -> float:
    """With the euros' mean and spread, and the tails of Student's t."""
    return rng.gauss(EURO_G, EURO_SPREAD_G * math.sqrt((freedom - 2) / rng.gammavariate(freedom / 2, 2)))


WORN = Population("worn coins", worn_g, 1)


def long_tailed() -> list[Population]:
    """One real euro in 2,000 is 0.32 g light, which is enough to hide a heavy reject."""
    made_up = [WORN, Population("coins with Student's t with 3 degrees of freedom", lambda rng: student_g(rng, 3), -1)]
    real_g = real_euros_g()
    return [*made_up, Population("real euros", lambda rng: rng.choice(real_g), 1)] if real_g else made_up


def chance_and_claim(population: Population, count: int, seed: int) -> tuple[float, float]:
    """Of one sift: the chance that it would have passed such a reject, and its `long_tail_miss_chance`."""
    rng, rejects = random.Random(seed), count // _ITEMS_FOR_A_REJECT
    good_g = [population.one_g(rng) for _ in range(count - rejects)]
    hands = DialHands(good_g + [_NOMINAL_G + population.side * _REJECT_OFF_G] * rejects, seed)
    settings = dial_settings(_NOMINAL_G, _TOLERANCE_G, "light" if population.side < 0 else "heavy", count=count)
    outcome = sift_by_dial(settings, hands).outcome
    items: Counter[int] = Counter()
    hidden: dict[int, float] = {}
    for load, weighing in zip(hands.loads, hands.weighings, strict=True):
        assert isinstance(load, SiftLoad)
        assert isinstance(weighing, SiftWeighing)
        step, number = weighing.step, load.task.pass_number
        if step.role == "draw":
            items[number] += step.items
            chance = _chance_to_clear(population, step.items, step.clear_g) if step.clear_g else 0.0
            hidden[number] = hidden.get(number, 0.0) + step.items * chance
    return math.prod(hidden[number] / items[number] for number in items), outcome.long_tail_miss_chance or 0.0


def _chance_to_clear(population: Population, items: int, clear_g: tuple[float, float]) -> float:
    if items < 2:
        return 0.0
    below = _share_below(population, items - 1)
    usual_g = items * _NOMINAL_G + population.side * _TOLERANCE_G
    least, most = (_GRID_POINTS // 2 + round((edge_g - usual_g) / _GRID_G) for edge_g in clear_g)
    return max(0.0, float(below[most] - below[least]))


@cache
def _share_below(population: Population, items: int) -> NDArray[np.float64]:
    """The distribution of how far so many good items together lie from nominal, on a grid whose middle is 0."""
    return np.cumsum(np.fft.fftshift(np.fft.irfft(_spectrum(population) ** items)))


@cache
def _spectrum(population: Population) -> NDArray[np.complex128]:
    rng = random.Random(0)
    points = [round((population.one_g(rng) - _NOMINAL_G) / _GRID_G) % _GRID_POINTS for _ in range(_SAMPLES)]
    return np.fft.rfft(np.bincount(points, minlength=_GRID_POINTS) / _SAMPLES)
