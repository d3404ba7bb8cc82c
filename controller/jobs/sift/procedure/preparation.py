"""Preparing a sift: the job that the settings describe, and whether the scale can do it."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

from controller.base.errors import UsageError
from controller.base.messages import Message, Remedy
from controller.base.units import Unit
from controller.config.settings import Settings
from controller.jobs.sift.procedure.terms import SiftJob, direction_from
from controller.measuring.calibration import Calibration
from controller.measuring.instrument import Instrument, instrument_of
from controller.measuring.noise import Noise
from controller.model.limits import Band, Limits
from controller.model.scale import ScaleInfo

_LARGEST_PILE = 64
"""Nobody counts more than this without slips, and larger piles save next to nothing."""
WIDEST_GUARD = 0.5
"""Of a plain tolerance. A scale that needs more would reject items that are nearer to good than to bad."""
_WIDEST_ERROR = 1.5
"""Of half the narrowest class. With more, a reading would say nothing of where an item belongs."""
_USABLE_CAPACITY = 0.9
"""The rest is for an item too many, or a heavy reject."""
_ROOM_AT_A_LONE_LIMIT = 0.05
_GUESSED_ITEM_G, _GUESSED_ITEM_TOLERANCES = 10.0, 10


@dataclass(frozen=True, slots=True)
class SiftSetup:
    settings: Settings
    device: ScaleInfo
    calibration: Calibration | None
    job: SiftJob
    instrument: Instrument
    most_on_pan: int
    z: float
    """`miss_risk` in standard deviations."""

    @property
    def unit(self) -> Unit:
        return self.instrument.unit

    @property
    def is_typed(self) -> bool:
        """A person reads the display, and may slip."""
        return self.device.identity == "manual"

    @property
    def usual_sigma_g(self) -> float:
        """Of the reading of one item, as far as it is known before the first load."""
        scale = self.instrument
        noise = scale.noise_g or Noise(0.0, 0.0)
        variance = 2 * noise.variance_of_mean(scale.zero_samples(noise)) + scale.resolution_g**2 / 6
        return math.sqrt(variance + (scale.gain_uncertainty * self.job.nominal_g) ** 2)

    @property
    def widest_error_g(self) -> float:
        """A scale that may be as far off as this cannot do the job."""
        return _widest_error_g(self.job)

    def guard_g(self, variance: float, digit_g: float = 0.0, readings: int = 1) -> float:
        """How far an item's mass may be from what so many readings give. Rounding, unlike noise, has a bound."""
        digit_g = max(digit_g, self.instrument.resolution_g)
        return self.z * math.sqrt(max(0.0, variance - readings * digit_g**2 / 6)) + readings * digit_g / 2

    def for_job(self, job: SiftJob) -> "SiftSetup":
        return self if job == self.job else setup_of(self.settings, job, self.device, self.calibration)


def job_of(settings: Settings) -> SiftJob:
    """Only what was given counts: the defaults describe the coins of a `run`. Raises UsageError."""
    coins, given, limits = settings.coins, settings.coins.model_fields_set, settings.coins.limits()
    nominal_g, tolerance_g = _first_guess_g(limits)
    direction = direction_from(limits.bands[0], limits) if limits.bands else limits.direction
    if coins.classes and "direction" in given and coins.direction == "either":
        direction = "either"
    job = SiftJob(
        count=coins.count if "count" in given else None,
        loose=coins.loose,
        nominal_g=nominal_g,
        tolerance_g=tolerance_g,
        direction=direction,
        spread_g=coins.spread_g if "spread_g" in given else None,
        miss_risk=settings.miss_risk,
        per_load_s=settings.bench.per_load_s,
        per_item_s=settings.bench.per_coin_s,
        limits=limits,
        pooled=pooled_from_the_start(limits),
    )
    if job.count is None and not job.loose:
        seen = "numbered items need their count"
        raise UsageError(Message("no-count", seen, "give <coins.count>", "sift them as loose ones, with <coins.loose>"))
    if job.pooled:
        _refuse_senseless_tolerance(job, settings.shown_unit)
    return job


def pooled_from_the_start(limits: Limits) -> Band | None:
    """A plain tolerance says what a usual item weighs. All other limits leave that to the batch."""
    return limits.bands[0] if limits.plain and limits.bands and not limits.bin_g else None


def setup_of(settings: Settings, job: SiftJob, device: ScaleInfo, calibration: Calibration | None) -> SiftSetup:
    z = -NormalDist().inv_cdf(job.miss_risk)
    largest_sigma_g = _widest_error_g(job) / z
    scale = instrument_of(settings.scale, device, calibration, _reach_g(job), largest_sigma_g, settings.shown_unit)
    most = min(_LARGEST_PILE, settings.scale.max_on_pan or _LARGEST_PILE)
    if scale.capacity_g is not None:
        most = min(most, max(1, int(_USABLE_CAPACITY * scale.capacity_g / (job.nominal_g + job.tolerance_g))))
    return SiftSetup(settings, device, calibration, job, scale, most, z)


