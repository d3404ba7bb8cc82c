"""What a sift promises: that its chance of a miss holds, that it is no slower than weighing each item, and its plan."""

import json
import math
import random
import re
from statistics import fmean

import pytest

from benchmarks import sift_misses, sift_tails
from benchmarks.sift import MOST_OF_RELEASED_LOADS, PLAN_WITHIN, slowest_allowed_s
from benchmarks.sift_jobs import EITHER_300, JOBS, OTHER_JOBS, real_jobs
from benchmarks.sift_trials import DialHands, dial_settings, normal_g, real_euros_g, sift_by_dial, typed_settings
from controller.jobs.sift.procedure.odds.learning import Belief, Learning, OddKind, Tails
from controller.jobs.sift.procedure.odds.margins import HEAVY, LIGHT, Margins
from controller.jobs.sift.procedure.odds.prediction import predict
from controller.jobs.sift.procedure.preparation import prepare_sift
from controller.scales.manual import MANUAL
from tests.report.logs import call
from tests.support.jars import euros

STRANGER_G, FAKE_G = 8.5, 6.542
"""Together they weigh as two euros."""
EUROS = ("--coins", "300", "--nominal", "7.5g", "--tolerance", "0.5g")


def in_order(masses_g, direction="light", seed=1, loose=True):
    settings = dial_settings(7.5, 0.5, direction, count=len(masses_g), loose=loose)
    hands = DialHands(masses_g, seed, stirred=False)
    return sift_by_dial(settings, hands), hands


def passes(hands):
    return hands.loads[-1].task.pass_number


