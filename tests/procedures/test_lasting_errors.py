"""Errors that repeat whenever the load does. A run ends right, or is refused with the true cause."""

import math
import random
from itertools import combinations

import pytest

from controller.api import ContradictionError, Reply, UsageError, replay, resume, solve
from controller.jobs.run.procedure.residuals import NO_GOOD_COIN
from controller.jobs.run.procedure.scale_faults import ALL_ROUND
from tests.report.logs import call
from tests.runlog.logs import forge, records_of
from tests.support.robot import dial, drive
from tests.support.scripted import Bench, settings_with


def weigh(
    count, hidden, shown=lambda mass_g: mass_g, nominal_g=5.3, step_g=1.0, own_g=None, log=None, pan=None, **coins
):
    """`shown` is the scale, and `own_g` says how far each coin is from nominal besides."""

    def meddle(number, load, mass_g):
        return round(shown(mass_g + (load.coins.weight(own_g) if own_g else 0.0)), 2)

    bench = Bench(hidden, meddle, None, nominal_g, step_g)
    coins = {"count": count, "total": None, "max_weight": 1, "nominal_g": nominal_g, "step_g": step_g} | coins
    return solve(settings_with(coins, {"max_on_pan": pan}), bench, bench, log=log), bench


def assert_right_or_blames(outcome, hidden, cause):
    if outcome.weights is None:
        assert cause in outcome.error
        assert "total" not in outcome.error
        assert cause in " ".join(outcome.findings)
    else:
        assert (outcome.weights, outcome.verified) == (hidden, True)


def assert_hides_nothing(count, hidden, shown, **job):
    """The answer is right, or the refusal is the scale's doing: on a sound one, the same job is solved."""
    outcome, _ = weigh(count, hidden, shown, **job)
    if outcome.weights is None:
        outcome, _ = weigh(count, hidden, **job)
    assert outcome.weights == hidden


def latch(window_g, outlasts_empty_pan):
    held_g = math.inf

    def shown(mass_g):
        nonlocal held_g
        if abs(mass_g - held_g) < window_g:
            return held_g
        held_g = mass_g if mass_g or not outlasts_empty_pan else held_g
        return mass_g

    return shown


def slow_return(share):
    last_g = lingering_g = 0.0

    def shown(mass_g):
        nonlocal last_g, lingering_g
        last_g, lingering_g = mass_g, lingering_g / 4 + share * max(0.0, last_g - mass_g)
        return mass_g + lingering_g

    return shown


def snap(figure_g, window_g):
    return lambda mass_g: mass_g - (miss_g if abs(miss_g := math.remainder(mass_g, figure_g)) < window_g else 0.0)


SCALES = {
    "hidden negative zero": (16, 1.0, lambda: lambda g: max(0.0, g - 1), "1 g too little, whatever its size"),
    "constant excess": (24, -0.5, lambda: lambda g: g + 0.5 * (g > 0), "0.5 g too much, whatever its size"),
    "bow": (40, -1.0, lambda: lambda g: g + 0.008 * g * (1 - g / 500), "not linear"),
    "gain": (20, 1.0, lambda: lambda g: g * 105 / 106, "average 5.25 g, not 5.30 g"),
    "step": (30, 1.0, lambda: lambda g: g - (g > 50), "not linear"),
    "wave": (30, -1.0, lambda: lambda g: g + math.sin(g / 20), "not linear"),
    "coarse range": (20, 0.5, lambda: lambda g: 2 * round(g / 2) if g > 40 else g, "round"),
    "snap": (17, 1.0, lambda: snap(10, 1.4), "round"),
    "latch": (24, 1.0, lambda: latch(1.4, False), "latches"),
    "long latch": (24, -1.0, lambda: latch(1.4, True), "latches"),
    "slow return": (24, 1.0, lambda: slow_return(0.02), "returns slowly to zero"),
}


@pytest.mark.parametrize(("total", "pan"), [(None, None), (1, None), (None, 12)])
@pytest.mark.parametrize("kind", SCALES)
def test_a_faulty_scale_hides_no_fake_anywhere(kind, total, pan):
    count, step_g, make_scale, cause = SCALES[kind]
    for fake in range(1, count + 1):
        outcome, _ = weigh(count, {fake: 1}, make_scale(), step_g=step_g, total=total, pan=pan)
        assert outcome.weights in (None, {fake: 1})
        if (total, pan) == (None, None):
            assert_right_or_blames(outcome, {fake: 1}, cause)
    assert weigh(count, {1: 1}, step_g=step_g, total=total, pan=pan)[0].weights == {1: 1}


def test_an_error_that_begins_at_any_load_hides_no_fake():
    for least_coins in range(1, 19):
        for fake in range(1, 19):
            assert_hides_nothing(18, {fake: 1}, lambda g, least=least_coins: g - (g > 5.3 * least - 1))