def prepare_sift(settings: Settings, device: ScaleInfo, calibration: Calibration | None = None) -> SiftSetup:
    """Raises UsageError, with what to change, for bad input or a scale that cannot do the job."""
    if calibration and (calibration.device, calibration.unit) != (device.identity, device.unit):
        raise UsageError(f"the calibration was made for {calibration.device!r}, not for {device.identity!r}")
    if device.unit == "counts" and calibration is None:
        raise UsageError(f"{device.identity!r} sends raw counts, so it needs a calibration")
    setup = setup_of(settings, job_of(settings), device, calibration)
    if setup.job.limits.edges_g:
        _refuse_if_too_heavy(setup)
    if setup.job.limits.bands or setup.job.limits.plain:
        _refuse_if_too_coarse(setup)
    return setup


def too_coarse(setup: SiftSetup, error_g: float) -> str:
    job, unit = setup.job, setup.unit
    what = f"a tolerance of {unit.show(_reach_g(job))}" if job.limits.plain else "limits as close as these"
    return f"this scale cannot resolve {what}, since one item may read {unit.roughly(error_g)} off"


def _refuse_if_too_heavy(setup: SiftSetup) -> None:
    job, unit, capacity_g = setup.job, setup.unit, setup.instrument.capacity_g
    heaviest_g = job.limits.edges_g[-1]
    if capacity_g is not None and heaviest_g > capacity_g:
        seen = f"an item at its limit of {unit.show(heaviest_g)} exceeds the capacity of {unit.show(capacity_g)}"
        raise UsageError(Message("too-heavy", seen, "use a scale with more capacity", "correct <scale.capacity>"))


def _refuse_if_too_coarse(setup: SiftSetup) -> None:
    variance = setup.usual_sigma_g**2
    if setup.job.limits.bin_g:
        # An error of the gain moves all bins alike.
        variance -= (setup.instrument.gain_uncertainty * setup.job.nominal_g) ** 2
    error_g = setup.guard_g(variance)
    if error_g < setup.widest_error_g:
        return
    remedies = [Remedy("use a finer or quieter scale")]
    if setup.job.limits.guard and error_g < _widest_error_g(_unguarded(setup.job)):
        remedies.append(Remedy("judge each item by its reading, with <coins.guard=false>", needs_new_job=True))
    raise UsageError(Message("too-coarse", too_coarse(setup, error_g), *remedies, error_g=error_g))


def _refuse_senseless_tolerance(job: SiftJob, unit: Unit) -> None:
    tolerance = unit.show(job.tolerance_g)
    if job.tolerance_g >= job.nominal_g:
        seen = (
            f"a tolerance of {tolerance} is not below the nominal mass of {unit.show(job.nominal_g)}, "
            "so a missing item could not be told from a good one"
        )
        raise UsageError(Message("no-room", seen, "check the units of <coins.nominal> and <coins.tolerance>"))
    if job.spread_g is not None and job.tolerance_g <= job.spread_g:
        share = 2 * NormalDist().cdf(-job.tolerance_g / job.spread_g)
        seen = (
            f"a tolerance of {tolerance} is inside the spread of {unit.show(job.spread_g)}, "
            f"so {share:.0%} of ordinary items would be rejects"
        )
        wider = f"give <coins.tolerance={unit.roughly(4 * job.spread_g)}> or more"
        raise UsageError(Message("inside-spread", seen, wider, "leave <coins.spread> out to have it measured"))


def _first_guess_g(limits: Limits) -> tuple[float, float]:
    """An item's mass and its room, as far as the limits tell. The first item that is weighed corrects them."""
    if limits.tolerance and limits.needs_nominal:
        widest_g = max(limits.tolerance.under_g, limits.tolerance.over_g)
        limits = limits.about(max(_GUESSED_ITEM_G, _GUESSED_ITEM_TOLERANCES * widest_g))
    band = limits.bands[0]
    if limits.plain and limits.tolerance and band.nominal_g is not None:
        return band.nominal_g, limits.tolerance.over_g
    if not band.edges_g:
        return band.nominal_g or _GUESSED_ITEM_G, limits.half_width_g or _GUESSED_ITEM_G
    return _guess_between_edges_g(band)


def _guess_between_edges_g(band: Band) -> tuple[float, float]:
    """In the middle of two, or a little inside a lone one."""
    if band.centre_g is not None and len(band.edges_g) == 2:
        return band.centre_g, (band.high_g - band.low_g) / 2
    room_g = _ROOM_AT_A_LONE_LIMIT * band.edges_g[0] or _GUESSED_ITEM_G
    return band.nominal_g or min(band.low_g + room_g, band.high_g - room_g, key=abs), room_g


def _reach_g(job: SiftJob) -> float:
    """The least difference in mass that the limits ask the scale to see."""
    limits = job.limits.about(job.nominal_g) if job.limits.needs_nominal else job.limits
    if limits.plain and limits.tolerance and not limits.bin_g:
        return limits.tolerance.over_g
    return limits.half_width_g or _ROOM_AT_A_LONE_LIMIT * limits.edges_g[-1]


def _widest_error_g(job: SiftJob) -> float:
    is_guarded = job.limits.guard and not job.limits.bin_g
    return _reach_g(job) * (WIDEST_GUARD if is_guarded else _WIDEST_ERROR)


def _unguarded(job: SiftJob) -> SiftJob:
    return replace(job, limits=replace(job.limits, guard=False))
