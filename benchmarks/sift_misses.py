"""How often a sift passes a reject, beside what its results claim, and what faulty scales and hands make of it."""

import math
import random
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import NamedTuple

from benchmarks.figure import Figure, Held, held_count
from benchmarks.sift_jobs import EURO_G, EURO_SPREAD_G
from benchmarks.sift_tails import Population, chance_and_claim, long_tailed, student_g, worn_g
from benchmarks.sift_trials import DialHands, FaultyDial, Trial, dial_settings, normal_g, real_euros_g, sift_by_dial
from controller.base.messages import Message
from sim.faults import SCALE_FAULTS, Job
from sim.jar import Slips

_JUST_LIGHT_G, _JUST_HEAVY_G = 6.999, 8.001
_SOLVED_SHARE = 0.95
_QUICK_BATCHES = 10
_RECORDED_REFUSALS_ON_FAULTY_SCALES = 533
_RECORDED_IN_10_000 = {
    "200 worn coins": (5.8, 19.5),
    "1,000 worn coins": (3.0, 21.1),
    "200 coins with Student's t with 3 degrees of freedom": (9.0, 12.1),
    "1,000 coins with Student's t with 3 degrees of freedom": (7.6, 16.0),
    "200 real euros": (4.3, 20.6),
    "1,000 real euros": (4.3, 28.5),
}
"""The chance of a miss, and the claim."""
_TAIL_SLACK = 0.25
"""The few sifts that misjudge the spread make most of these figures."""
_Masses = Callable[[random.Random], list[float]]


class Batches(NamedTuple):
    """Of items of 7.5 g with a tolerance of 0.5 g. The good ones are drawn in the order given."""

    name: str
    good_g: _Masses
    others_g: _Masses
    """They go to random places among the good ones."""
    number: int
    recorded_loads: float
    direction: str = "light"
    spread_g: float | None = None
    slips: Slips | None = None

    def trial(self, seed: int) -> Trial:
        rng = random.Random(f"{self.name} {seed}")
        masses_g = self.good_g(rng)
        for mass_g in self.others_g(rng):
            masses_g.insert(rng.randint(0, len(masses_g)), mass_g)
        hands = DialHands(masses_g, seed, self.slips, stirred=False)
        hands.keeps_history = False
        return sift_by_dial(dial_settings(7.5, 0.5, self.direction, count=len(masses_g), spread_g=self.spread_g), hands)


def _normal_g(count: int) -> _Masses:
    return lambda rng: normal_g(rng, count, EURO_G, EURO_SPREAD_G)


def _just_light_g(rng: random.Random) -> list[float]:
    return [_JUST_LIGHT_G] * 50


def _fakes_g(rng: random.Random) -> list[float]:
    return [rng.uniform(6.90, 6.98) for _ in range(10)]


def _packages_g(rng: random.Random) -> list[float]:
    real_g = real_euros_g() or []
    first = rng.randrange(len(real_g))
    return (real_g * 2)[first : first + 950]


def _mixed_lots_g(rng: random.Random) -> list[float]:
    return rng.sample(normal_g(rng, 470, 7.5, 0.015) + normal_g(rng, 20, 7.7, 0.015), 490)


def _lot_within_lot_g(rng: random.Random) -> list[float]:
    before = rng.randint(0, 470)
    return normal_g(rng, before, 7.5, 0.015) + normal_g(rng, 20, 7.7, 0.015) + normal_g(rng, 470 - before, 7.5, 0.015)


def _worn_g(rng: random.Random) -> list[float]:
    return [worn_g(rng) for _ in range(950)]


def _student_g(freedom: int) -> _Masses:
    return lambda rng: [student_g(rng, freedom) for _ in range(950)]


def _with_strangers_g(count: int) -> _Masses:
    return lambda rng: [8.5] * count + [7.5 - rng.uniform(0.55, 1.5) for _ in range(7)]


TWO_LOTS = Batches("Two lots, mixed", _mixed_lots_g, _fakes_g, 200, 249.7)
LOT_WITHIN_LOT = Batches("Two lots, one within the other", _lot_within_lot_g, _fakes_g, 40, 422.4)
THREE_STRANGERS = Batches("Three strangers", _normal_g(290), _with_strangers_g(3), 100, 176.7)
REAL_EUROS = Batches("Real euros, package by package", _packages_g, _just_light_g, 400, 349.0, spread_g=EURO_SPREAD_G)
_MADE_UP = (
    Batches("Normal batches", _normal_g(950), _just_light_g, 100, 328.6, spread_g=EURO_SPREAD_G),
    Batches("5 % of counts wrong", _normal_g(950), _just_light_g, 40, 354.6, slips=Slips(miscount=0.05)),
    Batches("10 empty packs in each", _normal_g(940), lambda rng: _just_light_g(rng) + [0.0] * 10, 40, 390.1),
    Batches("A stated spread of half the truth", _normal_g(950), _just_light_g, 40, 325.9, spread_g=EURO_SPREAD_G / 2),
    Batches("Worn coins", _worn_g, lambda rng: [_JUST_HEAVY_G] * 50, 150, 452.0, direction="heavy"),
    Batches("Student's t with 5 degrees of freedom", _student_g(5), _just_light_g, 100, 368.1),
    TWO_LOTS,
    LOT_WITHIN_LOT,
    THREE_STRANGERS,
)
_BEYOND_ONE_PASS = (
    (Batches("One stranger", _normal_g(292), _with_strangers_g(1), 100, 147.9), 12),
    (Batches("Student's t with 3 degrees of freedom", _student_g(3), _just_light_g, 60, 401.5), 2),
)
"""Often the only item that could hide a reject does so, and never shows. Each has its recorded number of misses."""


