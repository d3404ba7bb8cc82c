import random
from itertools import combinations, product

import pytest

from controller.api import Reply, ScaleRestartedError, replay, solve
from controller.inference import prove
from controller.model.problem import Problem
from controller.strategies.configurations import all_configurations
from tests.support.scripted import Bench, settings_with

HIDDEN = {3: 1, 6: 1}
EXAMPLE = [("1-4", 1), ("1-2,5-6", 1), ("1-2,7", 0), ("3,5", 1), ("3", 1)]


def run(bench, log=None, **settings):
    return solve(settings_with(**settings), bench, bench, log=log)


def steps_of(outcome):
    return [(str(step.coins), step.weight) for step in outcome.steps]


def off_by(grams, *numbers):
    return lambda number, load, mass_g: mass_g + grams * (number in numbers)


def test_a_clean_run_is_the_papers_example_and_then_its_checks():
    bench = Bench(HIDDEN)
    outcome = run(bench)
    assert (outcome.weights, steps_of(outcome)) == (HIDDEN, EXAMPLE)
    assert (outcome.verified, outcome.total_measured, outcome.checks) == (True, False, 7)
    tail = [(load.purpose, str(load.coins)) for load in bench.loads[6:]]
    assert tail == [("zero", ""), *(("check", coins) for coins in ("1", "3", "6", "2,4-5,7", "3,6"))]


def test_without_verification_only_the_first_zero_is_a_check():
    outcome = run(Bench(HIDDEN), verify=False)
    assert (outcome.weights, outcome.verified, outcome.checks) == (HIDDEN, False, 1)


@pytest.mark.parametrize(
    ("strategy", "total", "max_on_pan"), [("karimi", 2, None), ("balanced", 2, 2), ("nested", None, 3), (None, 3, None)]
)
def test_any_one_misread_is_mended_and_only_true_weighings_stand(strategy, total, max_on_pan):
    settings = {"coins": {"count": 5, "total": total}, "scale": {"max_on_pan": max_on_pan}, "strategy": strategy}
    for hidden in random.Random(1).sample(list(all_configurations(Problem(5, total or 2))), 5):
        clean = Bench(hidden)
        run(clean, **settings)
        for number, grams in product(range(1, len(clean.loads) + 1), (-1.0, 0.5, 1.0, 5.3)):
            outcome = run(Bench(hidden, off_by(grams, number)), **settings)
            assert (outcome.weights, outcome.verified) == (hidden, True), (number, grams)
            assert all(step.coins.weight(hidden) == step.weight for step in outcome.steps)
            assert prove(Problem(5, total), outcome.steps, hidden).verdict == "unique"


def test_two_misreads_give_no_wrong_answer_and_seldom_none():
    refused = 0
    cases = product(all_configurations(Problem(4)), range(2, 6), range(3, 10), product((-2, -1, 1, 2), repeat=2))
    for hidden, first, second, grams in random.Random(1).sample(list(cases), 1000):
        errors_g = {first: grams[0], second: grams[1]}
        bench = Bench(hidden, lambda number, load, mass_g, errors_g=errors_g: mass_g + errors_g.get(number, 0))
        answer = run(bench, coins={"count": 4}).weights
        assert answer in (hidden, None), errors_g
        refused += answer is None
    # The same misread, made again at the repeat, looks like a wrong total.
    assert refused <= 10


@pytest.mark.parametrize("slips", [1, 2, 3])
def test_hands_that_keep_taking_a_coin_for_its_neighbour_give_no_wrong_answer(slips):
    answers = []
    for slipping in combinations(range(2, 14), slips):
        swapped = False

        def takes_2_for_1(number, load, mass_g, slipping=slipping):
            nonlocal swapped
            swapped = (swapped or number in slipping) and 1 in load.coins and 2 not in load.coins
            return mass_g + swapped

        answers.append(run(Bench({2: 1, 6: 1}, takes_2_for_1)).weights)
        assert answers[-1] in ({2: 1, 6: 1}, None), slipping
    assert answers.count(None) <= len(answers) // 10


def test_a_superseded_weighing_stays_in_the_log_and_replay_follows(tmp_path):
    bench = Bench(HIDDEN, off_by(-1.0, 2))
    outcome = run(bench, tmp_path / "run.jsonl")
    assert (outcome.weights, steps_of(outcome)[0]) == (HIDDEN, EXAMPLE[0])
    assert [number for weighing in bench.weighings for number in weighing.supersedes] == [2]
    assert outcome.checks == len(bench.loads) - len(outcome.steps)
    assert replay(tmp_path / "run.jsonl") == outcome


def test_a_refused_load_is_asked_for_again_with_the_cause():
    bench = Bench(HIDDEN, off_by(5.3, 2))
    run(bench)
    assert (bench.loads[2].purpose, str(bench.loads[2].coins)) == ("check", "1-4")
    assert "about one coin too many" in bench.loads[2].advice


def test_a_reading_that_nothing_explains_ends_the_run_without_an_answer():
    bench = Bench(HIDDEN, lambda number, load, mass_g: mass_g + 0.5 * bool(load.coins))
    outcome = run(bench)
    assert (outcome.status, outcome.weights, outcome.exit_status) == ("failed", None, 1)
    assert "gave up on coins 1-4 after 5 attempts" in outcome.error


