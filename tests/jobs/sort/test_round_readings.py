"""A display that rounds its readings is named in the result, and an honest one is not."""

import random

import pytest

from benchmarks.sort_trials import World, normal_g, trial
from sim.load_cell import CellSpec

PACKS_G = normal_g(random.Random(1), 40, 12.1, 0.25)


def warnings_of(masses_g, faults):
    ended = trial(World(masses_g, {"min": "11.4 g", "max": "12.8 g"}, faults=faults, fault_size_g=0.6, seed=1))
    assert ended.is_solved
    return [text for text in ended.outcome.warnings if "whole multiples" in text]


@pytest.mark.parametrize("fault", ["snap", "coarse-range"])
def test_a_display_that_rounds_is_named(fault):
    assert warnings_of(PACKS_G, [fault])


@pytest.mark.parametrize("masses_g", [PACKS_G, [12.0] * 20], ids=["varied", "alike"])
def test_an_honest_one_is_not(masses_g):
    assert not warnings_of(masses_g, [])


def test_nor_is_a_batch_of_whole_grams():
    masses_g = [round(mass_g) for mass_g in normal_g(random.Random(1), 40, 59.0, 4.0)]
    world = World(
        masses_g,
        {"min": "48 g"},
        cell=CellSpec(capacity_g=3000.0, gain_error=0.0, creep=0.0, noise_counts=10.0, wander_counts=5.0),
        digit_g=0.1,
    )
    assert trial(world).outcome.warnings == ()
