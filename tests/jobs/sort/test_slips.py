"""Sorts in virtual time, judged by where the items truly end."""

import random
from dataclasses import replace

import pytest

from benchmarks.sort import real_worlds
from benchmarks.sort_jobs import careless_world
from benchmarks.sort_trials import World, judged, normal_g, real_masses_g, rig_of, trial
from controller import api
from controller.jobs.sort.simulation import SortingScale
from sim.load_cell import CellSpec
from sim.sorting.hands import Habits
from sim.sorting.rig import Smoothing
from tests.jobs.sort.robot import Robot

EUROS = {"nominal": "7.5 g", "tolerance": "0.3 g"}
PACKS = {"min": "11.4 g", "max": "12.6 g"}
CENTS = {"classes": {"copper": 3.1, "zinc": 2.5}}


def euros_g(count=12):
    masses_g = normal_g(random.Random(count), count, 7.52, 0.03)
    masses_g[5:7] = 7.0, 8.0
    return masses_g


def sorted_right(world):
    turns = []
    ended = trial(world, turns=turns)
    assert (ended.outcome.status, ended.misplaced, ended.is_count_right) == ("solved", [], True)
    return ended, [turn for _, turn in turns]


def advice_of(turns):
    return " ".join(each.advice or "" for turn in turns for each in turn.instructions)


@pytest.mark.parametrize("take_away", [False, True])
@pytest.mark.parametrize(
    "scale",
    [
        {},
        {"cell": CellSpec(sample_rate_hz=80.0)},
        {"smoothing": Smoothing(average_s=1.6), "digit_g": 0.01},
        {"smoothing": Smoothing(time_constant_s=0.4), "digit_g": 0.01},
        {"smoothing": Smoothing(average_s=1.0, refresh_s=0.5), "digit_g": 0.01},
    ],
    ids=["10 Hz", "80 Hz", "average", "tail", "stairs"],
)
def test_each_item_is_weighed_once_and_rightly_whatever_the_filter(scale, take_away):
    masses_g = euros_g()
    ended, turns = sorted_right(World(masses_g, EUROS, take_away=take_away, **scale))
    assert ended.outcome.counts == {"good": 10, "rejects": 2}
    readings_g = sorted(item.mass_g for turn in turns for item in turn.placed)
    assert readings_g == pytest.approx(sorted(masses_g), abs=0.15)


@pytest.mark.parametrize("take_away", [False, True])
def test_a_slow_tail_that_a_coarse_display_shows_as_flat_is_waited_out(take_away):
    world = World([2.5, 3.02, 2.46, 3.05] * 4, CENTS, take_away=take_away, digit_g=0.1)
    ended, _ = sorted_right(replace(world, smoothing=Smoothing(time_constant_s=0.8)))
    assert ended.hands.lifts < 20


def test_bins_that_are_far_finer_than_an_item_are_read_to_the_digit():
    masses_g = normal_g(random.Random(1), 20, 9.27, 0.012)
    world = World(
        masses_g,
        {"bins": "13 mg"},
        take_away=True,
        cell=CellSpec(capacity_g=200.0, noise_counts=3.0, wander_counts=1.0, creep=0.0),
    )
    _, turns = sorted_right(replace(world, smoothing=Smoothing(time_constant_s=0.5), digit_g=0.001))
    readings_g = sorted(item.mass_g for turn in turns for item in turn.placed)
    assert readings_g == pytest.approx(sorted(masses_g), abs=0.003)


@pytest.mark.parametrize("protocol", ["native", "mt-sics", "kern", "ohaus", "lines", "openscale", "indicator"])
def test_it_works_through_the_serial_backend(protocol):
    sorted_right(World(euros_g(8), EUROS, protocol=protocol))


def test_an_overload_teaches_it_the_capacity():
    ended, turns = sorted_right(World(euros_g(30), EUROS, cell=CellSpec(capacity_g=80.0), protocol="mt-sics"))
    assert [turn.capacity_g for turn in turns if turn.capacity_g] == [pytest.approx(75, abs=1)]
    assert ended.hands.tips >= 3


@pytest.mark.parametrize("slip", ["finger", "gentle", "rolls_off", "two_at_once", "one_more", "wrong_one"])
def test_no_slip_of_the_hands_misplaces_an_item(slip):
    for seed in range(3):
        sorted_right(World(euros_g(), EUROS, Habits(**{slip: 0.3}), seed=seed))


@pytest.mark.parametrize("take_away", [False, True])
def test_hands_that_hold_every_item_for_a_moment_have_few_weighed_twice(take_away):
    masses_g = normal_g(random.Random(1), 30, 7.52, 0.03)
    ended, turns = sorted_right(World(masses_g, EUROS, Habits(gentle=1.0), take_away=take_away))
    assert sum(each.to == "batch" for turn in turns for each in turn.instructions) <= 6
    assert ended.outcome.mean_g == pytest.approx(7.52, abs=0.03)


def test_a_scale_need_not_name_its_digit():
    world = World(euros_g(), EUROS)
    rig = rig_of(world)
    ended = judged(world, rig, api.sort(world.settings(), SortingScale(rig, api.ScaleInfo("unrounded")), Robot(rig)))
    assert (ended.outcome.error, ended.is_wrong, ended.outcome.count) == (None, False, 12)


