"""Sifts of real masses, judged by where the hands really put each item."""

import random
from dataclasses import replace

import pytest

from benchmarks.sift_misses import faulty_trial
from benchmarks.sift_trials import DialHands, dial_settings, sift_by_dial, sift_on_rig
from controller.base.errors import UsageError
from controller.base.messages import Message
from controller.config.settings import Settings
from controller.jobs.sift.procedure.preparation import prepare_sift
from controller.scales.manual import MANUAL
from sim.faults import FAULT_KINDS, SCALE_FAULTS
from sim.jar import Slips
from tests.support.jars import euros, with_scale

LIGHT = dial_settings(7.5, 0.5, "light")


def sifted(masses_g, settings=LIGHT, hands=None):
    hands = hands or DialHands(masses_g, 1)
    return sift_by_dial(settings, hands), hands


def assert_right(trial, count):
    assert (trial.outcome.error, trial.missed, trial.wronged, trial.outcome.count) == (None, 0, 0, count)


def findings(hands):
    return [each.step.finding for each in hands.weighings if each.step.finding]


def test_every_reject_is_measured_alone_and_the_last_load_is_the_empty_pan():
    trial, hands = sifted(euros(150, [6.1, 6.9, 6.5]))
    assert sorted(each.mass_g for each in trial.outcome.rejects) == [6.1, 6.5, 6.9]
    assert (hands.loads[-1].purpose, hands.jar.places["pan"]) == ("zero", [])
    assert (trial.outcome.mean_g, trial.outcome.spread_g) == pytest.approx((7.521, 0.034), abs=0.012)


@pytest.mark.parametrize("count", [0, 1, 2, 5])
def test_a_tiny_batch(count):
    assert_right(sifted(euros(count))[0], count)


def test_the_limit_itself_is_a_reject_and_the_next_digit_is_good():
    trial, _ = sifted(euros(40, [7.0, 7.01]))
    assert [each.mass_g for each in trial.outcome.rejects] == [7.0]


def test_a_ragged_batch_goes_one_by_one():
    trial, _ = sifted(euros(100, [6.6], spread_g=0.16))
    assert_right(trial, 100)
    assert 90 <= trial.outcome.loads <= 120


def test_items_that_are_all_alike_are_sifted_with_a_warning():
    trial, _ = sifted([5.0] * 150 + [4.0] * 5 + [5.0] * 145, dial_settings(5, 0.5, "light"))
    assert_right(trial, 300)
    assert trial.outcome.loads < 90
    assert "read exactly 5 g" in trial.outcome.warnings[0]


def test_rejects_that_weigh_as_one_item_too_few_are_not_rounded_away():
    masses_g = [random.Random(index).gauss(12, 0.02) for index in range(200)]
    masses_g[120:123] = [8.0] * 3
    trial, hands = sifted(masses_g, dial_settings(12, 1.2, "light"), DialHands(masses_g, 1, stirred=False))
    assert_right(trial, 200)
    assert "count" in findings(hands)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("slips", "rejects_g"), [(Slips(miscount=0.1), [6.9] * 4), (None, [0.0, 0.0, 0.0, 6.9])])
def test_miscounts_and_empty_packs_are_told_apart(slips, rejects_g, seed):
    masses_g = euros(150, rejects_g, seed)
    assert_right(sifted(masses_g, hands=DialHands(masses_g, seed, slips))[0], 150)


class OneWrongCup(DialHands):
    """The nth tip of `source` goes into `target`, whatever was asked."""

    def __init__(self, masses_g, source, target, nth):
        super().__init__(masses_g, 1)
        self.slip, self.left = (source, target), nth

    def load(self, load):
        moves = list(load.loose.moves)
        for index, move in enumerate(moves):
            if move.source == self.slip[0] and move.target not in ("pan", self.slip[1]) and load.purpose != "zero":
                self.left -= 1
                moves[index] = move._replace(target=self.slip[1]) if self.left == 0 else move
        return super().load(replace(load, loose=load.loose._replace(moves=moves)))


@pytest.mark.parametrize("target", ["good", "rejects", "cup A", "cup D"])
def test_any_one_tip_into_a_wrong_cup_is_put_right(target):
    masses_g, said = euros(50, [6.6, 6.9]), []
    for nth in range(1, 24, 2):
        trial, hands = sifted(masses_g, hands=OneWrongCup(masses_g, "pan", target, nth))
        assert_right(trial, 50)
        said += [load.advice for load in hands.loads if load.advice]
    assert any("a cup was mixed up" in advice for advice in said)


@pytest.mark.parametrize("most", [1, 2, 5])
def test_no_load_exceeds_the_pan(most):
    trial, hands = sifted(euros(40, [6.5] * 7), with_scale(LIGHT, max_on_pan=most))
    assert_right(trial, 40)
    assert max(load.items for load in hands.loads) == most


@pytest.mark.parametrize("loose", [True, False])
@pytest.mark.parametrize("fault", FAULT_KINDS)
def test_a_passing_fault_is_overcome(fault, loose):
    coins = {"count": 80, "loose": loose, "nominal_g": 7.5, "tolerance_g": 0.5, "direction": "light"}
    settings = Settings(coins=coins, scale={"backend": "hx711-sim"}, sim={"seed": 3, "faults": [fault]})
    assert_right(sift_on_rig(settings, euros(80, [6.7, 6.9]), error_g=0.05), 80)


def test_a_lasting_fault_gives_no_wrong_answer_and_a_harmless_one_no_refusal():
    trials = {(fault, seed): faulty_trial(fault, seed) for fault in SCALE_FAULTS for seed in range(2)}
    assert [case for case, each in trials.items() if each.wrong] == []
    assert all(each.solved or "scale" in each.outcome.error for each in trials.values())
    assert 0.2 < sum(each.solved for each in trials.values()) / len(trials) < 0.9


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (Settings(), "need limits"),
        (dial_settings(7.5, 0.5, "light", spread_g=0.6), "inside the spread of 0.6 g"),
        (dial_settings(7.5, 0.5, "light", loose=False), "need their count"),
        (dial_settings(0.4, 0.5, "light"), "not below the nominal mass"),
        (with_scale(LIGHT, resolution_g=0.5), "cannot resolve a tolerance of 0.5 g"),
        (with_scale(LIGHT, capacity_g=5), "exceeds the capacity"),
    ],
)
def test_an_impossible_job_is_refused_before_any_load(settings, cause):
    with pytest.raises(UsageError, match=cause):
        prepare_sift(settings, MANUAL)


@pytest.mark.parametrize("seed", [37, 74])
def test_a_display_that_stays_in_its_coarse_range_rejects_no_good_item(seed):
    assert_right(faulty_trial("coarse-range", seed), 200)


def test_a_display_that_snaps_single_items_onto_a_limit_is_refused():
    assert Message.of(faulty_trial("snap", 7).outcome.error).code in ("round-figures", "sums-off")


@pytest.mark.parametrize("seed", [4, 10])
def test_a_scale_that_bends_only_under_loads_heavier_than_any_pile_is_not_refused(seed):
    assert_right(faulty_trial("bow", seed), 200)
