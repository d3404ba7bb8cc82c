"""The records of a sift's log, as docs/reference/log-format.md specifies them, from today's classes and back.

The roles, rulings and findings are spelt out again here on purpose: what a release has logged must stay readable.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from controller.jobs.sift.procedure.preparation import SiftSetup, pooled_from_the_start
from controller.jobs.sift.procedure.terms import Aim, Ruling, SiftJob, SiftOutcome, SiftStep, SiftWeighing
from controller.model.limits import Limits
from controller.model.operator import Answer
from controller.model.places import Move
from controller.runlog.entries import answer_of
from controller.runlog.log import Log, Start, start_values
from controller.runlog.logged_limits import LoggedLimits
from controller.runlog.records import Fields, MeasuredRecord, StartRecord, StopRecord, Strict
from controller.runlog.schema import LogSchema

_Place = Annotated[str, Field(min_length=1)]
_Count = Annotated[int, Field(ge=0)]


class LoggedJob(Strict):
    count: Annotated[int, Field(ge=1)] | None
    loose: bool
    nominal_g: float = Field(gt=0)
    tolerance_g: float = Field(gt=0)
    direction: Literal["light", "heavy", "either"]
    spread_g: float | None
    miss_risk: float = Field(gt=0, lt=0.5)
    per_load_s: float
    per_item_s: float


class LoggedMove(Strict):
    source: _Place
    target: _Place
    count: _Count | None


class LoggedRuling(Strict):
    kind: Literal["cleared", "reject", "classed", "moved", "withdrawn", "recalled", "again"]
    place: _Place
    to: _Place
    count: int
    mass_g: float
    too_close: bool | None = None
    """None before format 3."""


class LoggedAim(Strict):
    place: _Place | None
    item_g: float = Field(gt=0)
    tolerance_g: float = Field(gt=0)
    learned_nominal_g: Annotated[float, Field(gt=0)] | None


class LoggedReject(Strict):
    coin: int | None
    mass_g: float
    off_g: float


class SiftStartRecord(StartRecord):
    job: LoggedJob
    limits: LoggedLimits | None
    """None: the plain tolerance of the job."""


class SiftWeighingRecord(MeasuredRecord):
    role: Literal["zero", "draw", "split", "pour", "recount", "sum", "audit", "resume"]
    moves: list[LoggedMove]
    on_pan: _Count
    count_pan: bool
    counted: _Count | None
    batch_empty: bool
    rulings: list[LoggedRuling]
    finding: (
        Literal["count", "mismatch", "mix-up", "scale", "zero-moved", "pan-changed", "reread", "misread", "too-heavy"]
        | Literal["tally", "nominal", "spread", "mostly-rejects", "something-else", "on-limit", "item-by-item"]
        | Literal["rounded"]
        | None
    )
    mean_g: float | None
    clear_g: tuple[float, float] | None
    aim: LoggedAim | None

    @property
    def items(self) -> int:
        return self.on_pan if self.counted is None else self.counted


class SiftStopRecord(StopRecord):
    count: int
    rejects: list[LoggedReject]
    loads: int
    miss_chance: float | None
    mean_g: float | None
    spread_g: float | None
    warnings: list[str]
    classes: dict[str, int] | None


@dataclass(frozen=True, slots=True)
class SiftStart(Start):
    job: SiftJob
    """The batch is as this says. The settings are for the scale and the simulator."""


SiftLog = Log[SiftStart, SiftWeighingRecord, SiftStopRecord]


def step_of(record: SiftWeighingRecord) -> SiftStep:
    return SiftStep(
        role=record.role,
        moves=[Move(each.source, each.target, each.count) for each in record.moves],
        on_pan=record.on_pan,
        count_pan=record.count_pan,
        counted=record.counted,
        batch_empty=record.batch_empty,
        rulings=[_ruling_of(each) for each in record.rulings],
        finding=record.finding,
        mean_g=record.mean_g,
        clear_g=record.clear_g,
        aim=Aim(**dict(record.aim)) if record.aim else None,
    )


def _ruling_of(logged: LoggedRuling) -> Ruling:
    return Ruling(logged.kind, logged.place, logged.to, logged.count, logged.mass_g, bool(logged.too_close))


def _start_of(record: SiftStartRecord) -> SiftStart:
    job = record.job
    limits = (
        record.limits.limits() if record.limits else Limits.from_plain(job.nominal_g, job.tolerance_g, job.direction)
    )
    return SiftStart(
        **start_values(record), job=SiftJob(**dict(job), limits=limits, pooled=pooled_from_the_start(limits))
    )


def _start_fields(setup: SiftSetup) -> Fields:
    settings = setup.settings.model_dump(mode="json")
    settings["coins"]["count"] = setup.job.count
    job = {name: getattr(setup.job, name) for name in LoggedJob.model_fields}
    return {"job": job, "limits": LoggedLimits.of(setup.job.limits).model_dump(), "settings": settings}


def _weighing_fields(weighing: SiftWeighing) -> Fields:
    step = weighing.step
    moves = [move._asdict() for move in step.moves]
    rulings = [ruling._asdict() for ruling in step.rulings]
    return step._asdict() | {"moves": moves, "rulings": rulings, "aim": step.aim._asdict() if step.aim else None}


def _answer_of(record: SiftWeighingRecord) -> Answer:
    return answer_of(record)._replace(batch_empty=record.batch_empty, on_pan=record.counted)


def _stop_fields(outcome: SiftOutcome) -> Fields:
    return {
        "count": outcome.count,
        "rejects": [reject._asdict() for reject in outcome.rejects],
        "loads": outcome.loads,
        "miss_chance": outcome.miss_chance,
        "mean_g": outcome.mean_g,
        "spread_g": outcome.spread_g,
        "warnings": outcome.warnings,
        "classes": outcome.classes,
    }


SCHEMA = LogSchema(
    kind="sift",
    records=(SiftStartRecord, SiftWeighingRecord, SiftStopRecord),
    start_of=_start_of,
    start_fields=_start_fields,
    weighing_fields=_weighing_fields,
    stop_fields=_stop_fields,
    answer_of=_answer_of,
    added={3: {"start": {"limits": None}, "weighing": {"aim": None}, "stop": {"classes": None}}},
)
