"""One mishap at a chosen moment of a sort: a sleeve, a jump of the zero, or an item that rolls off."""

import random
from dataclasses import replace

import pytest

from benchmarks.sort_trials import World, judged, normal_g, rig_of, scale_of, trial, trial_on
from controller import api
from sim.load_cell import CellSpec
from sim.sorting.hands import Habits, Told
from tests.jobs.sort.robot import Robot

EUROS = World(normal_g(random.Random(1), 16, 7.5, 0.03), {"nominal": "7.5 g", "tolerance": "0.3 g"})
CENTS = World([2.5, 2.5, 3.1, 2.5] * 4, {"classes": {"copper": 3.1, "zinc": 2.5}})
GRADES = {"classes": {"S": (8.0, 10.6), "M": (10.6, 12.6), "L": (12.6, 14.6)}}
EGGS = World([11.0, 11.4, 12.0, 11.7, 12.55, 11.2, 10.2, 12.2, 13.0, 11.5], GRADES)


def away(world):
    return replace(world, take_away=True)


def rig_with(world, move, nth, after_s, mishap):
    """`mishap(rig)` strikes so long after the hands' nth move of that kind, which is `drops` or `lifts`."""
    rig = rig_of(world)
    next_counts, due_s = rig.next_counts, []

    def next_counts_with_the_mishap():
        if not due_s and getattr(rig.hands, move) == nth:
            due_s.append(rig.now_s + after_s)
        if due_s and due_s[-1] <= rig.now_s + 1e-6:
            due_s.append(float("inf"))
            mishap(rig)
        return next_counts()

    rig.next_counts = next_counts_with_the_mishap
    return rig


def ending(world, *mishap, log=None):
    return trial_on(rig_with(world, *mishap), world, log)


def jump(by_g):
    return lambda rig: rig.cell.shift_zero(by_g)


def sleeve(force_g, for_s):
    return lambda rig: rig.cell.press(force_g, rig.now_s + for_s)


def assert_right(ended):
    assert (ended.outcome.error, ended.misplaced, ended.is_count_right) == (None, [], True)
    assert ended.outcome.warnings == ()


@pytest.mark.parametrize("mishap", [jump(0.5), jump(-0.5), sleeve(0.5, 1.7)], ids=["up", "down", "sleeve"])
def test_a_good_item_that_is_read_as_a_reject_is_weighed_again(mishap):
    assert_right(ending(away(EUROS), "lifts", 9, 0.0, mishap))


@pytest.mark.parametrize("world", [EGGS, away(EGGS)], ids=["on", "away"])
def test_a_jump_just_after_an_item_has_come_to_rest_is_no_part_of_it(world):
    move, nth, by_g = ("lifts", 6, -0.8) if world.take_away else ("drops", 7, 0.8)
    assert_right(ending(world, move, nth, 0.6, jump(by_g)))


def test_a_finger_that_was_weighed_with_an_item_is_taken_off_its_mass_when_it_leaves():
    world = replace(EUROS, habits=Habits(rhythm_s=(2.5, 2.5)))
    ended = ending(world, "drops", 8, 0.0, lambda rig: rig.cell.press(0.15, rig.now_s + 1.2, tremble=0.0))
    assert_right(ended)
    assert (ended.hands.drops, ended.hands.lifts) == (16, 0)
    assert ended.outcome.spread_g < 0.04


def test_a_sleeve_that_trembles_is_not_weighed_with_an_item():
    world = replace(away(EGGS), cell=CellSpec(sample_rate_hz=80.0))
    for nth in range(1, 9):
        assert_right(ending(world, "lifts", nth, 0.0, sleeve(2.5, 1.7)))


@pytest.mark.parametrize(("world", "move", "by_g"), [(CENTS, "drops", -0.6), (away(CENTS), "lifts", -0.6)])
def test_a_jump_that_makes_one_kind_look_like_the_other_stops_the_job(world, move, by_g):
    ended = ending(world, move, 7, 0.0, jump(by_g))
    assert (ended.outcome.status, ended.outcome.error.code) == ("unfinished", "zero-jumped")
    ((cup, _),) = ended.misplaced
    assert cup in ended.outcome.error.remedies[0].words


def test_that_job_can_be_resumed_and_then_ends_with_the_warning(tmp_path):
    world, log = replace(away(CENTS), scale={"max_on_pan": 8}), tmp_path / "sort.jsonl"
    rig = rig_with(world, "lifts", 3, 0.0, jump(-0.6))
    assert trial_on(rig, world, log).outcome.count == 8
    ended = judged(world, rig, api.resume(log, scale_of(world, rig)[0], Robot(rig)))
    assert (ended.outcome.status, ended.outcome.count) == ("solved", 16)
    assert "does not belong in copper" in " ".join(ended.outcome.warnings)
    assert api.replay(log) == ended.outcome


@pytest.mark.parametrize("take_away", [False, True])
@pytest.mark.parametrize("drift_g_per_s", [0.01, -0.01])
def test_a_zero_that_drifts_as_far_is_told_from_one_that_jumps(drift_g_per_s, take_away):
    masses_g = normal_g(random.Random(1), 40, 11.8, 1.0)
    assert_right(trial(World(masses_g, GRADES, take_away=take_away, cell=CellSpec(drift_g_per_s=drift_g_per_s))))


def test_a_restart_that_voids_the_check_of_a_panful_is_reported():
    ended = trial(replace(away(EUROS), faults=["restart"], seed=2))
    assert (ended.is_solved, ended.is_wrong) == (True, False)
    assert "the scale restarted" in " ".join(ended.outcome.warnings)


def test_a_hand_that_leans_on_the_pan_during_the_pour_does_not_hide_it():
    world = away(World([12.0] * 21, GRADES))
    rig = rig_with(world, "drops", 0, 2.4, sleeve(40.0, 3.9))
    assert_right(trial_on(rig, world))


def test_a_double_pack_that_lands_after_another_has_rolled_off_is_not_taken_for_their_difference():
    masses_g = [*normal_g(random.Random(1), 9, 12.0, 0.05), 24.0, 12.0]
    world = World(masses_g, {"min": "11.4 g", "max": "12.6 g"}, Habits(rhythm_s=(1.3, 1.3), bounce=0.0))
    ended = ending(world, "drops", 9, 0.7, lambda rig: rig.hands.table.roll_off(rig.now_s))
    assert_right(ended)
    assert ended.outcome.counts == {"good": 10, "rejects": 1}


def test_hands_that_are_asked_for_one_item_drop_no_second_at_the_tick():
    hands = rig_of(EUROS).hands
    hands.tell(Told("drop", most=1), 0.0)
    hands.tick(1.0)
    hands.advance(5.0)
    assert len(hands.table.pan) == 1