def figures(quick: bool) -> Iterator[Figure]:
    for batches in (*_MADE_UP, *([REAL_EUROS] if real_euros_g() else [])):
        yield misses(batches, _QUICK_BATCHES if quick else batches.number)
    for batches, recorded_misses in _BEYOND_ONE_PASS:
        yield _blind_spot(batches, _QUICK_BATCHES if quick else batches.number, recorded_misses)
    for population in long_tailed():
        for count in (200, 1000):
            yield _long_tail(population, count, _QUICK_BATCHES if quick else 40)
    yield _lasting_faults(5 if quick else 100)


def misses(batches: Batches, number: int) -> Figure:
    solved = [trial for seed in range(number) if (trial := batches.trial(seed)).solved]
    rejects, missed, wronged = (sum(getattr(each, key) for each in solved) for key in ("rejects", "missed", "wronged"))
    claimed = _claimed(solved)
    allowed = _within_sampling_error(claimed)
    loads = fmean(each.outcome.loads for each in solved)
    return Figure(
        batches.name,
        f"{missed} of {rejects:,} missed, where {claimed:.1f} were claimed; {wronged} good items rejected, "
        f"{len(solved):,} of {number:,} solved, {loads:.1f} loads",
        f"at most {allowed} missed, no good item rejected, {_SOLVED_SHARE:.0%} solved",
        met=missed <= allowed and not wronged and len(solved) >= _SOLVED_SHARE * number,
        held=[Held("loads", loads, batches.recorded_loads), Held("claim", claimed / rejects, 1e-4)],
    )


def _blind_spot(batches: Batches, number: int, recorded_misses: int) -> Figure:
    """A result that says nothing of what it supposes must still keep its claim."""
    solved = [trial for seed in range(number) if (trial := batches.trial(seed)).solved]
    missed, rejects = sum(each.missed for each in solved), sum(each.rejects for each in solved)
    unreserved = [each for each in solved if Message.of(each.outcome.blind_spot or "").code != "blind-spot"]
    silent, allowed = sum(each.missed for each in unreserved), _within_sampling_error(_claimed(unreserved))
    loads = fmean(each.outcome.loads for each in solved)
    return Figure(
        batches.name,
        f"{missed} of {rejects:,} missed, in {sum(each.missed > 0 for each in solved)} of {len(solved)} solved jobs; "
        f"{silent} where the result named no blind spot; {loads:.1f} loads",
        f"at most {allowed} of those, {_SOLVED_SHARE:.0%} solved",
        met=silent <= allowed and len(solved) >= _SOLVED_SHARE * number,
        held=[Held("loads", loads, batches.recorded_loads), held_count("missed", missed, recorded_misses)],
    )


def _long_tail(population: Population, count: int, number: int) -> Figure:
    """The claim is held to its record too, since any claim is kept by making it large enough."""
    sifts = [chance_and_claim(population, count, seed) for seed in range(number)]
    chance, claim = fmean(chance for chance, _ in sifts), fmean(claim for _, claim in sifts)
    name = f"{count:,} {population.name}"
    recorded_chance, recorded_claim = _RECORDED_IN_10_000[name]
    return Figure(
        f"{name}, few rejects",
        f"a reject at the limit passes {1e4 * chance:.1f} times in 10,000, where {1e4 * claim:.1f} were claimed",
        "no more than `long_tail_miss_chance`",
        met=chance <= claim,
        held=[
            Held("passes", 1e4 * chance, recorded_chance, _TAIL_SLACK),
            Held("claim", 1e4 * claim, recorded_claim, _TAIL_SLACK),
        ],
    )


def _claimed(trials: list[Trial]) -> float:
    return sum(each.rejects * (each.outcome.miss_chance or 0.0) for each in trials)


def _within_sampling_error(expected: float) -> int:
    """The count that a Poisson variable with this mean exceeds less than 1 time in 100."""
    count = 0
    below = chance = math.exp(-expected)
    while below < 0.99:
        count += 1
        chance *= expected / count
        below += chance
    return count


def faulty_trial(fault: str, seed: int) -> Trial:
    """200 euros with 4 rejects, on a dial whose fault is about a tolerance in size at 12 coins."""
    rng = random.Random(f"{fault} {seed}")
    direction, sign = rng.choice((("light", -1), ("heavy", 1)))
    masses_g = normal_g(rng, 196, EURO_G, EURO_SPREAD_G) + [7.5 + sign * rng.uniform(0.65, 1.0) for _ in range(4)]
    hands = FaultyDial(masses_g, seed, [fault], Job(0.5, 12 * 7.5, seed))
    return sift_by_dial(dial_settings(7.5, 0.5, direction), hands)


def _lasting_faults(batches: int) -> Figure:
    trials = [faulty_trial(fault, seed) for fault in SCALE_FAULTS for seed in range(batches)]
    wrong, solved = [each for each in trials if each.wrong], sum(each.solved for each in trials)
    silent = sum(not each.outcome.warnings for each in wrong)
    measured = (
        f"{solved - len(wrong)} right, {len(trials) - solved} refused, {len(wrong)} wrong ({silent} with no warning)"
    )
    held = [
        held_count("wrong", len(wrong), 2),
        Held("refused", len(trials) - solved, _RECORDED_REFUSALS_ON_FAULTY_SCALES),
    ]
    return Figure("Lasting faults of the scale", measured, "none wrong without a warning", met=not silent, held=held)
