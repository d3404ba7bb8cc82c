"""Each message that ends a job is provoked, one of its remedies is followed, and the job must then end rightly.

A remedy that names a value is followed by giving that value and nothing else. Any other is something to do at the
bench, which here mends the fault that caused the message.
"""

import math
import random
import shlex
from contextlib import nullcontext

import pytest

from controller.api import Answer, Message, Operator, Sample, Scale, ScaleInfo, Settings
from controller.config.loading import Override, apply_overrides
from controller.jobs import catalogue
from controller.jobs.sort.simulation import open_scale
from controller.runner import assembly, launch
from sim.jar import Jar, Slips
from tests.support.robot import dial, drive
from tests.support.typed_bench import normal_g

MOST_MESSAGES = 3
"""Two settings may be wrong at once."""


class World(Scale, Operator):
    """Items, hands and a display. `fault(world, mass_g)` gives what it shows, or the text of a fault."""

    def __init__(self, masses_g, fault=None, slips=None, streams=False):
        self.masses_g, self.fault, self.loads = masses_g, fault, 0
        self.jar = Jar(masses_g, 1, slips)
        self.rng = random.Random(1)
        self.mass_g = self.last_g = self._held_g = self.time_s = 0.0
        self._streams = streams

    @property
    def info(self):
        return ScaleInfo("test world", streams=self._streams, lag_s=0.0)

    def mend(self):
        self.fault, self.jar.slips = None, Slips()

    def hold(self, mass_g, within_g):
        if abs(mass_g - self._held_g) > within_g or not mass_g:
            self._held_g = mass_g
        return self._held_g

    def start_again(self):
        self.jar = Jar(self.masses_g, 2, self.jar.slips)

    def load(self, load):
        self.loads, self.last_g = self.loads + 1, self.mass_g
        if load.loose is None:
            self.mass_g = sum(self.masses_g[coin - 1] for coin in load.coins)
            return Answer()
        report = self.jar.load(load.loose.moves, load.count_pan)
        self.mass_g = self.jar.pan_g
        return Answer(batch_empty=report.batch_empty, on_pan=report.on_pan)

    def read(self):
        self.time_s += 0.2
        shown = self.fault(self, self.mass_g) if self.fault else self.mass_g
        if isinstance(shown, str):
            return Sample(self.time_s, 0.0, fault=shown)
        return Sample(self.time_s, round(shown, 3))

    def open(self, job, settings, past=None):
        return self, None, self


class SortWorld:
    """The simulated bench of a sort. `fault(rig, sample)` gives the sample that is sent."""

    def __init__(self, fault=None):
        self.fault = fault

    def mend(self):
        self.fault = None

    def start_again(self):
        return

    def open(self, job, settings, past=None):
        scale = open_scale(settings, past)
        read = scale.read
        scale.read = lambda: self.fault(scale.rig, read()) if self.fault else read()
        return scale, None if past else assembly.calibration_of(job, settings, scale.info), scale.hands(None)


def begin(job, settings, world, log):
    scale, calibration, hands = world.open(job, settings)
    return launch.start_on(scale, calibration, job, settings, log, None, lambda _: nullcontext(hands)).outcome


def go_on(world, log, changes):
    hands = []

    def reopen(job, settings, past):
        scale, _, operator = world.open(job, settings, past)
        hands.append(operator)
        return nullcontext(scale)

    options = {"retry": True, "changes": changes, "open_scale": reopen}
    return launch.resume(log, catalogue.job_of_start, lambda _: nullcontext(hands[0]), **options).outcome


