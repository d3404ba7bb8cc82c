import hashlib
import random
import subprocess
import sys
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller.model.problem import Problem
from controller.strategies import balanced, pairs
from controller.strategies.base import ImpossibleWeightError
from tests.conftest import ROOT
from tests.strategies.pairs_runs import configurations, cost_by_subset, divide, hidden_at, loads_to_find, unit_positions
from tests.strategies.promises import after, walk_tree

DIGEST_BY_VERSION = {1: "ee1bf66a2113f52d"}
"""A log replays only against the choices that made it. For new choices, raise balanced.VERSION and add its digest."""
PINNED = [(coins, None) for coins in (*range(1, 42), 64, 256, 1000, 10**6, 10**9)]
PINNED += [(9, 1), (30, 2), (100, 7), (256, 32), (3000, 50), (10**6, 10**5)]


def choices_digest(problems):
    digests = {}
    for coins, limit in problems:
        draw = random.Random(coins).random
        hiddens = [hidden_at(1 + int(draw() * coins), 1 + int(draw() * coins)) for _ in range(25 if coins < 999 else 2)]
        runs = [loads_to_find(Problem(coins, max_on_pan=limit), hidden) for hidden in hiddens]
        digests[coins, limit or 0] = [[load.ranges for load in loads] for loads in runs]
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


def test_choices_are_pinned_to_the_version():
    assert choices_digest(PINNED) == DIGEST_BY_VERSION[balanced.VERSION]


def test_choices_do_not_depend_on_what_was_asked_before():
    script = "from tests.strategies.test_pairs_search import *; print(choices_digest(PINNED[::-1]))"
    fresh = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert fresh.stdout.strip() == DIGEST_BY_VERSION[balanced.VERSION]


@pytest.mark.parametrize("limit", [None, 1, 2, 3, 5, 9])
@pytest.mark.parametrize("coins", [1, 2, 3, 4, 7, 12, 23, 45])
def test_keeps_the_promises_of_a_search(coins, limit):
    paths = walk_tree(pairs.search, Problem(coins, max_on_pan=limit), configurations(coins))
    assert len(paths) == coins * (coins + 1) // 2


def test_refuses_a_weight_too_long_to_print():
    with pytest.raises(ImpossibleWeightError, match="coins 1-4 cannot weigh more than 2"):
        after(pairs.search, Problem(8), [10**5000])


def test_changing_a_result_leaves_the_next_search_alone():
    answers = [load.weight({3: 2}) for load in loads_to_find(Problem(8), {3: 2})]
    after(pairs.search, Problem(8), answers).clear()
    assert after(pairs.search, Problem(8), answers) == {3: 2}


@settings(max_examples=40)
@given(st.data(), st.integers(1, 9).flatmap(lambda digits: st.integers(1, 10**digits)))
def test_finds_any_pair_in_any_batch(data, coins):
    limit = data.draw(st.none() | st.integers(1, 60).map(lambda loads: coins // loads + 1))
    hidden = hidden_at(data.draw(st.integers(1, coins)), data.draw(st.integers(1, coins)))
    problem = Problem(coins, max_on_pan=limit)
    assert all(len(load) <= problem.pan_limit for load in loads_to_find(problem, hidden))


def test_loads_stay_short_lists_of_ranges_when_every_weighing_splits_the_pair():
    search = pairs.search(Problem(10**9))
    next(search)
    for _ in range(30):
        load = search.send(1)
        assert len(load.ranges) < 300


@pytest.mark.parametrize(("coins", "limit"), [(4, 4), (5, 5), (6, 6), (5, 1), (6, 2), (7, 2)])
def test_no_equally_good_subset_moves_fewer_coins(coins, limit):
    problem = Problem(coins, max_on_pan=limit)

    def check(candidates, answers, pan):
        if len(candidates) == 1:
            return
        chosen = sum(1 << coin - 1 for coin in after(pairs.search, problem, answers))
        costs = cost_by_subset(candidates, coins, limit)
        if len(candidates) <= 12:
            assert costs[chosen] == min(costs.values())
            as_good = [mask for mask in costs if costs[mask] == costs[chosen]]
        else:
            parts = set(divide(candidates, chosen).values())
            as_good = [mask for mask in costs if set(divide(candidates, mask).values()) == parts]
        assert (chosen ^ pan).bit_count() == min((mask ^ pan).bit_count() for mask in as_good)
        for weight, part in divide(candidates, chosen).items():
            check(part, (*answers, weight), chosen)

    check(unit_positions(coins), (), 0)


@pytest.mark.parametrize("coin", [1, 300, 1000])
def test_halving_moves_one_range_at_a_time(coin):
    loads = loads_to_find(Problem(1000), {coin: 2})
    for before, load in pairwise(loads):
        assert len(((before - load) | (load - before)).ranges) == 1
