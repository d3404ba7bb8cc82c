"""Counting by mass, where rejects or unkind hands could make one count pass for another."""

import pytest

from benchmarks.hands_free_trials import double_pack_trial, empty_pack_trial, random_job, sift_job, trial
from benchmarks.trials import reference_rig, setup_for
from controller.base.errors import CoinscaleError
from controller.hands_free.counting import count_items
from controller.jobs.run.procedure.expectation import expectation_in_run
from controller.jobs.run.procedure.tasks import ZERO, RunLoad
from controller.jobs.sift.procedure.expectation import expectation_in_sift
from controller.jobs.sift.procedure.preparation import job_of
from controller.jobs.sift.procedure.terms import Reject, SiftLoad, SiftTask
from controller.model.places import PAN, LooseMoves, Move
from controller.model.subsets import EMPTY
from controller.model.watch import CountedLevel


def test_two_fakes_that_weigh_as_a_coin_are_allowed_for_where_the_total_is_unknown():
    settings = reference_rig(
        {"count": 16, "total": None, "max_weight": 1, "nominal_g": 3.0, "step_g": 1.5}, {"seed": 1}
    )
    expectation = expectation_in_run(setup_for(settings).budget, RunLoad("weigh", EMPTY, EMPTY, task=ZERO))
    assert not count_items(expectation, 1.5, CountedLevel(3, 9.0), 6, 18.0, 0.0).certain


@pytest.mark.parametrize(("count", "certain"), [(None, False), (50, True)])
def test_five_items_with_two_heavy_rejects_pass_for_six_only_where_a_tally_will_tell(count, certain):
    job = job_of(sift_job(50, 3, {"nominal_g": 2.5, "tolerance_g": 0.4, "direction": "heavy", "count": count}))
    found = [Reject(None, 3.36, 0.86)]
    task = SiftTask("draw", [Move("batch", PAN, 6)], 6, False, 2.5, None, {}, {}, found, 45, count, 1)
    expectation = expectation_in_sift(
        job, SiftLoad("weigh", EMPTY, EMPTY, loose=LooseMoves(task.moves, 6, {}, {}), task=task), count is not None
    )
    assert count_items(expectation, 0.4, CountedLevel(0, 0.0), 6, 14.85, 0.0).certain == certain


@pytest.mark.parametrize(("seed", "weights"), [(3054, {2: 1, 9: 1, 11: 1}), (3245, {9: 1, 13: 1, 14: 1})])
def test_two_fakes_that_add_up_to_a_coin_do_not_stand_in_for_the_last_coin_of_a_check(seed, weights):
    settings = random_job(seed)
    assert (settings.coins.total, settings.coins.nominal_g) == (None, 2 * settings.coins.step_g)
    assert trial(settings).outcome.weights == weights


@pytest.mark.parametrize(("protocol", "seeds"), [(None, range(20)), ("mt-sics", range(1, 4)), ("lines", range(1, 3))])
def test_unkind_hands_make_no_answer_wrong(protocol, seeds):
    trials = []
    for seed in seeds:
        try:
            trials.append(trial(random_job(seed), protocol))
        except CoinscaleError:
            continue
    assert not any(each.wrong for each in trials)
    assert sum(each.outcome.status == "solved" for each in trials) >= 0.7 * len(seeds)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("gap_s", "coins"), [(2.5, {}), (0.4, {}), (2.5, {"packs": 30, "count": 31, "loose": False}), (0.4, {"count": 101})]
)
def test_a_double_pack_is_found_and_counts_as_one(seed, gap_s, coins):
    ended = double_pack_trial(seed, gap_s, **coins)
    assert (ended.outcome.status, ended.outcome.count, ended.wrong) == ("solved", coins.get("packs", 100) + 1, False)
    assert [round(each.mass_g) for each in ended.outcome.rejects] == [24]


def test_an_empty_pack_among_numbered_items_is_found_though_an_item_too_many_hides_it():
    trials = [empty_pack_trial(seed) for seed in (*range(4), 26, 32, 72, 141)]
    assert [(each.outcome.status, len(each.outcome.rejects), each.wrong) for each in trials] == [
        ("solved", 1, False)
    ] * 8