def followed(kind, settings, world, code, folder, **values):
    """The outcome after the first remedy of each message, of which one must have this code.

    `values` are the person's own, for a remedy that names a setting without one.
    """
    job, log, codes = catalogue.JOBS[kind], folder / "0.jsonl", []
    outcome = begin(job, settings, world, log)
    while outcome.error and len(codes) < MOST_MESSAGES:
        error = Message.of(outcome.error)
        codes.append(error.code)
        assert error.remedies, error
        remedy = error.remedies[0]
        given = {key: value or values.get(key.rpartition(".")[2]) for key, value in remedy.settings.items()}
        changes = [Override(key, value, key) for key, value in given.items() if value]
        settings = apply_overrides(settings, changes)
        if not changes:
            world.mend()
        if remedy.needs_new_job:
            log = folder / f"{len(codes)}.jsonl"
            world.start_again()
            outcome = begin(job, settings, world, log)
        else:
            outcome = go_on(world, log, changes)
    assert code in codes, (codes, outcome.error)
    assert catalogue.verify(log).outcome.status == outcome.status
    return outcome


def coins_g(weights, nominal_g=5.3, spread_g=0.0, count=32):
    return [mass_g + weights.get(coin, 0) for coin, mass_g in enumerate(normal_g(count, nominal_g, spread_g), 1)]


def after(loads, shown):
    return lambda world, mass_g: shown(world, mass_g) if world.loads > loads else mass_g


TWO = {3: 1, 20: 1}
RUN = Settings(
    coins={"count": 32, "nominal_g": 5.3, "spread_g": 0.005}, scale={"backend": "manual"}, strategy="balanced"
)
FAULTS = {
    "device-fault": after(2, lambda world, mass_g: "no value"),
    "overload": lambda world, mass_g: "overload" if mass_g else 0.0,
    "zero-moved": lambda world, mass_g: mass_g + 0.4 * world.loads,
    "drift": lambda world, mass_g: mass_g + 0.11 * world.loads,
    "constant-error": lambda world, mass_g: mass_g and mass_g - 0.45,
    "not-linear": lambda world, mass_g: mass_g + 0.5 * (mass_g / 85) ** 3,
    "corners-differ": lambda world, mass_g: mass_g * (1 + world.rng.gauss(0, 0.02)),
    "slow-return": lambda world, mass_g: mass_g + 0.05 * (world.last_g - mass_g),
    "round-figures": lambda world, mass_g: 2 * round(mass_g / 2),
    "coarse-digit": lambda world, mass_g: 0.5 * round(2 * mass_g + 0.3),
    "no-such-weight": lambda world, mass_g: mass_g + 40.5 * (world.loads in range(2, 9) and mass_g > 0),
    "miscount": lambda world, mass_g: mass_g + 5.3 * (world.loads in range(2, 9) and mass_g > 0),
    "contradicts": lambda world, mass_g: mass_g + (world.loads - 4) * (world.loads in range(5, 13) and mass_g > 0),
    "nothing-on-pan": lambda world, mass_g: 0.0,
    "latches": lambda world, mass_g: world.hold(mass_g, within_g=6),
}
STREAM_FAULTS = {
    "unsettled": after(2, lambda world, mass_g: mass_g and mass_g + world.time_s % 100),
    "noisy": lambda world, mass_g: mass_g + world.rng.gauss(0, 2),
    "stuck": lambda world, mass_g: 0.0,
}


@pytest.mark.parametrize("code", [*FAULTS, *STREAM_FAULTS])
def test_a_run_ends_rightly_after_the_remedy_for_its_scale(tmp_path, code):
    world = World(coins_g(TWO), (FAULTS | STREAM_FAULTS)[code], streams=code in STREAM_FAULTS)
    outcome = followed("run", RUN, world, code, tmp_path)
    assert (outcome.error, outcome.weights) == (None, TWO)


