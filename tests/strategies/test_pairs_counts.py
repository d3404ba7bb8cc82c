from fractions import Fraction

import pytest

from controller.model.problem import Problem
from controller.strategies import karimi, pairs
from tests.strategies.pairs_runs import configurations, loads_to_find


@pytest.mark.parametrize(
    ("coins", "limit"),
    [(coins, None) for coins in (*range(1, 42), 64, 101)] + [(20, 1), (33, 2), (50, 3), (64, 7), (70, 20), (90, 44)],
)
def test_predicted_equals_exhaustive(coins, limit):
    """The `pairs` benchmark goes on to 256 and 1,024 coins."""
    problem = Problem(coins, max_on_pan=limit)
    runs = [loads_to_find(problem, hidden) for hidden in configurations(coins)]
    assert pairs.count(problem) == (sum(map(len, runs)), max(map(len, runs)))
    assert all(len(load) <= problem.pan_limit for loads in runs for load in loads)


@pytest.mark.parametrize(
    ("coins", "limit", "mean", "worst"),
    [(64, None, "7.31", 9), (256, None, "9.87", 11), (1024, None, "12.42", 14), (256, 32, "11.8", 15)],
)
def test_headline_figures(coins, limit, mean, worst):
    total, most = pairs.count(Problem(coins, max_on_pan=limit))
    assert Fraction(total, coins * (coins + 1) // 2) <= Fraction(mean)
    assert most <= worst


def test_never_worse_than_karimi():
    for coins in (*range(1, 129), 129, 200, 255, 256, 257, 384, 512):
        total, worst = pairs.count(Problem(coins))
        paper_total, paper_worst = karimi.count(Problem(coins))
        assert total <= paper_total, coins
        assert worst <= paper_worst, coins


def test_a_pan_for_half_the_coins_costs_nothing():
    assert pairs.count(Problem(101, max_on_pan=50)) == pairs.count(Problem(101))


def test_a_tree_deeper_than_the_call_stack_is_counted():
    assert pairs.count(Problem(3000, max_on_pan=1))[1] == 2999


@pytest.mark.parametrize(("coins", "limit"), [(4097, None), (10**9, None), (10**9, 1), (10**6, 32), (4096, 1000)])
def test_count_declines_what_would_take_too_long(coins, limit):
    assert pairs.count(Problem(coins, max_on_pan=limit)) is None
