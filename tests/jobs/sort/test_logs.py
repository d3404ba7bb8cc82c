"""Replay and resume of a sort, its Python interface, and its reading of real steps."""

import json

import pytest

from benchmarks.sort_trials import World, judged, rig_of, scale_of
from controller import api
from controller.jobs.sort.procedure.pan_reader import PanReader
from controller.jobs.sort.procedure.scale_traits import ScaleTraits
from controller.measuring.instrument import instrument_of
from controller.runlog.chain import hash_of
from tests.jobs.sort.robot import KilledError, Robot

MASSES_G = [7.5, 7.0, 7.52, 7.49, 8.1]
EUROS = {"nominal": "7.5 g", "tolerance": "0.3 g"}


def begin(world, log, **robot):
    rig = rig_of(world)
    scale, calibration = scale_of(world, rig)
    operator = Robot(rig, **robot)
    try:
        return rig, scale, operator, api.sort(world.settings(), scale, operator, log=log, calibration=calibration)
    except KilledError:
        return rig, scale, operator, None


@pytest.mark.parametrize("hears_first", [False, True])
@pytest.mark.parametrize("take_away", [False, True])
def test_killed_at_any_turn_it_resumes_and_counts_nothing_twice(tmp_path, take_away, hears_first):
    world = World(MASSES_G, EUROS, take_away=take_away, scale={"max_on_pan": 3})
    turns = begin(world, None)[2].loads
    for killed_at in range(1, turns + 1):
        log = tmp_path / f"{killed_at}.jsonl"
        rig, scale, _, outcome = begin(world, log, killed_at=killed_at, hears_first=hears_first)
        assert outcome is None
        for _ in range(50):
            scale.read()
        rig.hands.says_finish()
        ended = judged(world, rig, api.resume(log, scale, Robot(rig)))
        assert (ended.is_solved, ended.is_wrong, ended.outcome.count) == (True, False, 5), killed_at
    assert api.replay(log) == ended.outcome


class Tared(api.Scale):
    """A sketch that takes whatever lies on its pan for zero when its port opens."""

    def __init__(self, scale):
        self.scale = scale
        self.zero_g = [scale.read().value for _ in range(50)][-1]

    @property
    def info(self):
        return self.scale.info

    def read(self):
        sample = self.scale.read()
        return sample._replace(value=round(sample.value - self.zero_g, 2))


class Absent(Robot):
    """It follows no instruction, and stops when it is told to drop."""

    def __init__(self, rig):
        super().__init__(rig)
        self.advice = []

    def load(self, load):
        self.advice += [each.advice for each in load.instructions if each.advice]
        if any(each.do == "drop" for each in load.instructions):
            return api.Reply.STOP
        return api.Reply.LOADED


def test_a_sketch_that_tares_at_each_resume_loses_nothing(tmp_path):
    world, log = World([7.5] * 10, EUROS, digit_g=0.01), tmp_path / "sort.jsonl"
    rig, scale, _, _ = begin(world, log, killed_at=7)
    for killed_at in (9, 2):
        with pytest.raises(KilledError):
            api.resume(log, Tared(scale), Robot(rig, killed_at, hears_first=True))
    ended = judged(world, rig, api.resume(log, Tared(scale), Robot(rig)))
    assert (ended.is_solved, ended.is_wrong, ended.outcome.count) == (True, False, 10)


def test_a_loaded_pan_that_reads_zero_is_not_silently_taken_for_empty(tmp_path):
    log = tmp_path / "sort.jsonl"
    rig, scale, _, _ = begin(World([7.5] * 10, EUROS, digit_g=0.01), log, killed_at=7)
    operator = Absent(rig)
    outcome = api.resume(log, Tared(scale), operator)
    assert "tap it" in " ".join(operator.advice)
    assert "nothing was seen to leave it" in " ".join(outcome.warnings)


def test_the_slow_rise_of_a_light_item_is_not_learned_as_noise():
    device = api.ScaleInfo("sketch", resolution_g=0.1)
    traits = ScaleTraits(instrument_of(api.ScaleSettings(), device, None, 2.0, 2.0), 2.0)
    traits.item_g, reader = 50.0, PanReader(traits)
    for index in range(800):
        packs, since = divmod(index, 80)
        reader.add(index / 10, round(2.0 * (packs + max(0, since - 64) / 16), 1))
    assert traits.sigma_g < 0.005


def test_replay_finds_a_mass_that_its_samples_do_not_give(tmp_path):
    log = tmp_path / "sort.jsonl"
    begin(World(MASSES_G, EUROS), log)
    records = [json.loads(line) for line in log.read_text().splitlines()]
    next(record for record in records if record.get("weighed"))["weighed"][0]["mass_g"] += 0.01
    for before, record in zip([{"hash": ""}, *records], records, strict=False):
        record["prev"] = before["hash"]
        record["hash"] = hash_of(record)
    log.write_text("".join(json.dumps(record) + "\n" for record in records))
    with pytest.raises(api.ContradictionError, match="differs on replay"):
        api.replay(log)


def test_a_count_that_was_never_stated_is_unknown():
    world = World([7.5] * 10, EUROS, take_away=True, scale={"max_on_pan": 8})
    rig = rig_of(world)
    scale, calibration = scale_of(world, rig)
    settings = api.Settings(coins=api.CoinSettings(min_g=7.0), take_away=True, scale=api.ScaleSettings(max_on_pan=8))
    assert api.sort(settings, scale, Robot(rig), calibration=calibration).count == 10


def test_a_typed_scale_takes_one_reading_for_each_item_and_one_can_be_undone(coinscale):
    answers = [{"reading": "57"}, {"reading": "17"}, {"action": "back"}, {"reading": "47"}, {"action": "finish"}]
    arguments = ("--scale", "manual", "--min", "48g", "--operator", "jsonl", "--log", "typed.jsonl")
    done = coinscale("sort", *arguments, stdin="".join(json.dumps(answer) + "\n" for answer in answers))
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert [event["to"] for event in events if event.get("do") == "tip"] == ["good", "rejects", "rejects"]
    assert {"event": "void", "numbers": [2]} in events
    assert (events[-1]["status"], events[-1]["counts"]) == ("solved", {"good": 1, "rejects": 1})
    assert json.loads(coinscale("replay", "typed.jsonl", "--json").stdout) == events[-1]
    assert "check this one with a known mass" in events[-1]["blind_spot"]


def test_real_steps_are_read_early_and_within_their_errors(recordings):
    """A load of about 1 kg is put on twice and taken off twice, with much tapping between."""
    lines = (recordings / "hornbill_two_steps_10sps.txt").read_text().splitlines()[5:]
    values_g = [(int(line) + 423_580) / -226.42 for line in lines]
    device = api.ScaleInfo("hornbill", unit="counts", lag_s=1.0)
    traits = ScaleTraits(instrument_of(api.ScaleSettings(), device, None, 50.0, 50.0), 50.0)
    traits.item_g = 1000.0
    traits.learn_noise(values_g[2:9])
    reader, named = PanReader(traits), {}
    for index, value_g in enumerate(values_g):
        reader.add(index / 10, value_g)
        if (level := reader.level) and level.error_g < 30:
            named.setdefault(level, (level.gross_g, level.error_g))
    plateaus_g = (0, 1003, 1988, 1001)
    found = [(gross_g, error_g, min(plateaus_g, key=lambda g: abs(g - gross_g))) for gross_g, error_g in named.values()]
    assert {true_g for _, _, true_g in found} == set(plateaus_g)
    assert [each for each in found if abs(each[0] - each[2]) > each[1] + 3] == []