@pytest.mark.parametrize(
    ("code", "weights", "true_coins", "stated", "values"),
    [
        ("wrong-total", {3: 1, 20: 1, 30: 1}, {}, {"check_total": "true"}, {}),
        ("wrong-total", {3: 1}, {}, {}, {}),
        ("beyond-max-weight", {3: 4}, {}, {"coins.total": "unknown"}, {}),
        ("part-of-a-step", {3: 1.5}, {}, {"coins.total": "unknown", "coins.count": "8"}, {"step": "1.5 g"}),
        ("wrong-nominal", TWO, {"nominal_g": 5.33}, {}, {}),
        ("wrong-nominal", TWO, {"spread_g": 0.1}, {}, {}),
        ("wrong-spread", TWO, {"spread_g": 0.1}, {"coins.nominal": "5.27 g"}, {}),
        ("wrong-steps", {3: 3, 4: 3, 20: 3}, {}, {"coins.total": "unknown"}, {"max_weight": "3"}),
        ("wrong-nominal", TWO, {"nominal_g": 7.5}, {}, {}),
    ],
)
def test_a_run_ends_rightly_after_the_remedy_for_its_settings(tmp_path, code, weights, true_coins, stated, values):
    settings = apply_overrides(RUN, [Override(key, text, key) for key, text in stated.items()])
    outcome = followed("run", settings, World(coins_g(weights, **true_coins)), code, tmp_path, **values)
    assert (outcome.error, set(outcome.weights or ())) == (None, set(weights))


def test_a_run_that_an_untried_scale_stops_ends_on_one_that_shows_a_step(tmp_path):
    stated = {"coins.count": "12", "coins.nominal": "5 g", "coins.total": "1", "strategy": "nested"}
    settings = apply_overrides(RUN, [Override(key, text, key) for key, text in stated.items()])
    world = World(coins_g({4: 1}, nominal_g=5.0, count=12), lambda world, mass_g: 5 * round(mass_g / 5))
    outcome = followed("run", settings, world, "untried-scale", tmp_path)
    assert (outcome.error, outcome.weights, outcome.findings) == (None, {4: 1}, ())


def test_a_run_with_no_good_coin_to_compare_with_ends_once_it_has_its_total(tmp_path):
    weights = dict.fromkeys(range(1, 13), 1)
    settings = apply_overrides(RUN, [Override("coins.count", "12", ""), Override("coins.total", "unknown", "")])
    world = World(coins_g(weights, spread_g=0.005, count=12))
    outcome = followed("run", settings, world, "no-good-coin", tmp_path, total="12")
    assert (outcome.error, outcome.weights) == (None, weights)


ITEMS_G = [*normal_g(57, 7.5, 0.02), 6.9, 6.8, 7.0]


def sift_settings(**coins):
    limits = {"count": None, "total": None, "nominal": "7.5 g", "tolerance": "0.3 g", "direction": "light"}
    return Settings(coins=limits | coins, scale={"backend": "manual"})


@pytest.mark.parametrize(
    ("code", "world", "coins", "values"),
    [
        ("device-fault", {"fault": after(6, lambda world, mass_g: "no value")}, {}, {}),
        ("overload", {"fault": FAULTS["overload"]}, {}, {}),
        ("unsettled", {"fault": STREAM_FAULTS["unsettled"], "streams": True}, {}, {}),
        ("noisy", {"fault": STREAM_FAULTS["noisy"], "streams": True}, {}, {}),
        ("too-coarse", {"fault": lambda world, mass_g: 2 * round(mass_g / 2)}, {"nominal": "7.55 g"}, {}),
        ("sums-off", {"fault": lambda world, mass_g: mass_g and mass_g - 0.1}, {}, {}),
        ("zero-moved", {"fault": FAULTS["zero-moved"]}, {}, {}),
        ("scale-fails", {"fault": lambda world, mass_g: "no value" if world.loads % 3 == 0 else mass_g}, {}, {}),
        ("mix-ups", {"slips": Slips(mix_up=0.3)}, {}, {}),
        ("tally", {}, {"count": 61}, {}),
    ],
)
def test_a_sift_ends_rightly_after_the_remedy(tmp_path, code, world, coins, values):
    world = World(ITEMS_G, **world)
    outcome = followed("sift", sift_settings(**coins), world, code, tmp_path, **values)
    assert (outcome.error, outcome.count) == (None, 60)
    assert sorted(item.mass_g for item in world.jar.places["rejects"]) == [6.8, 6.9, 7.0]


