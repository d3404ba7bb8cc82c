"""What a sift takes: loads and bench time, how near `plan` comes, and how it scales."""

import gc
import random
import time
import tracemalloc
from collections.abc import Iterator
from statistics import fmean

from benchmarks.figure import TIMED, Figure, Held
from benchmarks.sift_jobs import EURO_G, EURO_SPREAD_G, JOBS, OTHER_JOBS, Job, real_jobs
from benchmarks.sift_trials import DialHands, dial_settings, normal_g, real_euros_g, sift_by_dial
from controller.model.load import Load
from controller.model.operator import Answer

MOST_OF_RELEASED_LOADS = 1.15
PLAN_WITHIN = 0.2
_FIXED_CHECKS, _ITEMS_FOR_A_CHECK = 6, 25
_LONGEST_PAUSE_S = 0.1
_MOST_GROWTH = 12
_RECORDED: dict[str, tuple[float, float]] = {
    "1,000 euros, 5 light": (171.8, 18.9),
    "The same with no spread given": (172.0, 19.0),
    "1,000 euros, 3 light and 3 heavy": (321.7, 42.7),
    "500 copper cents, 10 zinc": (167.0, 13.7),
    "500 zinc cents, 10 copper": (93.8, 10.1),
    "400 clad quarters, 4 silver": (271.8, 17.8),
    "1,000 parts, 10 light": (92.5, 16.7),
    "1,000 parts, 50 light": (278.5, 27.5),
    "300 euros, 5 light, `either`": (189.9, 16.3),
    "200 numbered parts, 3 light and 3 heavy": (78.7, 8.9),
    "100 euros, 2 light, `either`": (104.0, 6.0),
    "300 packs between a minimum and a maximum, 3 out": (129.8, 14.2),
    "500 packs with a minimum, 5 under it": (99.8, 10.1),
    "300 cents in two classes, a fifth of them copper": (220.8, 16.2),
    "400 parts in three classes, a tenth in each outer one": (407.0, 23.7),
    "240 real eggs": (250.1, 14.5),
    "137 real tablets": (140.9, 8.2),
    "30 real dimes": (33.0, 1.9),
}
"""Loads and minutes."""
_RECORDED_CPU_S, _RECORDED_MB = 5.1, 17


def figures(quick: bool) -> Iterator[Figure]:
    yield Figure("The euros", "real" if real_euros_g() else "normal stand-ins; set COINSCALE_BATCHES for real ones")
    for job in (*JOBS, *OTHER_JOBS, *real_jobs()):
        yield _job_figure(job, 10 if quick else 50)
    yield from _scaling(1_000 if quick else 10_000)


def slowest_allowed_s(job: Job) -> float:
    """Weighing each item, and a few checks: zeros, the audit, and a sum now and then."""
    bench, count = job.settings.bench, len(job.masses_g(0))
    checks = _FIXED_CHECKS + count / _ITEMS_FOR_A_CHECK
    return count * (bench.per_load_s + bench.per_coin_s) + checks * bench.per_load_s


def _job_figure(job: Job, batches: int) -> Figure:
    trials = [job.trial(seed) for seed in range(batches)]
    loads, time_s = fmean(each.outcome.loads for each in trials), fmean(each.time_s for each in trials)
    right = sum(each.solved and not each.wrong for each in trials)
    forecast = job.forecast()
    planned, singly_s = forecast.estimate.loads, forecast.one_by_one.time_s(job.settings.bench)
    bounds = {
        "all right": right == batches,
        f"planned within {PLAN_WITHIN:.0%}": abs(planned / loads - 1) <= PLAN_WITHIN,
        "no slower than one by one and a few checks": time_s <= slowest_allowed_s(job),
    }
    if job.released_loads:
        most_loads = MOST_OF_RELEASED_LOADS * job.released_loads
        bounds[f"at most {most_loads:.0f} loads"] = loads <= most_loads
    recorded_loads, recorded_minutes = _RECORDED[job.name]
    return Figure(
        job.name,
        f"{loads:.1f} loads ({planned:.0f} planned), {time_s / 60:.1f} min, {time_s / singly_s:.2f} of one by one; "
        f"{right} of {batches} with every item in its place",
        ", ".join(bounds),
        f"one by one: {singly_s / 60:.1f} min",
        all(bounds.values()),
        [Held("loads", loads, recorded_loads), Held("minutes", time_s / 60, recorded_minutes)],
    )


class _TimedHands(DialHands):
    longest_pause_s = 0.0
    _answered_s: float | None = None

    def load(self, load: Load) -> Answer:
        if self._answered_s is not None:
            self.longest_pause_s = max(self.longest_pause_s, time.process_time() - self._answered_s)
        answer = super().load(load)
        self._answered_s = time.process_time()
        return answer


def _scaling(count: int) -> Iterator[Figure]:
    (small_s, small_mb, _), (large_s, large_mb, pause_s) = _cost_of(count), _cost_of(10 * count)
    name, target = f"{10 * count:,} euros against {count:,}", f"at most {_MOST_GROWTH} times"
    yield Figure(
        f"{name}: CPU time",
        f"{large_s:.2f} s, {small_s:.2f} s",
        target,
        met=large_s < _MOST_GROWTH * small_s,
        held=[Held("seconds", large_s, _RECORDED_CPU_S, TIMED)],
    )
    yield Figure(
        f"{name}: memory",
        f"{large_mb:.1f} MB, {small_mb:.1f} MB",
        target,
        met=large_mb < _MOST_GROWTH * small_mb,
        held=[Held("MB", large_mb, _RECORDED_MB, slack=0.25)],
    )
    yield Figure("Longest pause", f"{pause_s * 1000:.0f} ms", f"{_LONGEST_PAUSE_S} s", met=pause_s <= _LONGEST_PAUSE_S)


def _cost_of(count: int) -> tuple[float, float, float]:
    """CPU time, peak memory and the longest pause. Memory is traced in a sift of its own, since that is slow."""
    rng = random.Random(count)
    masses_g = normal_g(rng, count - count // 200, EURO_G, EURO_SPREAD_G) + [6.8] * (count // 200)
    settings = dial_settings(7.5, 0.5, "light", count=count)
    timed, traced = _TimedHands(masses_g, 0), DialHands(masses_g, 0)
    timed.keeps_history = traced.keeps_history = False
    # Or the pauses would be those of collecting garbage among the simulated items.
    gc.freeze()
    started_s = time.process_time()
    sift_by_dial(settings, timed)
    time_s = time.process_time() - started_s
    tracemalloc.start()
    sift_by_dial(settings, traced)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return time_s, peak_mb, timed.longest_pause_s