def test_an_error_that_cancels_a_fake_in_each_large_load_hides_neither():
    for fakes in combinations(range(1, 25, 2), 2):
        hidden = dict.fromkeys(fakes, 1)
        assert_hides_nothing(24, hidden, lambda g: g - (g > 35), pan=12)


def test_an_error_that_begins_within_a_step_of_any_load_hides_no_fake():
    for coins in range(1, 13):
        for fake in range(1, 13):
            assert_hides_nothing(12, {fake: 1}, lambda g, coins=coins: g - (g > 5.3 * coins + 0.5))


def test_sizes_keep_off_the_figures_that_are_rounder_than_a_round_nominal():
    own_g = dict.fromkeys(range(1, 31), 0.004)
    for fake in range(1, 31):
        assert_hides_nothing(30, {fake: 1}, snap(10, 1.4), nominal_g=5.0, own_g=own_g)


@pytest.mark.parametrize("total", [None, 1])
def test_a_scale_that_no_load_can_tell_from_a_sound_one_is_said_to_be_untried(total):
    outcome, _ = weigh(12, {4: 1}, snap(5, 1.4), nominal_g=5.0, total=total)
    assert outcome.findings == (ALL_ROUND,)
    assert total is None or ALL_ROUND in outcome.error


def test_the_total_is_not_blamed_for_an_error_that_only_the_halves_of_the_stuck_load_show():
    outcome, _ = weigh(20, {9: 1}, lambda g: g + (g > 53.5), total=1)
    assert_right_or_blames(outcome, None, "not linear")
    outcome, _ = weigh(150, {}, lambda g: round(g * 5.32 / 5.3, 1), total=0, spread_g=0.002)
    assert_right_or_blames(outcome, None, "average 5.32 g")


def test_the_last_digit_of_a_sound_scale_is_no_finding():
    outcome, _ = weigh(5, {2: 2, 3: 2}, lambda g: round(g + 6.76, 1), nominal_g=5.67, step_g=-0.5, max_weight=2)
    assert (outcome.weights, outcome.findings) == ({2: 2, 3: 2}, ())


def test_halves_vouch_for_no_reading_of_a_coarse_display(tmp_path):
    for fake in range(1, 17):
        path = tmp_path / f"{fake}.jsonl"
        outcome, _ = weigh(16, {fake: 1}, lambda g: 2 * round(g / 2), step_g=-0.45, log=path)
        assert (outcome.weights, replay(path)) == (None, outcome)


@pytest.mark.parametrize(("count", "pan", "every"), [(30, None, 10), (60, 11, 10), (48, 13, 12)])
def test_fakes_spread_so_evenly_that_a_wrong_nominal_cancels_them_are_not_missed(count, pan, every):
    hidden = dict.fromkeys(range(3, count + 1, every), 1)
    outcome, _ = weigh(count, hidden, own_g=dict.fromkeys(range(1, count + 1), -1 / every), pan=pan)
    assert outcome.weights in (None, hidden)
    assert weigh(count, hidden, pan=pan)[0].weights == hidden


def test_worn_coins_whose_excess_cancels_the_fake_are_blamed_for_it():
    errors = []
    for fake in range(1, 51):
        rng = random.Random(fake)
        own_g = {coin: rng.gauss(0.0, 0.034) for coin in range(1, 51)}
        own_g = {coin: off_g - sum(own_g.values()) / 50 + 0.021 for coin, off_g in own_g.items()}
        outcome, _ = weigh(50, {fake: 1}, nominal_g=7.5, step_g=-1.0, own_g=own_g)
        assert_right_or_blames(outcome, {fake: 1}, "Run again with")
        errors.append(outcome.error or "")
    # In the others the spread alone accounts for what was read.
    assert sum("these coins average 7.52 g, not 7.50 g" in error for error in errors) > 45


@pytest.mark.parametrize("total", [None, 2])
def test_a_coin_beyond_max_weight_is_named_as_that_and_its_neighbour_is_not(total):
    for fake in range(1, 41):
        outcome, _ = weigh(40, {fake: 2}, nominal_g=7.5, step_g=-0.4, total=total)
        assert outcome.weights is None
        assert_right_or_blames(outcome, None, f"Coin {fake} alone is off by -0.8 g, which is 2 steps")


@pytest.mark.parametrize(("count", "gain"), [(4, 1.195), (12, 1.189)])
def test_a_gain_that_puts_every_coin_a_step_off_is_not_believed(count, gain, tmp_path):
    path, bench = tmp_path / "run.jsonl", Bench({}, lambda number, load, g: g * gain)
    outcome, _ = weigh(count, {}, lambda g: g * gain, log=path)
    assert outcome.weights is None
    assert NO_GOOD_COIN in outcome.error
    assert resume(path, bench, bench, retry=True).error == replay(path).error == outcome.error


