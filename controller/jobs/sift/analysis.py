"""Sifts beside their prediction, whether logged or tried, and judged by where the simulated items truly ended."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from controller.base.text import counted
from controller.base.units import Unit
from controller.config.settings import Settings
from controller.hands_free.operator import was_hands_free
from controller.jobs.sift.log_consistency import VerifiedSift
from controller.jobs.sift.procedure.attempt import SiftAttempt
from controller.jobs.sift.procedure.odds.prediction import predict
from controller.jobs.sift.procedure.preparation import WIDEST_GUARD, SiftSetup
from controller.jobs.sift.procedure.terms import SiftJob, SiftOutcome
from controller.jobs.sift.records import step_of
from controller.jobs.sift.simulation import simulated_jar, simulated_masses_g, simulated_scale
from controller.model.places import GOOD, REJECTS
from controller.report.counts import CONFIDENCE, CountStatistics
from controller.runner.loop import carry_out
from controller.runner.simulated_hands import SimulatedHands
from controller.runner.simulation import with_sim
from sim.jar import Jar

_UNLIKELY_SIGMAS = 4


@dataclass(slots=True)
class Truth:
    """What only a simulation knows."""

    rejects: int = 0
    missed: int = 0
    """Rejects that did not end among the rejects."""
    wronged: int = 0
    """Items that ended there, though they were nearer to nominal than any scale's error excuses."""

    @property
    def flaw(self) -> str | None:
        if not (self.missed or self.wronged):
            return None
        return f"it passed {counted(self.missed, 'reject')} and rejected {counted(self.wronged, 'good item')}"


def truth_of(job: SiftJob, outcome: SiftOutcome, masses_g: Sequence[float], jar: Jar | None) -> Truth:
    """An item of another class than the pooled one counts as a reject."""
    limits = outcome.limits or job.limits
    places, truth = _final_places(outcome, jar), Truth()
    for number, mass_g in enumerate(masses_g, 1):
        band = limits.band_of(mass_g)
        is_pooled = band is not None and band.name == (outcome.pooled or GOOD)
        is_misplaced = places.get(number, REJECTS) != (band.name if band else REJECTS)
        is_excused = limits.margin_g(mass_g) <= _excused_g(job, is_outside=band is None)
        truth.rejects += not is_pooled
        if is_misplaced and not is_excused:
            truth.wronged += is_pooled
            truth.missed += not is_pooled
    return truth


def _final_places(outcome: SiftOutcome, jar: Jar | None) -> dict[int, str]:
    """By item. Loose ones are where the hands put them, and numbered ones where the result says."""
    if jar:
        return {item.number: place for place, items in jar.places.items() for item in items}
    return {number: place for place, numbers in outcome.numbers.items() for number in numbers}


def _excused_g(job: SiftJob, is_outside: bool) -> float:
    """How near to a limit an item may be misplaced by an honest scale. A guard lets no reject pass."""
    if job.limits.guard:
        return -math.inf if is_outside else WIDEST_GUARD * job.tolerance_g
    return WIDEST_GUARD * job.tolerance_g / 2


def logged_truth(verified: VerifiedSift) -> Truth | None:
    settings, job = verified.setup.settings, verified.setup.job
    if not verified.log.start.was_simulated:
        return None
    masses_g = simulated_masses_g(settings, job)
    if job.loose and was_hands_free(verified.log.weighings):
        return _truth_by_mass(job, verified.outcome, masses_g)
    jar = simulated_jar(settings, masses_g, map(step_of, verified.log.weighings)) if job.loose else None
    return truth_of(job, verified.outcome, masses_g, jar)


def _truth_by_mass(job: SiftJob, outcome: SiftOutcome, masses_g: Sequence[float]) -> Truth:
    """Where the log does not hold every move of the hands, each reject must at least be among the masses found."""
    limits = outcome.limits or job.limits
    rejects_g = sorted(mass_g for mass_g in masses_g if limits.band_of(mass_g) is None)
    found_g, error_g = sorted(each.mass_g for each in outcome.rejects), WIDEST_GUARD * job.tolerance_g
    unmatched = iter(found_g)
    next_g, matched = next(unmatched, math.inf), 0
    for mass_g in rejects_g:
        while next_g < mass_g - error_g:
            next_g = next(unmatched, math.inf)
        if next_g <= mass_g + error_g:
            next_g, matched = next(unmatched, math.inf), matched + 1
    return Truth(len(rejects_g), len(rejects_g) - matched)


def loads_in_hindsight(setup: SiftSetup, outcome: SiftOutcome) -> float | None:
    """What `plan` predicts when it is told the count, the rejects, the mean and the spread that this sift found."""
    if outcome.status != "solved" or not outcome.count:
        return None
    share = 1 - outcome.classes.get(outcome.pooled or GOOD, 0) / outcome.count
    spread_g = outcome.spread_g or setup.job.spread_g or 0.0
    return predict(setup, outcome.count, share, spread_g, outcome.mean_g).loads


