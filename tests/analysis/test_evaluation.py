from dataclasses import replace
from fractions import Fraction

import pytest

from controller.base.errors import UsageError
from controller.jobs.run.analysis import measurement
from controller.jobs.run.analysis.comparison import ONE_BY_ONE, compare, sizes_up_to
from controller.jobs.run.analysis.evaluation import Effort, check_effort, evaluate
from controller.jobs.run.analysis.prediction import Prediction, expected_weighings, predict
from controller.model.problem import Problem
from controller.strategies import karimi
from controller.strategies.base import Strategy
from controller.strategies.catalogue import strategy_for
from controller.strategies.configurations import all_configurations


def studied(problem, name, runs=None, seed=0):
    return evaluate(problem, strategy_for(problem, name), Effort(runs, seed))


@pytest.mark.parametrize("name", ["karimi", "nested"])
@pytest.mark.parametrize("coins", [*range(2, 34), 64])
def test_exhaustive_equals_predicted_through_the_run_loop(name, coins):
    """The `counts` benchmark tries the sizes between."""
    result = studied(Problem(coins), name, "all")
    assert (result.measured.runs, result.measured.wrong) == (coins * (coins + 1) // 2, 0)
    assert (result.measured.mean, result.measured.worst) == result.predicted
    assert result.mismatch() is None


@pytest.mark.parametrize("name", ["nested", "balanced"])
@pytest.mark.parametrize(
    "problem", [Problem(20, max_on_pan=4), Problem(9, 3, 1), Problem(4, None), Problem(5, 0), Problem(5, 10)], ids=str
)
def test_exhaustive_equals_predicted_on_other_problems(problem, name):
    result = studied(problem, name, "all")
    assert (result.measured.mean, result.measured.worst, result.measured.wrong) == (*result.predicted, 0)


def test_trials_follow_their_seed_and_bracket_the_exact_mean():
    first, again, other = (studied(Problem(1000), "karimi", 400, seed) for seed in (1, 1, 2))
    assert first.measured == again.measured != other.measured
    low, high = first.measured.confidence_interval()
    assert low < first.predicted.mean < high < low + 0.5


def test_without_a_prediction_it_measures_unasked():
    result = studied(Problem(40, 4, 1), "balanced")
    assert result.predicted is None
    assert not result.is_exact
    assert result.mean == result.measured.mean < studied(Problem(40, 4, 1), "nested").predicted.mean


def test_a_wrong_answer_is_a_mismatch():
    def blind_to_coin_5(problem):
        found = yield from karimi.search(problem)
        return {4: 2} if found == {5: 2} else found

    result = evaluate(Problem(8), Strategy("blind", 1, blind_to_coin_5), Effort("all"))
    assert (result.measured.wrong, result.measured.first_wrong) == (1, {5: 2})
    assert "failed 1 of 36 runs" in result.mismatch()


@pytest.mark.parametrize(
    ("runs", "predicted"),
    [
        ("all", Prediction(Fraction(125, 36), 5)),
        ("all", Prediction(Fraction(7, 2), 6)),
        (1000, Prediction(Fraction(7, 2), 4)),
        (1000, Prediction(Fraction(9, 2), 5)),
    ],
)
def test_a_count_that_differs_is_a_mismatch(runs, predicted):
    result = studied(Problem(8), "karimi", runs)
    assert result.mismatch() is None
    assert "were predicted" in replace(result, predicted=predicted).mismatch()


def test_several_processes_give_the_same_statistics(monkeypatch):
    problem = Problem(12)
    strategy = strategy_for(problem, "karimi")
    alone = measurement.measure(problem, strategy, all_configurations(problem))
    monkeypatch.setattr(measurement, "_ALONE_S", -1)
    finished = []
    assert measurement.measure(problem, strategy, all_configurations(problem), finished.append, processes=2) == alone
    assert sum(finished) == 78


def test_the_limits_on_a_measurement():
    nested = strategy_for(Problem(8), "nested")
    check_effort(Problem(2048), nested, Effort("all"))
    for problem, runs in [(Problem(2049), "all"), (Problem(1024, max_on_pan=1), "all"), (Problem(8), 10**7)]:
        with pytest.raises(UsageError, match="trials"):
            check_effort(problem, nested, Effort(runs))


def test_expected_weighings_are_exact_or_close_or_absent():
    assert expected_weighings(Problem(8), strategy_for(Problem(8), "karimi")) == 3.5
    balanced = strategy_for(Problem(8), "balanced")
    assert expected_weighings(Problem(8), balanced) == 125 / 36
    assert expected_weighings(Problem(150), balanced) == pytest.approx(predict(Problem(150), balanced).mean, abs=0.3)
    assert expected_weighings(Problem(10**9, None), balanced) is None


def test_a_comparison_ranks_the_strategies():
    assert (sizes_up_to(1), sizes_up_to(16)) == ([1], [2, 4, 8, 16])
    rows = compare(Problem(20))
    assert [row.coins for row in rows] == [2, 4, 8, 16, 20]
    means = [rows[-1].evaluations[name].mean for name in ("balanced", "karimi", "nested", ONE_BY_ONE)]
    assert rows[-1].lower_bound < means[0] < means[1] < means[2] < means[3]


def test_a_comparison_leaves_out_what_does_not_apply():
    rows = compare(Problem(8, 3, 1))
    assert [(row.coins, row.evaluations["karimi"]) for row in rows] == [(4, None), (8, None)]
    with pytest.raises(UsageError, match="larger"):
        compare(Problem(8, 3, 1), [2])
