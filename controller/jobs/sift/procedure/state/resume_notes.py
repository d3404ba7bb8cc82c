"""What an attempt that was cut off leaves in doubt. `resuming` says how that is settled."""

from dataclasses import dataclass, field

from controller.jobs.sift.procedure.state.ledger import Ledger
from controller.jobs.sift.procedure.terms import Pile, Ruling
from controller.model.places import BATCH, PAN, REJECTS


@dataclass(slots=True)
class ResumeNotes:
    bench_unchecked: bool = False
    """From the start of a resume until the pan has been looked at."""
    found_gross_g: float = 0.0
    found_count: int | None = None
    """What that look showed."""
    taken_as_made: list[Ruling] = field(default_factory=list)
    """The moves that were owed, where the pan had changed. The next zero may show that it had not."""
    pan_before: Pile | None = None
    """What the pan held before those moves."""
    count_doubts: list[tuple[str, int]] = field(default_factory=list)
    """Each is a place, and how many more items it may hold than were tallied."""

    def keep_owed_moves(self, ledger: Ledger) -> None:
        """The pan reads as it did. But it may have been tipped, and filled with as many items from the batch."""
        if not ledger.job.loose or ledger.batch_empty or ledger.open_cups:
            return
        for ruling in ledger.owed:
            if ruling.place == PAN and ruling.count and ruling.to not in (BATCH, *ledger.piles):
                self.count_doubts.append((ruling.to, ruling.count))

    def give_up_owed_moves(self, ledger: Ledger) -> None:
        """The pan has changed, so the moves that come first are taken as made."""
        made = _first_moves(ledger)
        in_hand = (*ledger.piles, ledger.pending.audited_place)
        self.taken_as_made = [each for each in made if each.to not in in_hand]
        self.pan_before = next((Pile(each.count, each.mass_g) for each in made if each.place == PAN), ledger.piles[PAN])
        self._doubt_half_made_moves()
        ledger.take_as_made(made)

    def _doubt_half_made_moves(self) -> None:
        """What was found on the pan may be the rest of a pile that was being taken off."""
        left = self.found_count or 0
        for ruling in self.taken_as_made:
            if ruling.place == PAN and ruling.to != REJECTS and 0 < left < ruling.count:
                self.count_doubts.append((ruling.to, -left))

    def settle(self) -> None:
        self.taken_as_made, self.pan_before = [], None

    def vouch_for(self, place: str) -> None:
        """Its items have been weighed together, which would have shown a wrong count."""
        self.count_doubts = [doubt for doubt in self.count_doubts if doubt[0] != place]

    def corrections(self) -> dict[int, list[tuple[str, int]]]:
        """For each amount by which the whole count may be off, the doubts that would explain it."""
        explained: dict[int, list[tuple[str, int]]] = {0: []}
        for doubt in self.count_doubts:
            explained = {off + doubt[1]: [*doubts, doubt] for off, doubts in explained.items()} | explained
        return explained

    def begin_again(self) -> None:
        self.settle()
        self.count_doubts = []


def _first_moves(ledger: Ledger) -> list[Ruling]:
    """Those that cannot be asked for twice, since their source may have been refilled: the pan, or a cup by a split."""
    from_hand = [each for each in ledger.owed if each.place in ledger.piles and each.to != BATCH]
    return [each for each in from_hand if each.place == PAN] or from_hand