def test_a_good_coin_that_snaps_to_the_mass_of_its_fake_fellows_is_not_named():
    outcome, _ = weigh(5, dict.fromkeys((1, 3, 4, 5), 1), snap(2, 0.6), nominal_g=7.5, step_g=0.5)
    assert outcome.weights is None


def test_a_wrong_total_is_not_blamed_on_the_last_digit_of_a_sound_scale():
    for count in range(8, 40):
        outcome, _ = weigh(count, {3: 1}, lambda g: round(g, 1), nominal_g=5.67, step_g=0.6, total=2)
        assert outcome.error.endswith("--total unknown"), count


def test_a_scale_that_snaps_hides_no_fake_on_top_of_a_tray():
    for fake in range(1, 18):
        assert_hides_nothing(17, {fake: 1}, lambda g: snap(5, 1.4)(g + 12.5), nominal_g=7.5)


def test_a_coarse_upper_range_hides_no_fake_among_coins_of_a_round_mass():
    for fake in range(1, 31):
        assert_hides_nothing(30, {fake: 1}, lambda g: round(g) if g > 12 else g, nominal_g=5.0, step_g=-0.45)


def test_one_jittery_reading_does_not_acquit_a_scale_that_latches():
    hidden, shown = {1: 1, 2: 2, 5: 1}, latch(1.7, False)
    bench = Bench(hidden, lambda number, load, g: shown(g) + 0.05 * (number == 3), None, 8.1, -1.2)
    coins = {"total": None, "nominal_g": 8.1, "step_g": -1.2}
    assert solve(settings_with(coins), bench, bench).weights in (None, hidden)
    sound = Bench(hidden, lambda number, load, g: g + 0.05 * (number == 3), None, 8.1, -1.2)
    assert solve(settings_with(coins), sound, sound).weights == hidden


def test_a_latch_that_holds_through_a_whole_light_coin_is_still_released():
    for heavy in range(9, 25):
        hidden = {3: 1, 8: 1, heavy: 2}
        assert_hides_nothing(24, hidden, latch(1.64, False), nominal_g=2.268, max_weight=2)


def test_a_display_that_shows_only_round_figures_verifies_nothing():
    outcome, _ = weigh(3, {1: 1, 2: 1, 3: 2}, snap(10, 2.5), nominal_g=8.1, step_g=2.0)
    assert outcome.weights is None
    assert "--resolution" in outcome.error


@pytest.mark.parametrize(
    ("shown", "finding"),
    [
        (lambda g: g * 1.001, "average 5.305 g, not 5.300 g"),
        (lambda g: max(0.0, g - 0.15), "0.15 g too little"),
        (slow_return(0.002), "returns slowly to zero"),
    ],
)
def test_small_misses_are_a_finding_of_a_solved_run(shown, finding, tmp_path):
    outcome, _ = weigh(32, {9: 1}, shown, log=tmp_path / "run.jsonl")
    assert (outcome.weights, outcome.verified) == ({9: 1}, True)
    assert [finding in text for text in outcome.findings] == [True]
    assert replay(tmp_path / "run.jsonl") == outcome


@pytest.mark.parametrize("nominal_g", [5.3, 5.0, 0.0])
@pytest.mark.parametrize("pan", [None, 1, 2, 3, 7])
def test_every_honest_batch_is_verified_with_no_finding(nominal_g, pan):
    rng = random.Random(1)
    for count in (*range(1, 13), 29):
        for fakes in {0, 1, min(2, count), count}:
            hidden = dict.fromkeys(rng.sample(range(1, count + 1), fakes), 1)
            for total in (None, fakes):
                outcome, bench = weigh(count, hidden, nominal_g=nominal_g, pan=pan, total=total)
                if (total, fakes, nominal_g) == (None, count, 5.0) and count > 4:
                    # Coins that all read 6 g may as well have been rounded to that.
                    assert NO_GOOD_COIN in outcome.error
                    continue
                findings = (NO_GOOD_COIN,) if (total, fakes) == (None, count) else ()
                if nominal_g == 5.0 and (not fakes or (total is None and outcome.findings == (ALL_ROUND,))):
                    # Perfect coins of 5 g read just as they would on a scale that snaps.
                    findings = (ALL_ROUND,)
                assert (outcome.weights, outcome.verified, outcome.findings) == (hidden, True, findings), (count, total)
                assert max(load.coins.size for load in bench.loads) <= (pan or count)


