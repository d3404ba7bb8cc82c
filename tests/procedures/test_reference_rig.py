"""A quick cut of the reliability benchmark, which counts in virtual time and so does not depend on the machine."""

import pytest

from benchmarks import reliability
from benchmarks.sift_trials import real_euros_g
from benchmarks.trials import reference_rig, run_trial, seeded
from sim.faults import FAULT_KINDS


@pytest.mark.parametrize(
    ("figures", "runs"),
    [
        (reliability.mixed_faults, 100),
        (reliability.lasting_faults, 100),
        (reliability.one_fault, 100),
        (reliability.no_fault, 100),
        (reliability.waiting_time, 60),
        (reliability.marginal_rigs, 400),
        (reliability.wrong_totals, 40),
    ],
)
def test_the_targets_are_met(figures, runs):
    assert [figure for figure in figures(range(runs)) if not figure.met] == []


def test_real_euros_are_solved():
    if real_euros_g() is None:
        pytest.skip("no real coins: set COINSCALE_BATCHES to their folder")
    assert [figure.met for figure in reliability.real_coins(range(100))] == [True] * 2


def test_recorded_noise_gives_no_wrong_answer(recordings, monkeypatch):
    monkeypatch.setenv("COINSCALE_RECORDINGS", str(recordings))
    assert [figure.met for figure in reliability.recorded_noise(range(15))] == [True] * 3


@pytest.mark.parametrize("kind", FAULT_KINDS)
def test_every_fault_reaches_the_controller(kind):
    clean = [run_trial(seeded(reference_rig(), seed)) for seed in range(12)]
    struck = [run_trial(seeded(reference_rig(), seed, faults=(kind,))) for seed in range(12)]

    def samples(trials):
        return sum(len(weighing.reading.samples) for trial in trials for weighing in trial.weighings)

    assert samples(struck) > samples(clean) + 12
    assert all(trial.solved for trial in struck)


@pytest.mark.parametrize(
    "changes",
    [
        {"sim": {"sample_rate_hz": 80, "noise_counts": 90, "sensitivity_mv_per_v": -1}},
        {"coins": {"step_g": -0.5}},
        {"coins": {"nominal_g": 0}},
        {"coins": {"count": 200, "total": None, "max_weight": 1}},
    ],
)
def test_other_rigs_and_jobs_ride_out_a_fault(changes):
    for seed in range(20):
        assert run_trial(seeded(reference_rig(**changes), seed, faults=(FAULT_KINDS[seed % 10],))).solved, seed