@pytest.mark.parametrize("strategy", ["karimi", "balanced", "nested"])
@pytest.mark.parametrize("true_total", [0, 1, 3, 4])
def test_a_wrong_total_never_names_a_coin_wrongly_and_is_reported_when_checked(strategy, true_total):
    for hidden in all_configurations(Problem(5, true_total)):
        named = run(Bench(hidden), coins={"count": 5}, strategy=strategy).weights or {}
        assert named.items() <= hidden.items()
        checked = run(Bench(hidden), coins={"count": 5}, strategy=strategy, check_total=True)
        assert checked.status == "failed"
        assert "--total unknown" in checked.error


def test_a_right_total_is_reported_as_measured():
    bench = Bench(HIDDEN)
    assert run(bench, check_total=True).total_measured
    assert not bench.loads[-1].coins
    assert {coin for load in bench.loads if load.task.role == "rest" for coin in load.coins} == {1, 2, 4, 5, 7, 8}


@pytest.mark.parametrize("settings", [{}, {"verify": False, "zero_lifetime_s": 100}])
def test_drift_that_looks_like_a_clean_unit_is_caught_by_the_zero(settings):
    # 0.0025 g/s for 200 s is exactly one step.
    bench = Bench({7: 1, 8: 1}, lambda number, load, mass_g: mass_g + 0.5 * (number > 1), None, 5.3, 0.5, 200.0)
    outcome = run(bench, coins={"step_g": 0.5}, **settings)
    assert bench.weighings[1].reading.weight == 1
    assert outcome.weights == {7: 1, 8: 1}


@pytest.mark.parametrize("lasts_until_emptied", [False, True])
@pytest.mark.parametrize(
    ("total", "hidden"), [(0, {3: 1}), (None, {3: 1}), (None, {2: 1, 7: 2}), (2, {1: 1, 5: 1, 8: 1})]
)
def test_an_offset_that_cancels_a_coin_never_hides_it(total, hidden, lasts_until_emptied):
    for first in range(2, 14):

        def offset(number, load, mass_g, first=first):
            emptied = lasts_until_emptied and any(not each.coins for each in bench.loads[first - 1 :])  # noqa: B023
            return mass_g - (number >= first and not emptied)

        bench = Bench(hidden, offset)
        outcome = run(bench, coins={"total": total}, check_total=True)
        # A scrap can hide the one coin too many in the one load that holds it; nothing else may.
        if not (
            total == 2 and lasts_until_emptied and bench.weighings[min(first, len(bench.loads)) - 1].task.role == "rest"
        ):
            assert outcome.weights == (hidden if total is None else None), first


@pytest.mark.parametrize(("nominal_g", "step_g"), [(5.0, -2.5), (0.0, 1.0), (5.3, 1.0)])
def test_a_frozen_scale_never_becomes_the_new_zero(nominal_g, step_g):
    frozen_g = 8 * nominal_g + 2 * step_g
    bench = Bench(HIDDEN, lambda number, load, mass_g: mass_g if number < 3 else frozen_g, None, nominal_g, step_g)
    outcome = run(bench, coins={"total": None, "nominal_g": nominal_g, "step_g": step_g})
    assert (outcome.weights, outcome.exit_status) == (None, 3)
    assert "stuck" in outcome.error


def test_a_zero_that_keeps_moving_is_a_rig_fault():
    outcome = run(Bench(HIDDEN, lambda number, load, mass_g: mass_g + 0.4 * number))
    assert (outcome.weights, outcome.exit_status) == (None, 3)


def test_a_restart_voids_the_zero_but_no_weighing():
    def restarts_and_tares(number, load, mass_g):
        if number == 4:
            raise ScaleRestartedError("restarted")
        return mass_g - 22.2 * (number > 4)

    bench = Bench(HIDDEN, restarts_and_tares)
    assert steps_of(run(bench)) == EXAMPLE
    assert [str(load.coins) for load in bench.loads[3:6]] == ["1-2,7", "", "1-2,7"]


def test_a_sensor_fault_is_followed_by_a_new_zero():
    bench = Bench(HIDDEN, lambda number, load, mass_g: float("nan") if number == 3 else mass_g + (number > 3))
    assert run(bench, verify=False).weights == HIDDEN


@pytest.mark.parametrize(("reply", "purpose"), [(Reply.BACK, "weigh"), (Reply.REPEAT, "check")])
def test_the_operator_can_mend_a_weighing(reply, purpose, tmp_path):
    bench = Bench(HIDDEN, off_by(1.0, 2), {3: reply})
    outcome = run(bench, tmp_path / "run.jsonl", verify=False)
    assert (bench.loads[3].purpose, str(bench.loads[3].coins)) == (purpose, "1-4")
    assert steps_of(outcome) == EXAMPLE
    assert replay(tmp_path / "run.jsonl") == outcome


def test_the_operator_can_stop():
    outcome = run(Bench(HIDDEN, replies={4: Reply.STOP}))
    assert (outcome.status, outcome.exit_status, steps_of(outcome)) == ("unfinished", 130, EXAMPLE[:2])


@pytest.mark.parametrize(("total", "hidden"), [(0, {}), (6, {1: 2, 2: 2, 3: 2}), (None, {}), (None, {1: 2, 3: 1})])
def test_edge_totals(total, hidden):
    bench = Bench(hidden)
    assert run(bench, coins={"count": 3, "total": total}, scale={"max_on_pan": 2}).weights == hidden
    assert max(len(load.coins) for load in bench.loads) <= 2
