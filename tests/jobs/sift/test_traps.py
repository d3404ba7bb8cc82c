"""Batches, hands and dials that a single check does not catch."""

import math
import random

import pytest

from benchmarks import sift_misses
from benchmarks.sift_trials import DialHands, dial_settings, sift_by_dial
from controller import api
from controller.runlog import writer
from controller.scales.manual import ManualScale
from tests.support.jars import euros
from tests.support.sifting import Typist, UntypedScale, typed_settings

LIGHT = dial_settings(7.5, 0.5, "light")
LIGHT_LIMITS = {"nominal_g": 7.5, "tolerance_g": 0.5, "direction": "light"}


class Dial(DialHands):
    def __init__(self, masses_g, seed, response):
        super().__init__(masses_g, seed)
        self.response = response

    def shown_g(self, mass_g):
        return super().shown_g(self.response(mass_g))


def snapping(mass_g):
    return 10 * round(mass_g / 10) if abs(math.remainder(mass_g, 10)) < 0.65 else mass_g


@pytest.mark.parametrize(
    "response",
    [snapping, lambda mass_g: round(mass_g) if mass_g > 20 else mass_g],
    ids=["snaps", "coarsens among the usual piles"],
)
def test_round_readings_hide_no_reject_and_the_cups_are_not_blamed(response):
    trials = [sift_by_dial(LIGHT, Dial(euros(100, [6.95] * 2, seed, 7.5), seed, response)) for seed in range(5)]
    assert [seed for seed, each in enumerate(trials) if each.wrong] == []
    assert all(each.solved or each.outcome.status == "unfinished" for each in trials)
    assert sum(each.solved for each in trials) >= 2


@pytest.mark.parametrize("above_g", range(20, 100, 15))
def test_a_step_in_the_response_is_found_at_whatever_load_it_begins(above_g):
    hands = Dial(euros(150, [6.95] * 6, above_g), above_g, lambda mass_g: mass_g + 0.45 * (mass_g > above_g))
    assert "readings do not add up" in sift_by_dial(LIGHT, hands).outcome.error


@pytest.mark.parametrize("offset_g", [0.4, 0.65])
@pytest.mark.parametrize("direction", ["light", "heavy"])
def test_an_offset_is_blamed_on_the_scale_and_not_on_the_batch(direction, offset_g):
    hands = Dial(euros(100), 1, lambda mass_g: max(0, mass_g - offset_g))
    assert "readings do not add up" in sift_by_dial(dial_settings(7.5, 0.5, direction), hands).outcome.error


def test_a_dial_that_wavers_by_a_digit_or_two_is_not_blamed():
    rng, settings = random.Random(1), dial_settings(7.5, 0.5, "either")
    dials = (Dial(euros(40, [6.7], seed), seed, lambda mass_g: rng.gauss(mass_g, 0.015)) for seed in range(4))
    assert {sift_by_dial(settings, hands).outcome.error for hands in dials} == {None}


def test_a_zero_that_jumps_as_the_batch_runs_out_is_no_stuck_scale():
    hands = Dial([], 1, lambda mass_g: mass_g + 0.6 * (len(hands.loads) > 1))
    assert api.sift(LIGHT, ManualScale(), hands).error is None


def test_rejects_that_weigh_like_a_miscount_are_warned_of_where_no_count_was_stated():
    trial = sift_by_dial(LIGHT, DialHands(euros(100, [0.0] * 3), 1))
    assert (trial.solved, trial.wrong) == (True, False)
    assert "weigh like a miscount" in trial.outcome.warnings[0]


def test_a_resume_does_not_take_an_item_and_an_empty_pack_for_the_item_before(tmp_path, monkeypatch):
    class KilledOnce(DialHands):
        killed = False

        def load(self, load):
            before_g = self.jar.pan_g
            answer = super().load(load)
            if not self.killed and load.task.role == "pour" and before_g == self.jar.pan_g:
                self.killed = True
                raise KeyboardInterrupt
            return answer

    monkeypatch.setattr(writer, "sync", lambda descriptor: None)
    killed = 0
    for seed in range(15):
        log, hands = tmp_path / f"{seed}.jsonl", KilledOnce(euros(60, [0.0], seed, 7.52, 0), seed)
        api.sift(LIGHT, ManualScale(), hands, log=log)
        assert api.resume(log, ManualScale(), hands).count == 60
        killed += hands.killed
    assert killed


def test_good_items_that_snap_to_a_figure_beyond_their_limit_are_not_rejected_in_silence():
    hands = Dial(euros(150, [6.95] * 6, 4), 4, lambda mass_g: 8.0 if 7.53 < mass_g < 8.4 else mass_g)
    assert not sift_by_dial(LIGHT, hands).solved


def test_items_that_were_weighed_alone_are_spared_a_further_pass():
    falling_g = [7.8 - 0.002 * number for number in range(150)] + [7.5 - 0.004 * number for number in range(80)]
    person = Typist(falling_g, stirred=False)
    outcome = person.sift(typed_settings(min_g=7.25))
    person.assert_right()
    assert person.loads[-1].task.pass_number > 1
    assert outcome.loads < 1.4 * len(falling_g)


def test_a_display_that_turns_out_far_too_coarse_has_its_digit_named():
    outcome = Typist(euros(40, [6.3] * 4), digit_g=1.0).sift(typed_settings({"resolution_g": None}, **LIGHT_LIMITS))
    assert "the display counts in 1 g" in outcome.error


@pytest.mark.parametrize("resolution_g", [None, 0.25])
def test_a_display_that_counts_in_quarters_of_a_gram_is_not_taken_for_one_that_snaps(resolution_g):
    for seed in range(2):
        person = Typist(euros(60, [6.95] * 3, seed), seed, digit_g=0.25)
        outcome = person.sift(typed_settings({"resolution_g": resolution_g}, **LIGHT_LIMITS))
        assert (outcome.error, len(outcome.rejects), person.findings.count("rounded")) == (None, 3, 0)
        assert [item.mass_g for item in person.jar.places["rejects"]] == [6.95] * 3


def test_a_round_sum_that_cannot_wait_for_another_pile_is_not_weighed_again_and_again():
    trial = sift_misses.TWO_LOTS.trial(34)
    assert (trial.outcome.error, trial.wrong) == (None, False)


def test_light_loads_that_are_read_in_the_coarse_range_of_one_heavy_sum_reject_no_good_item():
    def shown(mass_g, hands):
        hands.is_coarse = mass_g > 40 or (mass_g > 0 and hands.is_coarse)
        return round(mass_g) if hands.is_coarse else mass_g

    person = Typist(euros(60, [6.7], 22), 22, response=shown)
    person.sift(typed_settings(**LIGHT_LIMITS), UntypedScale())
    assert not person.is_wrong


@pytest.mark.parametrize(
    "masses_g",
    [euros(80, [7.0] * 8, spread_g=0.13), [7.0] * 25 + euros(40), euros(40) + [7.0] * 25 + euros(20)],
    ids=["among ragged items", "a roll on top", "a roll within"],
)
def test_rejects_that_truly_weigh_a_round_figure_do_not_have_the_scale_blamed(masses_g):
    person = Typist(masses_g, stirred=False)
    person.sift(LIGHT)
    person.assert_right()
    assert "rounded" not in person.findings