def test_each_cleared_coin_is_seen_in_two_sizes_and_each_found_one_alone():
    _, bench = weigh(60, {7: 1, 8: 1}, pan=13)
    for coin in range(1, 61):
        sizes = {load.coins.size for load in bench.loads if coin in load.coins}
        assert len(sizes) > 1
        assert 1 in sizes or coin not in (7, 8)


def test_a_load_that_spread_puts_between_two_integers_is_read_in_halves(tmp_path):
    path, own_g = tmp_path / "run.jsonl", {2: 0.25, 7: 0.22}
    outcome, bench = weigh(8, {}, nominal_g=7.5, own_g=own_g, log=path, spread_g=0.035)
    assert (outcome.weights, outcome.weighings, outcome.verified) == ({}, 1, True)
    assert [str(load.coins) for load in bench.loads[3:7]] == ["", "1-4", "5-8", "1-8"]
    assert replay(path) == outcome
    records = [record for record in records_of(path) if record.get("role") != "probe"]
    records[0]["procedure"] = 99
    forge(path, records)
    with pytest.raises(ContradictionError, match=r"samples give 0\.47"):
        replay(path)


def test_a_failed_run_and_its_inquiry_replay_and_resume_from_anywhere(tmp_path):
    path = tmp_path / "run.jsonl"
    outcome, _ = weigh(16, {5: 1}, lambda g: max(0.0, g - 1), log=path)
    assert (outcome.status, replay(path)) == ("failed", outcome)
    lines = path.read_bytes().splitlines(keepends=True)
    for kept in range(1, len(lines) + 1):
        path.write_bytes(b"".join(lines[:kept]))
        mended = Bench({5: 1})
        outcome = resume(path, mended, mended, retry=True)
        assert (outcome.weights, outcome.verified, replay(path)) == ({5: 1}, True, outcome)


@pytest.mark.parametrize("shift_g", [-1.0, 1.0])
def test_without_verification_a_resume_repeats_what_a_shift_of_zero_spoilt(shift_g, tmp_path):
    hidden = {3: 1, 6: 1}
    for moved_at in range(2, 7):
        for stop_at in range(moved_at, 7):
            path = tmp_path / f"{moved_at}-{stop_at}.jsonl"
            bench = Bench(
                hidden, lambda number, load, g, at=moved_at: g + shift_g * (number >= at), {stop_at: Reply.STOP}
            )
            if solve(settings_with(verify=False), bench, bench, log=path).status == "unfinished":
                bench = Bench(hidden, lambda number, load, g: g + shift_g)
                outcome = resume(path, bench, bench)
                assert (outcome.weights, outcome.verified, replay(path)) == (hidden, False, outcome)


@pytest.mark.parametrize(
    ("role", "lack"),
    [("control", "no good coin was weighed alone"), ("found", "was not weighed alone"), ("rest", "was not")],
)
def test_replay_computes_verified_from_the_loads_in_the_log(role, lack, tmp_path):
    path = tmp_path / "run.jsonl"
    weigh(20, {5: 1}, log=path)
    records = [record for record in records_of(path) if record.get("role") != role]
    for number, record in enumerate(records[1:-1], 1):
        record["number"] = number
    records[-1]["checks"] = len(records) - 2 - records[-1]["weighings"]
    records[0]["strategy"]["version"] = 0
    forge(path, records)
    with pytest.raises(ContradictionError, match=f"says verified, but .*{lack}"):
        replay(path)


@pytest.mark.parametrize("flags", [[], ["--spread", "0.005"]])
def test_an_assumed_spread_is_said_first_last_and_ever_after(flags, coinscale, tmp_path):
    said, assumed = "is an assumption", not flags
    stopped = drive(
        ["run", "--scale", "manual", "--log", "run.jsonl", *flags], lambda load: {"action": "stop"}, tmp_path
    )
    assert (said in stopped.stderr) == assumed
    resumed = drive(["resume", "run.jsonl"], dial({3: 1, 6: 1}), tmp_path)
    assert ("--good-coins" in str(resumed.result.get("warnings")), resumed.returncode) == (assumed, 0)
    assert (said in coinscale("replay", "run.jsonl").stdout) == assumed
    if assumed:
        assert said in call("report", tmp_path / "run.jsonl", "--output", "-").stdout


def test_a_refusal_cites_the_limit_that_binds():
    quarters = {"count": 40, "nominal_g": 5.67, "spread_g": 0.08, "step_g": 0.58}
    with pytest.raises(UsageError, match=r"among 40 coins .* `coinscale sift`") as refusal:
        weigh(**quarters | {"spread_g": 0.06}, hidden={})
    assert "risk" not in str(refusal.value)
    with pytest.raises(UsageError, match="at a risk of 1e-06"):
        weigh(**quarters | {"count": 2}, hidden={})
