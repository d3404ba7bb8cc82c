"""What lies where.

Every item is in one place: the batch, the pan, a cup, or a final place. The pan and the cups A to D are "in hand", and
each has a `Pile` with its count and mass, read or worked out by subtraction. The other places are only tallied.

A ruling takes effect here at once, but the hands carry it out only with the next load. Until then it is `owed`, and
`last.holdings` says where the items really are.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from controller.jobs.sift.procedure.state.numbering import Numbers
from controller.jobs.sift.procedure.terms import (
    CUPS,
    NO_PILE,
    PASS_CUP,
    SUM_CUP,
    WORK_CUPS,
    Pile,
    Reject,
    Ruling,
    SiftJob,
    SiftRole,
    WeighedItem,
)
from controller.model.places import BATCH, PAN, REJECTS
from controller.model.subsets import EMPTY, Subset


@dataclass(slots=True)
class PendingPile:
    """Why the pile on the pan is there. It lasts through every further look, so its role is never "recount".

    role        known                                               cup
    draw        None, since the items are new
    split       the whole that was split                            where the other part lies
    pour, sum   the piles that were tipped on
    audit       what the place should still hold, or None for a part that was counted out
    """

    role: SiftRole
    known: Pile | None = None
    """What earlier readings say of the pan, together with `cup` if there is one."""
    cup: str | None = None
    audited_place: str | None = None
    """Where the items in hand belong, if they are only being checked. They stay tallied there meanwhile."""
    looks: int = 0
    counts: int = 0
    """How often the operator has given the present count."""
    corrected: bool = False
    """A count that was asked for gave another number than the moves should have."""
    mismatches: int = 0
    needs_another_look: bool = True
    needs_count: bool = True
    """That look must count the items, and not only read the display."""

    @property
    def known_of_pan(self) -> Pile | None:
        """What the pan alone should weigh, where earlier readings tell."""
        return self.known if self.cup is None else None

    @property
    def mass_astray(self) -> bool:
        """The pan did not hold what it should, and that is not cleared up yet."""
        return self.needs_another_look and self.mismatches > 0


@dataclass(slots=True)
class Pass:
    total: int | None
    """The items that it began with."""
    done: int = 0


class LastLoad(NamedTuple):
    """The bench as it was at the last reading."""

    holdings: dict[str, int | None]
    on_pan: int = 0
    coins: Subset = EMPTY
    gross_g: float | None = None
    number: int = 0


class Ledger:
    def __init__(self, job: SiftJob) -> None:
        self.job = job
        self.owed: list[Ruling] = []
        self.places_used = dict.fromkeys(job.named_places)
        """The cups and classes that the person has been asked for, in that order."""
        self.batch_empty = False
        self._begin()
        self.last = LastLoad(self.counts())

    def _begin(self) -> None:
        """Every item is in the batch, and nothing is known of them."""
        job = self.job
        self.piles = dict.fromkeys((PAN, *WORK_CUPS, SUM_CUP), NO_PILE)
        self.pending = PendingPile("zero", needs_another_look=False)
        self.tallied: Counter[str] = Counter()
        """The classes, and the pass cup."""
        self.rejects: list[Reject] = []
        self.alone: defaultdict[str, list[WeighedItem]] = defaultdict(list)
        """In each place, the items that were weighed alone."""
        self.with_company: set[str] = set()
        """The places that hold an item which was cleared in a pile."""
        self.parts_are_unsummed = False
        """A part of a split pile has passed without a sum, on the word of readings that a mismatch puts in doubt."""
        self.passes = [Pass(job.count)]
        self.numbers = None if job.loose else Numbers(job.count or 0)
        self.audited: set[str] = set()
        self.audit_mismatches = 0
        self.misread_g: float | None = None
        """By how much an audit was off, if one of its items has been or is being searched for."""
        self.was_recalled = False
        """What is left in the batch came from a place that failed its audit."""
        self._last_placed: dict[str, Subset] = {}

    @property
    def classes(self) -> list[str]:
        """The final places but the rejects."""
        places = dict.fromkeys([*self.places_used, *self.tallied])
        return [place for place in places if place not in CUPS]

    @property
    def cups_used(self) -> list[str]:
        """With those that the owed moves are the first to use."""
        owed = {ruling.to for ruling in self.owed}
        return [cup for cup in CUPS if self.job.loose and (cup in self.places_used or cup in owed)]

    @property
    def between_passes(self) -> str:
        """Where piles that were cleared wait, in case another pass is needed. With one direction it seldom is."""
        is_in_use = self.tallied[PASS_CUP] > 0 or len(self.passes) > 1
        return PASS_CUP if is_in_use or self.job.direction == "either" else self.job.home

    @property
    def sorted_count(self) -> int:
        """The items in their final places."""
        return self.tallied.total() - self.tallied[PASS_CUP] + len(self.rejects)

    @property
    def sifted_count(self) -> int:
        """The items that have had a verdict, if only a first one."""
        return self.passes[0].done + (self.piles[SUM_CUP].count if len(self.passes) == 1 else 0)

    @property
    def left_in_batch(self) -> int | None:
        this_pass = self.passes[-1]
        if self.batch_empty:
            return 0
        if this_pass.total is None:
            return None
        return this_pass.total - this_pass.done - sum(pile.count for pile in self.piles.values())

    @property
    def open_cups(self) -> list[str]:
        return [cup for cup in WORK_CUPS if self.piles[cup] is not NO_PILE]

    @property
    def has_pile_in_hand(self) -> bool:
        return any(pile is not NO_PILE for pile in self.piles.values())

    @property
    def drained(self) -> bool:
        """Every item of this pass has its verdict, so whatever is on the pan or in a cup is being audited."""
        return self.batch_empty and (self.pending.audited_place is not None or not self.has_pile_in_hand)

    @property
    def off_the_other_way(self) -> int:
        """The rejects on the side where none was expected."""
        sign = {"light": 1, "heavy": -1, "either": 0}[self.job.direction]
        return sum((each.mass_g - self.job.nominal_g) * sign > 0 for each in self.rejects)

    def count_in(self, place: str) -> int:
        """Of a place that is tallied."""
        return len(self.rejects) if place == REJECTS else self.tallied[place]

    def is_all_weighed(self, place: str) -> bool:
        """Each of its items was weighed alone, so that its whole mass is known."""
        return len(self.alone[place]) == self.count_in(place)

    def items_weighed_alone(self) -> list[WeighedItem]:
        """Those whose verdict stands, in the order of weighing."""
        return sorted((item for items in self.alone.values() for item in items), key=lambda item: item.load)

    def counts(self) -> dict[str, int | None]:
        """What each place in use holds once the owed moves are made."""
        left = self.left_in_batch
        counts = {PAN: self.piles[PAN].count} | {place: self.count_in(place) for place in (*self.classes, REJECTS)}
        for cup in CUPS:
            if self.job.loose and cup in self.places_used:
                counts[cup] = self.piles[cup].count if cup in self.piles else self.tallied[cup]
        if place := self.pending.audited_place:
            counts[place] -= sum(self.piles[each].count for each in (PAN, *WORK_CUPS))
        return {BATCH: left and max(0, left)} | {place: max(0, count) for place, count in counts.items()}

    def note_places(self, places: list[str]) -> None:
        self.places_used.update(dict.fromkeys(place for place in places if place not in (BATCH, PAN, REJECTS)))

    def take_as_made(self, rulings: list[Ruling]) -> None:
        """Nobody saw these moves, so every place is audited again."""
        self.owed = [each for each in self.owed if each not in rulings]
        self.note_places([each.to for each in rulings])
        self.audited.clear()

    def pour(self, place: str) -> None:
        """All of it is tipped onto the pan."""
        self._carry(place, PAN)
        if place in self.piles:
            self.piles[place] = NO_PILE
            return
        self.passes[-1].done -= self.tallied.pop(place, 0)
        if self.numbers:
            self.numbers.forget(place)

    def weigh(self, pan: Pile) -> None:
        """The other part of a split pile follows by subtraction."""
        pending = self.pending
        self.piles[PAN] = pan
        if pending.cup and pending.known:
            rest = pending.known.less(pan)
            self.piles[pending.cup] = rest._replace(doubtful=rest.doubtful or pan.count == 0)
        if pending.role == "draw" and self.numbers and self.left_in_batch == 0:
            self.batch_empty = True

    def take(self, ruling: Ruling) -> None:
        if ruling.kind == "withdrawn":
            self._withdraw(ruling)
            return
        self.owed.append(ruling)
        self.batch_empty &= ruling.to != BATCH
        if ruling.place == PAN:
            self.pending.needs_another_look = False
        if ruling.kind == "again":
            self._begin()
        elif ruling.kind == "recalled":
            self._recall(ruling.place)
        elif ruling.place in self.piles:
            self._place(ruling)
        elif ruling.to == BATCH:
            self._begin_pass(ruling.place)
        else:
            self._move_whole(ruling.place, ruling.to)

    def follow(self, job: SiftJob) -> None:
        """Its limits may have changed."""
        self.job = job
        self._list_rejects()

    def _place(self, ruling: Ruling) -> None:
        pile, to = self.piles[ruling.place], ruling.to
        self.piles[ruling.place], self._last_placed[ruling.place] = NO_PILE, pile.coins
        if ruling.is_verdict:
            self._note_verdict(ruling, pile)
            # Subtraction has cancelled the zero's error, so in a sum each part counts as one reading.
            pile = pile._replace(readings=1)
        self._carry(ruling.place, to)
        if to in self.piles:
            self.piles[to] = NO_PILE if to == ruling.place else self.piles[to].joined(pile)
        elif to == BATCH and self.numbers:
            self.numbers.put_back(pile.coins)
        elif to not in (BATCH, REJECTS, self.pending.audited_place) and pile.count:
            self._tally(pile, to)

    def _note_verdict(self, ruling: Ruling, pile: Pile) -> None:
        job, coin = self.job, next(iter(pile.coins), None)
        self.alone.pop(ruling.place, None)
        if (ruling.place, pile.count) == (PAN, 1):
            place = job.home if ruling.kind == "cleared" else ruling.to
            self.alone[PAN] = [WeighedItem(coin, pile.mass_g, place, ruling.too_close, self.last.number)]
        if ruling.kind == "cleared":
            self._note_cleared(ruling, pile)
        elif ruling.kind == "reject":
            self.rejects.append(Reject(coin, pile.mass_g, job.limits.off_g(pile.mass_g)))
            self.audited.discard(REJECTS)
            self.passes[-1].done += 1
            if self.numbers:
                self.numbers.keep(REJECTS, pile.coins)

    def _note_cleared(self, ruling: Ruling, pile: Pile) -> None:
        if self.numbers and pile.coins:
            self.numbers.note_cleared(pile.coins)
        self.parts_are_unsummed |= self.pending.role != "draw" and ruling.to != SUM_CUP
        if pile.count > 1:
            self.with_company.add(ruling.place)

    def _tally(self, pile: Pile, place: str) -> None:
        self.tallied[place] += pile.count
        self.passes[-1].done += pile.count
        self.audited.discard(place)
        if self.numbers:
            self.numbers.keep(place, pile.coins)

    def _carry(self, source: str, target: str) -> None:
        """What is known of the items goes with them. In the batch it is lost."""
        items, had_company = self.alone.pop(source, []), source in self.with_company
        self.with_company.discard(source)
        if target in (BATCH, source):
            return
        self.alone[target] += items
        if had_company:
            self.with_company.add(target)

    def _move_whole(self, place: str, to: str) -> None:
        """From one tallied place to another."""
        count = self.count_in(place)
        self.tallied.pop(place, None)
        if self.numbers:
            self.numbers.move(place, to)
        self._carry(place, to)
        if to != REJECTS:
            self.tallied[to] += count
        if REJECTS in (place, to):
            self.alone[to] = [item._replace(place=to) for item in self.alone[to]]
            self._list_rejects()

    def _begin_pass(self, place: str) -> None:
        self._carry(place, BATCH)
        self.passes.append(Pass(self.tallied.pop(place, 0)))
        if self.numbers:
            self.numbers.begin_next_pass(place)

    def _list_rejects(self) -> None:
        limits = self.job.limits
        self.rejects = [Reject(item.coin, item.mass_g, limits.off_g(item.mass_g)) for item in self.alone[REJECTS]]

    def _recall(self, place: str) -> None:
        items = self.alone.pop(place, [])
        self.passes[-1].done -= len(items)
        self.tallied.pop(place, None)
        self._list_rejects()
        if self.numbers:
            self.numbers.forget(place)
            self.numbers.put_back(Subset.of(item.coin for item in items if item.coin))
        self.pending = PendingPile("zero", needs_another_look=False)
        self.audited.discard(place)
        self.was_recalled, self.audit_mismatches = True, 0

    def _withdraw(self, ruling: Ruling) -> None:
        """Items are not in the place that they were tallied in."""
        place = ruling.place
        self.passes[-1].done -= ruling.count
        is_on_the_pan = place == self.pending.audited_place and self.piles[PAN] is not NO_PILE
        if self.numbers and is_on_the_pan:
            self.numbers.remove(place, self.piles[PAN].coins)
        elif self.numbers:
            self.numbers.remove(place, coins := self._last_placed.pop(ruling.to, EMPTY))
            self.numbers.put_back(coins)
        if place != REJECTS:
            self.tallied[place] -= ruling.count
        self._forget_withdrawn(ruling)
        if is_on_the_pan:
            self.pending, self.audit_mismatches = PendingPile("pour", needs_another_look=False), 0
            self.audited.discard(place)

    def _forget_withdrawn(self, ruling: Ruling) -> None:
        """One item is known by its reading. Of several, the latest are meant."""
        alone, on_pan = self.alone[ruling.place], self.piles[PAN].coins
        read_so = [item for item in alone if ruling.count == 1 and item.mass_g == ruling.mass_g]
        if read_so:
            alone.remove(next((item for item in read_so if item.coin and item.coin in on_pan), read_so[-1]))
        elif ruling.place == REJECTS:
            del alone[max(0, len(alone) - ruling.count) :]
        else:
            del alone[max(0, self.tallied[ruling.place]) :]
        self._list_rejects()
