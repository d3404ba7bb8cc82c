"""Working hands-free: how soon the next prompt comes, and whether unkind hands can make an answer wrong."""

import contextlib
import itertools
from collections.abc import Iterator
from statistics import fmean

from benchmarks.figure import Figure, Held, held_count
from benchmarks.hands_free_trials import Trial, double_pack_trial, empty_pack_trial, random_job, sift_job, trial
from benchmarks.trials import reference_rig
from controller.base.errors import CoinscaleError

_FILTERED = ("mt-sics", "lines", "openscale", "ohaus")
"""Two balances that mark steady readings, and moving averages of 1.8 s and 0.4 s that do not."""
_LAGGING = {"ohaus": 1.49, "openscale": 1.24, "lines": 3.28}
"""The seconds that were last measured."""
_MOST_DELAY_S = 0.8


def figures(quick: bool) -> Iterator[Figure]:
    seeds = range(3 if quick else 20)
    runs = [trial(reference_rig(sim={"seed": seed}, hands_free=True)) for seed in seeds]
    sifts = [trial(sift_job(200, 2, {}, seed=seed)) for seed in seeds]
    for name, trials, recorded_s in (("run of 32 coins", runs, 0.69), ("sift of 200 items", sifts, 0.75)):
        delay_s = fmean(delay_s for each in trials for delay_s in each.delays_s)
        yield Figure(
            f"Last coin to next prompt, {name}",
            f"{delay_s:.2f} s",
            f"at most {_MOST_DELAY_S} s",
            met=delay_s <= _MOST_DELAY_S,
            held=[Held("s", delay_s, recorded_s)],
        )
        keys, prompts = sum(each.keys for each in trials), sum(each.prompts for each in trials)
        yield Figure(f"Keys, {name}", f"{keys:,} in {prompts:,} prompts", "none", met=not keys)
    for protocol, recorded_s in _LAGGING.items():
        trials = [trial(sift_job(60, 2, {}, seed=seed), protocol) for seed in seeds[:5]]
        delay_s = fmean(delay_s for each in trials for delay_s in each.delays_s)
        yield Figure(f"Last item to next prompt, {protocol}", f"{delay_s:.2f} s", held=[Held("s", delay_s, recorded_s)])
    packs = range(5 if quick else 200)
    for name, trials in (
        ("a double pack", [double_pack_trial(seed, gap_s=(0.2, 0.5, 2.5)[seed % 3]) for seed in packs]),
        ("numbered items and an empty pack", [empty_pack_trial(seed) for seed in packs]),
    ):
        yield _wrong_answers(name, trials, recorded_refusals=0)
    yield from unkind_hands("a sound rig", 200 if quick else 10_000, recorded_refusals=88)
    yield from unkind_hands("a rig with a fault", 20 if quick else 500, recorded_refusals=269, faulty=True)
    for protocol in _FILTERED:
        yield from unkind_hands(protocol, 3 if quick else 40, recorded_refusals=0, protocol=protocol)


def unkind_hands(
    name: str, job_count: int, recorded_refusals: int, faulty: bool = False, protocol: str | None = None
) -> Iterator[Figure]:
    """A job that is refused at once is skipped."""
    trials: list[Trial] = []
    for seed in itertools.count():
        settings = random_job(seed, faulty)
        with contextlib.suppress(CoinscaleError):
            trials.append(trial(settings, protocol)._replace(delays_s=[]))
        if len(trials) == job_count:
            break
    yield _wrong_answers(f"unkind hands, on {name}", trials, recorded_refusals)


def _wrong_answers(name: str, trials: list[Trial], recorded_refusals: int) -> Figure:
    wrong, refused = sum(each.wrong for each in trials), sum(each.outcome.status != "solved" for each in trials)
    measured = f"{wrong} in {len(trials):,}; {refused:,} gave no answer"
    held = [held_count("no answer", refused, recorded_refusals)]
    return Figure(f"Wrong with {name}", measured, "none", met=not wrong, held=held)