def with_hidden_pair(others=()):
    """The pair lies within one pile of the first pass."""
    masses_g = euros(300)
    draws = [load.items for load in in_order(masses_g)[1].loads if load.task.role == "draw"]
    first = sum(draws[: len(draws) // 2])
    masses_g[first : first + 2] = [STRANGER_G, FAKE_G]
    return masses_g[: 300 - len(others)] + list(others)


def test_what_one_pass_cannot_see_is_said_and_its_remedy_finds_it():
    masses_g = with_hidden_pair()
    once, _ = in_order(masses_g)
    assert once.missed == 2
    assert "exactly hides a light one" in once.outcome.blind_spot

    thorough, _ = in_order(masses_g, once.outcome.blind_spot.remedies[0].settings["coins.direction"])
    assert (thorough.solved, thorough.missed, thorough.outcome.blind_spot.code) == (True, 0, "stirring")


@pytest.mark.usefixtures("in_an_empty_folder")
@pytest.mark.parametrize("command", [("plan",), ("sift", "--scale", "sim", "--seed", "1")], ids=["plan", "result"])
def test_the_plan_and_the_result_say_what_their_figure_supposes(command):
    sentence = (
        "One pass cannot see a heavy item that exactly hides a light one in its pile; "
        "to rule that out, give --direction either, or use `coinscale sort`"
    )
    assert sentence in " ".join(call(*command, *EUROS, "--direction", "light").stdout.split())
    assert sentence in call(*command, *EUROS, "--direction", "light", "--json").stdout
    assert "cannot see" not in call(*command, *EUROS, "--direction", "either").stdout


@pytest.mark.usefixtures("in_an_empty_folder")
@pytest.mark.parametrize("limits", ["--min 48g", "--class zinc=2.5g --class copper=3.1g"])
def test_either_is_not_offered_where_it_would_change_nothing(limits):
    assert "in its pile; to rule that out, use `coinscale sort`." in call("plan", *limits.split()).stdout


@pytest.mark.parametrize("loose", [True, False])
def test_a_stranger_that_shows_last_of_all_brings_out_a_pair_that_was_hidden_before(loose):
    trial, hands = in_order(with_hidden_pair([STRANGER_G]), loose=loose)
    assert (trial.solved, trial.wrong, len(trial.outcome.rejects)) == (True, False, 3)
    assert (trial.outcome.miss_chance, passes(hands) > 1) == (1e-4, True)


def test_a_stranger_counts_where_no_limit_makes_it_a_reject():
    masses_g = with_hidden_pair([STRANGER_G])
    for seed in range(3):
        trial = sift_by_dial(typed_settings(min="7 g", count=300), DialHands(masses_g, seed, stirred=False))
        assert [each.mass_g for each in trial.outcome.rejects] == [6.54]


@pytest.mark.parametrize("loose", [True, False])
def test_neighbours_that_cancel_exactly_are_found_with_either(loose):
    masses_g = euros(600)
    masses_g[300:302] = [STRANGER_G, FAKE_G]
    trial, hands = in_order(masses_g, "either", loose=loose)
    assert (trial.solved, trial.wrong, passes(hands) > 1) == (True, False, True)
    assert trial.outcome.loads < 300


@pytest.mark.parametrize(
    "batches", [sift_misses.THREE_STRANGERS, sift_misses.TWO_LOTS, sift_misses.LOT_WITHIN_LOT], ids=lambda b: b.name
)
def test_no_reject_passes_among_strangers_or_a_second_lot(batches):
    trial = batches.trial(seed=0)
    assert (trial.solved, trial.wrong, trial.outcome.miss_chance) == (True, False, 1e-4)


def test_a_few_of_a_heavier_lot_that_hide_a_reject_bring_on_another_pass():
    for seed in range(2):
        rng = random.Random(seed)
        masses_g = normal_g(rng, 490, 7.5, 0.015)
        masses_g[200:200] = [7.7, 6.9, 7.7, 7.7]
        masses_g[-120::10] = [7.7] * 12
        trial, hands = in_order(masses_g, seed=seed)
        assert (trial.solved, trial.wrong, passes(hands) > 1) == (True, False, True)


def test_a_jump_of_the_mean_masks_no_reject():
    for seed in range(2):
        rng = random.Random(seed)
        heavier_g = normal_g(rng, 60, 7.56, 0.02)
        trial, hands = in_order([*normal_g(rng, 200, 7.46, 0.02), *heavier_g[:4], 6.99, *heavier_g[4:]], seed=seed)
        assert (trial.solved, trial.wrong, trial.outcome.miss_chance, passes(hands) > 1) == (True, False, 1e-4, True)


def test_the_heaviest_real_euro_seldom_hides_a_reject_at_the_limit():
    """It is 1 coin in 2,000, and here a reject always lies next to it."""
    real_g = real_euros_g()
    if real_g is None:
        pytest.skip("no real coins: set COINSCALE_BATCHES to their folder")
    heaviest, missed = real_g.index(max(real_g)), 0
    for seed in range(6):
        rng = random.Random(seed)
        before_g = (real_g * 2)[: heaviest + len(real_g)][-rng.randint(100, 140) :]
        for _ in range(6):
            before_g.insert(rng.randrange(len(before_g)), 6.999)
        missed += in_order([*before_g, real_g[heaviest], 6.999, *real_g[heaviest + 1 :][:15]], seed=seed)[0].missed
    assert missed == 0


def test_a_lone_outlier_on_the_harmless_side_costs_no_pass():
    masses_g = euros(500)
    masses_g[250] = 7.1
    trial, hands = in_order(masses_g)
    assert (trial.solved, trial.wrong, passes(hands)) == (True, False, 1)


@pytest.mark.parametrize("side", [LIGHT, HEAVY])
@pytest.mark.parametrize("share", [0.0001, 0.002, 0.04])
def test_the_margins_keep_the_risk_on_items_that_are_as_believed(side, share):
    """A reject at the limit and five others, of which some are of a lot that lies 0.2 g the other way."""
    risk, rng = 0.005, random.Random(1)
    spread_g, mean_g = (0.03**2 + share * 0.2**2) ** 0.5, 7.5 - side * share * 0.2
    belief = Belief(mean_g, mean_g, mean_g, spread_g, 0.0, 1000, Tails(odd_kinds=(OddKind(-side * 0.2, share),)))
    margins = Margins(
        prepare_sift(dial_settings(7.5, 0.25, "light" if side == LIGHT else "heavy"), MANUAL), belief, risk
    )
    least_g, most_g = margins.clear_g(6, 0.0, is_part=False)
    margin_g = margins.margins_g(6, least_g if side == LIGHT else most_g, 0.0, is_part=False)[side]

    def neighbours_g():
        return sum(rng.gauss(7.5, 0.03) - side * 0.2 * (rng.random() < share) for _ in range(5))

    hidden = fmean(-side * (neighbours_g() - 5 * mean_g) > margin_g for _ in range(20_000))
    stated = margins.hiding_chance(side, 5, 0.0, margin_g)
    assert stated / 10 <= hidden <= 1.3 * stated <= 1.3 * 2 * risk


@pytest.mark.parametrize(("direction", "side"), [("heavy", HEAVY), ("light", LIGHT)])
def test_wear_is_learned_and_widens_the_margin_on_the_side_that_it_masks(direction, side):
    rng, setup = random.Random(1), prepare_sift(dial_settings(7.5, 0.5, direction), MANUAL)
    learning = Learning(setup.job)

    def worn_g(count):
        return sum(rng.gauss(7.54, 0.02) - rng.expovariate(1 / 0.04) for _ in range(count))

    for count in [1, 2, 4] * 150:
        learning.add_part(count, worn_g(count))
        learning.close_pile()
    learning.study_tails(0.005)
    belief = learning.belief
    learned, normal = (
        Margins(setup, belief._replace(tails=tails), 1e-4).hiding_chance(side, 4, 0.0, 0.33)
        for tails in (belief.tails._replace(odd_kinds=()), Tails())
    )
    true = fmean(side * (4 * belief.mean_g - worn_g(4)) > 0.33 for _ in range(20_000))
    if side == HEAVY:
        assert normal < true / 5 < true < 2 * learned
    else:
        assert true <= learned < 5 * normal


@pytest.mark.parametrize("job", [*JOBS[3:7], *OTHER_JOBS[1:], *real_jobs()], ids=lambda job: job.name)
def test_each_job_is_as_planned_and_no_slower_than_weighing_each_item(job):
    """One batch of each. The benchmark takes 50, and also the jobs whose loads vary too much for one."""
    trial = job.trial(seed=0)
    assert (trial.solved, trial.wrong) == (True, False)
    assert job.forecast().estimate.loads == pytest.approx(trial.outcome.loads, rel=PLAN_WITHIN)
    assert trial.time_s <= slowest_allowed_s(job)
    assert trial.outcome.loads <= MOST_OF_RELEASED_LOADS * (job.released_loads or math.inf)


def test_either_is_no_slower_than_weighing_each_item():
    assert fmean(EITHER_300.trial(seed).time_s for seed in range(2)) <= slowest_allowed_s(EITHER_300)


def test_a_result_says_what_a_long_tail_that_did_not_show_would_do():
    exposures = [sift_tails.chance_and_claim(sift_tails.WORN, 200, seed) for seed in range(6)]
    chance, claim = (fmean(each) for each in zip(*exposures, strict=True))
    assert 1e-4 < chance < claim < 30 * chance


@pytest.mark.usefixtures("in_an_empty_folder")
def test_the_long_tail_is_in_the_words_and_the_json_of_a_result():
    command = ("sift", "--scale", "sim", "--seed", "1", *EUROS, "--direction", "light")
    chance = json.loads(call(*command, "--json").stdout.splitlines()[-1])["long_tail_miss_chance"]
    (times,) = re.findall(r"If some do, it may pass 1 time in ([\d,]+)\.", " ".join(call(*command).stdout.split()))
    assert 1 / int(times.replace(",", "")) == pytest.approx(chance, rel=0.05)


@pytest.mark.usefixtures("in_an_empty_folder")
def test_a_plan_for_a_lone_limit_says_what_items_nearer_to_it_would_take():
    flags = ("--scale", "manual", "--coins", "250", "--min", "19g", "--spread", "0.1g", "--reject-share", "2%")
    (planned,) = re.findall(r"Items of 19.95 g, .* about (\d+) loads", " ".join(call("plan", *flags).stdout.split()))
    masses_g = euros(250, [18.5] * 5, mean_g=19.95, spread_g=0.1)
    trial = sift_by_dial(typed_settings(min="19 g", count=250, spread_g=0.1), DialHands(masses_g, 1))
    assert int(planned) == pytest.approx(trial.outcome.loads, rel=PLAN_WITHIN)
    assert "nearer to the limit" not in call("plan", *flags, "--nominal", "20g").stdout


def test_the_plan_allows_for_a_count_that_is_not_known():
    job = EITHER_300._replace(settings=dial_settings(7.5, 0.5, "either"))
    planned = job.forecast().estimate.loads
    assert planned > 1.1 * EITHER_300.forecast().estimate.loads
    assert planned == pytest.approx(fmean(job.trial(seed).outcome.loads for seed in range(2)), rel=PLAN_WITHIN)


@pytest.mark.parametrize(
    ("direction", "count", "loose"), [("either", 300, True), ("either", 200, False), ("light", 300, True)]
)
def test_a_tighter_batch_is_never_dearer(direction, count, loose):
    setup = prepare_sift(dial_settings(50.25, 2.25, direction, count=count, loose=loose), MANUAL)
    loads = [predict(setup, count, 0.01, spread_g).loads for spread_g in (0.02, 0.05, 0.1, 0.135, 0.2, 0.4, 0.8)]
    assert loads == sorted(loads)
    assert loads[0] < count / 2 < loads[-1] < count + 5


@pytest.mark.usefixtures("in_an_empty_folder")
def test_among_classes_the_share_is_of_the_items_outside_the_commonest():
    def plan(*flags):
        cents = ("--scale", "manual", "--coins", "150", "--class", "copper=3.1g", "--class", "zinc=2.5g")
        return json.loads(call("plan", *cents, *flags, "--json").stdout)

    few, half = plan("--reject-share", "4%"), plan("--rejects", "75")
    assert (few["reject_share"], half["reject_share"]) == pytest.approx((0.04, 0.5))
    assert few["expected_loads"] < plan()["expected_loads"] < 150 <= half["expected_loads"]
    assert "Piles do not pay" in half["notes"][-1]