def test_a_sift_whose_moves_were_never_made_ends_once_they_are(tmp_path):
    class IdleHands(World):
        def load(self, load):
            return Answer(on_pan=0) if self.fault else super().load(load)

    world = IdleHands(ITEMS_G, fault=lambda world, mass_g: mass_g)
    outcome = followed("sift", sift_settings(), world, "no-progress", tmp_path)
    assert (outcome.error, outcome.count, len(outcome.rejects)) == (None, 60, 3)


def test_a_sift_with_no_mass_to_learn_ends_with_the_classes_that_it_asks_for(tmp_path):
    world = World([2.5, 3.1, 5.0] * 12)
    settings = sift_settings(nominal="learn", tolerance="3%", direction="either")
    outcome = followed("sift", settings, world, "no-common-mass", tmp_path, nominal="2.5 g")
    assert (outcome.error, len(outcome.rejects)) == (None, 24)


def sort_settings(**coins):
    limits = {"count": 20, "total": None, "nominal": "7.5 g", "tolerance": "+-0.3 g"} | coins
    return Settings(coins=limits, scale={"backend": "hx711-sim"}, sim={"seed": 1, "jar": {"rejects": 2}})


def from_second(start_s, change):
    return lambda rig, sample: change(sample) if sample.time_s > start_s else sample


def overloaded_by_one_item(rig, sample):
    return sample._replace(fault="overload") if rig.hands.table.pan else sample


def tipped_out_with_a_stranger(rig, sample):
    """It lay on the pan from the start."""
    return sample if rig.hands.table.cups["good"] else sample._replace(value=sample.value + 90_000)


def shaken(sample, counts):
    return sample._replace(value=sample.value + round(counts * math.sin(7 * sample.time_s)))


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("device-fault", from_second(8, lambda sample: sample._replace(fault="no value"))),
        ("no-progress", overloaded_by_one_item),
        ("unweighed-items", tipped_out_with_a_stranger),
        ("unsettled", from_second(8, lambda sample: shaken(sample, 50_000))),
        (
            "too-coarse",
            lambda rig, sample: sample._replace(value=sample.value + random.Random(sample.time_s).gauss(0, 1500)),
        ),
    ],
)
def test_a_sort_ends_rightly_after_the_remedy(tmp_path, code, fault):
    outcome = followed("sort", sort_settings(), SortWorld(fault), code, tmp_path)
    assert (outcome.error, outcome.counts) == (None, {"good": 18, "rejects": 2})


def test_a_sort_with_no_mass_to_learn_ends_with_the_one_that_it_asks_for(tmp_path):
    settings = sort_settings(nominal="learn", count=30)
    spread_out = apply_overrides(
        settings, [Override("sim.jar.spread", "2 g", ""), Override("sim.jar.mean", "7.5 g", "")]
    )
    outcome = followed("sort", spread_out, SortWorld(), "no-common-mass", tmp_path, nominal="7.5 g")
    assert (outcome.error, outcome.count) == (None, 30)


def test_the_command_that_the_terminal_prints_follows_the_remedy(tmp_path):
    def bowed(load):
        mass_g = float(dial(TWO)(load)["reading"].split()[0])
        return {"reading": f"{FAULTS['not-linear'](None, mass_g):.3f}"}

    flags = ("--scale", "manual", "--coins", "32", "--strategy", "balanced", "--spread", "5mg")
    failed = drive(["run", *flags], bowed, tmp_path)
    assert failed.result["code"] == "not-linear"
    command = shlex.split(failed.stderr.rpartition("To go on from here: coinscale ")[2])
    assert drive(command, bowed, tmp_path).result["weights"] == {"3": 1, "20": 1}