def test_hands_that_take_no_time_are_not_thought_to_have_let_an_item_roll_off(monkeypatch):
    monkeypatch.setattr("sim.sorting.hands.REACTION_S", 0.0)
    monkeypatch.setattr("sim.sorting.hands.MOVE_S", 0.01)
    ended, _ = sorted_right(World(euros_g(), EUROS, cell=CellSpec(sample_rate_hz=80.0)))
    assert ended.hands.drops == 12


def test_a_lift_that_is_long_in_coming_is_not_asked_for_twice(monkeypatch):
    monkeypatch.setattr("sim.sorting.hands.REACTION_S", 15.0)
    _, turns = sorted_right(World(euros_g()[:6], EUROS))
    assert sum(each.do == "lift" for turn in turns for each in turn.instructions) == 1


def test_a_wrong_lift_costs_only_that_lift():
    ended, turns = sorted_right(World(euros_g(), EUROS, Habits(wrong_one=0.5), seed=1))
    assert ended.hands.lifts > 2
    assert ended.hands.drops == 12
    assert "still on the pan" in advice_of(turns)


def test_a_wrong_lift_among_classes_is_weighed_again_since_a_sleeve_would_look_the_same():
    ended, turns = sorted_right(World([2.5, 2.5, 2.5, 2.5, 3.1], CENTS, Habits(wrong_one=0.5), seed=3))
    assert "still on the pan" in advice_of(turns)
    assert ended.hands.drops > 5
    assert ended.hands.tips == 1


def test_a_double_pack_is_not_cleared_by_lifting_two_good_ones():
    masses_g = [*normal_g(random.Random(1), 10, 12.0, 0.01), 24.0, 12.0]
    for seed in range(3):
        ended, _ = sorted_right(World(masses_g, PACKS, Habits(wrong_one=0.9), seed=seed))
        assert ended.outcome.counts == {"good": 11, "rejects": 1}


def test_an_empty_pack_is_a_reject_in_both_ways():
    masses_g = [12.0, 12.1, 0.8, 11.9, 24.0, 12.0]
    for take_away in (False, True):
        ended, _ = sorted_right(World(masses_g, PACKS, take_away=take_away))
        assert ended.outcome.counts == {"good": 4, "rejects": 2}


def test_hands_that_are_too_quick_are_told_so_and_still_finish():
    world = World(euros_g(), EUROS, Habits(rhythm_s=(0.6, 0.7)), smoothing=Smoothing(average_s=1.6), digit_g=0.01)
    assert "too fast for this scale" in advice_of(sorted_right(world)[1])


def test_a_handful_is_never_taken_for_the_nominal_mass():
    learned = {"nominal": "learn", "tolerance": "4%"}
    world = World(euros_g(), learned, Habits(rhythm_s=(0.5, 0.6)), smoothing=Smoothing(0.0, 0.3), digit_g=0.01)
    assert sorted_right(world)[0].outcome.limits.nominal_g == pytest.approx(7.52, abs=0.05)


def test_the_commonest_class_stays_on_the_pan_even_if_another_comes_first():
    ended, _ = sorted_right(World([3.1, *[2.5] * 30], CENTS))
    assert ended.hands.lifts < 8


def test_two_light_items_that_can_pass_for_a_heavy_one_are_warned_of_unless_the_count_rules_it_out():
    coins = {"classes": {"cent": 2.5, "nickel": 5.0}}
    world = World([2.5, 5.0, 2.5], coins, take_away=True)
    assert "pass for one of nickel" in " ".join(sorted_right(world)[0].outcome.warnings)
    assert sorted_right(replace(world, coins={**coins, "count": 3}))[0].outcome.warnings == ()


def test_a_nominal_mass_is_learned_on_a_pan_that_holds_one_item():
    world = World(euros_g(), {"nominal": "learn", "tolerance": "4%"}, scale={"max_on_pan": 1})
    assert sorted_right(world)[0].outcome.counts == {"good": 10, "rejects": 2}


@pytest.mark.parametrize("seed", [466, 1091, 4522])
def test_a_finger_that_leaves_a_slow_scale_is_not_answered_as_a_lift(seed):
    sorted_right(careless_world(seed))


@pytest.mark.parametrize("seed", [706, 902, 985, 2239, 3565, 3781, 4490])
def test_a_lift_that_is_still_owed_does_not_put_the_verdicts_out_of_step(seed):
    sorted_right(careless_world(seed))


def test_two_landings_that_overlap_on_a_slow_display_are_not_taken_for_one():
    sorted_right(careless_world(8636))


def test_careless_hands_and_passing_faults():
    for seed in range(20):
        world = careless_world(seed)
        sorted_right(replace(world, faults=[kind for kind in world.faults if kind not in ("hand", "zero-jump")]))


def test_real_eggs_and_tablets():
    eggs_g, tablets_g = real_masses_g("eggs"), real_masses_g("tablets")
    if eggs_g is None or tablets_g is None:
        pytest.skip("no real batches: set COINSCALE_BATCHES to their folder")
    for world in real_worlds(eggs_g, tablets_g).values():
        sorted_right(world)
