"""What to expect of a sift on a rig."""

from typing import Any

from controller.base.errors import UsageError
from controller.base.text import counted
from controller.config.settings import Settings
from controller.jobs.sift.procedure.odds.prediction import SiftPrediction, aimed_at, predict
from controller.jobs.sift.procedure.odds.risk import blind_spot
from controller.jobs.sift.procedure.preparation import SiftSetup, job_of, prepare_sift
from controller.jobs.sift.procedure.terms import SiftJob
from controller.jobs.sift.simulation import described_batch
from controller.measuring.calibration import Calibration
from controller.model.scale import ScaleInfo
from controller.runner.forecasting import Estimate, Forecast, Supposition, as_if_calibrated, one_by_one


def forecast(
    settings: Settings, device: ScaleInfo, calibration: Calibration | None, reject_share: float | None
) -> Forecast:
    job = job_of(settings)
    batch = described_batch(settings, job, reject_share)
    share = _share_outside_commonest(job, batch)
    figures: dict[str, Any] = {"coins": batch.count, "reject_share": share, "spread_g": batch.spread_g}
    outside = "Outside the main class" if _other_classes(job) else "Rejects"
    lines = [
        f"Items                    {batch.count:,}, with a spread of {settings.shown_unit.roughly(batch.spread_g)}",
        f"{outside:25}{100 * share:.3g}% of them",
    ]
    notes = _suppositions(settings, job, batch, reject_share)
    if device.unit == "counts" and calibration is None:
        notes.append("This device sends raw counts: run `coinscale calibrate` before a sift, and then plan again.")
    try:
        setup = prepare_sift(settings, as_if_calibrated(device, calibration), calibration)
    except UsageError as error:
        singly = one_by_one(batch.count, "the scale is the obstacle")
        return Forecast(batch, Estimate(obstacle=str(error)), singly, figures, lines, notes)

    if not (device.ideal or device.streams or setup.instrument.resolution_g):
        notes.append("The figures suppose a fine display. Give its smallest change with --resolution.")
    expected = predicted_for(setup, batch)
    figures |= {"miss_risk": job.miss_risk, "pile": expected.pile, "expected_loads": round(expected.loads, 1)}
    lines.append(f"A sift's pile            {counted(expected.pile, 'item')}")
    lines.append(f"A sift's risk of a miss  at most {job.miss_risk:g} for a given reject")
    if expected.pile == 1:
        notes.append("Piles do not pay for such a batch, so a sift would weigh each item alone.")
    else:
        notes += _notes_on_piles(setup, batch)
    own = Estimate(expected.loads, expected.items_counted)
    return Forecast(batch, own, one_by_one(batch.count), figures, lines, notes)


def estimate(batch: Supposition, device: ScaleInfo, calibration: Calibration | None) -> Estimate:
    try:
        setup = prepare_sift(batch.settings, device, calibration)
    except UsageError as error:
        return Estimate(obstacle=str(error))
    expected = predicted_for(setup, batch)
    return Estimate(expected.loads, expected.items_counted)


def predicted_for(setup: SiftSetup, batch: Supposition) -> SiftPrediction:
    return predict(setup, batch.count, _share_outside_commonest(setup.job, batch), batch.spread_g, batch.mean_g)


def _notes_on_piles(setup: SiftSetup, batch: Supposition) -> list[str]:
    unseen = blind_spot(aimed_at(setup, batch.mean_g).job)
    return [note for note in (_if_nearer_to_the_limit(setup, batch), unseen and f"{unseen}.") if note]


def _if_nearer_to_the_limit(setup: SiftSetup, batch: Supposition) -> str | None:
    """A lone limit says nothing of how much room the items have, and the loads depend on little else."""
    limits = setup.job.limits
    if not _supposes_the_mass(batch.settings, setup.job) or len(limits.edges_g) != 1:
        return None
    nearer_g = (batch.mean_g + limits.edges_g[0]) / 2
    loads = predicted_for(setup, batch._replace(mean_g=nearer_g)).loads
    return (
        f"Items of {setup.unit.roughly(nearer_g, 4)}, which lie nearer to the limit, would take about {loads:,.0f} "
        "loads. Weigh one, and give its mass with --nominal for a closer figure."
    )


def _supposes_the_mass(settings: Settings, job: SiftJob) -> bool:
    return job.limits.nominal_g is None and not _other_classes(job) and settings.sim.jar.mean_g is None


def _other_classes(job: SiftJob) -> int:
    return max(0, len(job.limits.bands) - 1)


def _share_outside_commonest(job: SiftJob, batch: Supposition) -> float:
    """The items of other classes than the first are taken to be shared evenly among them."""
    if not _other_classes(job):
        return batch.reject_share
    others = batch.settings.sim.jar.others
    return 1 - max(1 - others, others / _other_classes(job)) * (1 - batch.reject_share)


def _suppositions(settings: Settings, job: SiftJob, batch: Supposition, reject_share: float | None) -> list[str]:
    jar, notes = settings.sim.jar, []
    if job.count is None and jar.count is None:
        notes.append(f"The count is not known; the figures are for {counted(batch.count, 'item')} (--coins).")
    if _other_classes(job):
        if "others" not in jar.model_fields_set:
            notes.append(f"The figures suppose that {jar.others:.0%} are not of the commonest class (--reject-share).")
    elif reject_share is None and jar.rejects is None:
        notes.append(f"The figures suppose {counted(batch.rejects, 'reject')} (--rejects, or --reject-share).")
    if _supposes_the_mass(settings, job):
        notes.append(f"The figures suppose items of {settings.shown_unit.roughly(batch.mean_g, 4)} (--nominal).")
    if job.spread_g is None and jar.spread_g is None:
        spread = settings.shown_unit.roughly(batch.spread_g)
        notes.append(f"The figures suppose a spread of {spread} (--spread); a wider one takes longer.")
    return notes
