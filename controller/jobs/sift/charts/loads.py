"""Each load of a logged sift, with what became of it."""

from dataclasses import dataclass
from typing import Literal

from controller.jobs.sift.log_consistency import VerifiedSift
from controller.jobs.sift.records import SiftWeighingRecord
from controller.model.places import PAN, REJECTS
from controller.report.loads import ReportedLoad, reported_loads

Ruled = Literal["cleared", "split", "reject"]
FINDINGS = {
    "reread": "the reading was out of line, so it was asked for again",
    "misread": "an earlier reading proved wrong, so what it touched was weighed again",
    "too-heavy": "the load was too heavy for the scale, so later ones were smaller",
    "rounded": "the display may have rounded an item across a limit, so all were weighed again one by one",
    "something-else": "the first items were all rejects, so the person was asked whether to go on",
    "on-limit": "a whole population of items lay on a limit",
    "item-by-item": "piles would have saved no time, so the items were weighed one by one",
    "count": "the mass did not fit the count, so the pan was counted",
    "mismatch": "the mass did not match the earlier readings of these items, so they were weighed again",
    "mix-up": "items were not where they belonged, so whatever they could have gone into was sifted again",
    "scale": "the readings did not add up, so those items were sifted again",
    "zero-moved": "the zero had moved far enough to misplace an item",
    "pan-changed": "the pan was not as the log left it, so what was in hand was weighed afresh",
    "tally": "the tally did not match the stated count",
    "nominal": "the batch lay off its target",
    "spread": "the items differed too much for the tolerance",
    "mostly-rejects": "most of the items were rejects",
}


@dataclass(frozen=True, slots=True)
class ReportedSiftLoad(ReportedLoad):
    record: SiftWeighingRecord

    @property
    def count(self) -> int:
        """The items on the pan."""
        return self.record.on_pan if self.record.counted is None else self.record.counted

    @property
    def ruled(self) -> Ruled | None:
        """On the pile on the pan. None for a load that judged no pile."""
        record = self.record
        kinds = {each.kind for each in record.rulings if each.place == PAN}
        if kinds & {"cleared", "classed", "reject"}:
            return "reject" if "reject" in kinds else "cleared"
        return "split" if record.clear_g and self.count > 1 and not (kinds or record.finding) else None

    @property
    def moves(self) -> str:
        moves = self.record.moves
        return ", ".join(f"{'all' if m.count is None else m.count} from {m.source} to {m.target}" for m in moves)

    @property
    def is_troubled(self) -> bool:
        return self.fate == "refused" or self.record.finding is not None

    @property
    def interest(self) -> int:
        if self.is_troubled or (self.ruled == "reject" and not self.is_set_aside):
            return 2
        return self.ruled == "split"


def sift_loads(verified: VerifiedSift) -> list[ReportedSiftLoad]:
    records = verified.log.weighings
    standing = {item.load for item in verified.outcome.items if item.place == REJECTS}
    begun_again = max((record.number for record in records if _rules("again", record)), default=0)
    loads = []
    for record, load in zip(records, reported_loads(verified.log), strict=True):
        fate, cause = load.fate, record.cause or FINDINGS.get(record.finding or "", record.finding)
        if fate != "refused" and (sifted_again := _why_superseded(record, begun_again, standing)):
            fate, cause = "superseded", cause or sifted_again
        loads.append(ReportedSiftLoad(record, fate, cause, load.zero_g, load.gain))
    return loads


def _rules(kind: str, record: SiftWeighingRecord) -> bool:
    return any(ruling.kind == kind for ruling in record.rulings)


def _why_superseded(record: SiftWeighingRecord, begun_again: int, standing_rejects: set[int]) -> str | None:
    if record.number < begun_again:
        return f"everything was sifted again after load {begun_again}"
    if _rules("reject", record) and record.number not in standing_rejects:
        return "this item was judged again later"
    return None