def items_text(loose: bool, count: int | None) -> str:
    kind = "loose" if loose else "numbered"
    return f"{kind} items" if count is None else counted(count, f"{kind} item")


def job_text(job: SiftJob, unit: Unit) -> str:
    side = "light or heavy" if job.direction == "either" else job.direction
    items = items_text(job.loose, job.count)
    if not job.pooled or not job.limits.plain:
        return f"{items}, {job.limits.words(unit)}"
    return f"{items} of {unit.show(job.nominal_g)}, rejects {unit.show(job.tolerance_g)} or more {side}"


@dataclass
class SiftGroup:
    """The sifts of one job. Its figures are those of the sifts that gave an answer."""

    job: SiftJob
    text: str
    measured: CountStatistics = field(default_factory=CountStatistics)
    """It counts loads."""
    statuses: Counter[str] = field(default_factory=Counter)
    truth: Truth = field(default_factory=Truth)
    simulated: int = 0
    items: int = 0
    predicted_loads: float = 0.0
    """Summed, as `items` is."""

    @classmethod
    def of(cls, setup: SiftSetup) -> "SiftGroup":
        return cls(setup.job, job_text(setup.job, setup.settings.shown_unit))

    def add(self, status: str, outcome: SiftOutcome, predicted_loads: float | None, truth: Truth | None) -> None:
        self.statuses[status] += 1
        if predicted_loads is None:
            return
        self.measured.runs_by_weighings[outcome.loads] += 1
        self.items += outcome.count
        self.predicted_loads += predicted_loads
        if truth:
            self.simulated += 1
            self.measured.wrong += bool(truth.flaw)
            self.truth.rejects += truth.rejects
            self.truth.missed += truth.missed
            self.truth.wronged += truth.wronged

    @property
    def is_beyond_risk(self) -> bool:
        allowed = self.job.miss_risk * self.truth.rejects
        return bool(self.truth.wronged) or self.truth.missed > allowed + _UNLIKELY_SIGMAS * math.sqrt(allowed)

    def rows(self) -> list[tuple[str, float, str]]:
        """A label, the mean loads and a note."""
        if not (runs := self.measured.runs):
            return []
        interval = self.measured.confidence_interval()
        spread = f", {CONFIDENCE:.0%} interval {interval[0]:,.1f} to {interval[1]:,.1f}" if interval else ""
        return [
            ("one by one", self.items / runs, ""),
            ("predicted", self.predicted_loads / runs, "an estimate"),
            ("measured", float(self.measured.mean), f"{counted(runs, 'sift')}, worst {self.measured.worst:,}{spread}"),
        ]

    def remarks(self) -> list[str]:
        remarks, truth = [], self.truth
        if self.measured.runs:
            excess = self.measured.total / self.predicted_loads - 1
            remarks.append(f"The measured mean is {abs(excess):.0%} {'below' if excess < 0 else 'above'} the estimate.")
        if self.simulated:
            found = f"{truth.rejects - truth.missed:,} of {counted(truth.rejects, 'simulated reject')}"
            remarks.append(f"Found: {found}. Good items rejected: {truth.wronged:,}.")
        if unanswered := self.statuses["failed"] + self.statuses["unfinished"]:
            remarks.append(f"The figures leave out {counted(unanswered, 'sift')} with no answer.")
        return remarks

    def lines(self) -> list[str]:
        rows = [f"  {label:<11} {mean:>10,.1f}  {note}".rstrip() for label, mean, note in self.rows()]
        heading = [f"  {'Loads':<11} {'mean':>10}"] if rows else []
        return [f"sift of {self.text}", *heading, *rows, *(f"  {remark}" for remark in self.remarks())]

    def as_json(self) -> dict[str, Any]:
        job, runs, truth = self.job, self.measured.runs, self.truth
        counts = {"simulated": self.simulated, "rejects": truth.rejects, "missed": truth.missed}
        return {
            "coins": job.count,
            **{name: getattr(job, name) for name in ("loose", "nominal_g", "tolerance_g", "direction", "miss_risk")},
            "predicted": {"mean": self.predicted_loads / runs} if runs else None,
            "measured": self.measured.as_json() | counts | self.measured.interval_json(),
            "statuses": self.statuses,
        }


def try_sifts(setup: SiftSetup, predicted_loads: float, trials: int, advance: Callable[[int], None]) -> SiftGroup:
    """Each on another batch that fits the description, through the real loop."""
    group, first_seed = SiftGroup.of(setup), setup.settings.sim.seed or 0
    for trial in range(trials):
        settings: Settings = with_sim(setup.settings, seed=(first_seed << 32) + trial)
        masses_g = simulated_masses_g(settings, setup.job)
        scale = simulated_scale(settings, setup.job, masses_g=masses_g)
        outcome = carry_out(SiftAttempt(setup), scale, SimulatedHands(scale))
        truth = truth_of(setup.job, outcome, masses_g, scale.jar)
        group.add(outcome.status, outcome, predicted_loads if outcome.status == "solved" else None, truth)
        advance(1)
    return group
