"""The words of a sift: its job, its cups, its piles, and what is ruled about each pile."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from controller.base.errors import EXIT_OK
from controller.model.limits import Band, Direction, Limits
from controller.model.load import Load
from controller.model.outcome import Status
from controller.model.places import GOOD, PAN, Move
from controller.model.reading import Weighing
from controller.model.subsets import EMPTY, Subset

WORK_CUPS = ("cup A", "cup B", "cup C")
"""They hold the parts of a pile that is being split."""
SUM_CUP = "cup D"
"""It holds cleared piles until they have been weighed together, which checks their readings."""
PASS_CUP = "cup E"
"""It holds the items that wait for another pass."""
CUPS = (*WORK_CUPS, SUM_CUP, PASS_CUP)
IN_HAND = (PAN, *WORK_CUPS, SUM_CUP)
"""The places whose mass is followed."""
AUDIT_CUP = WORK_CUPS[0]
"""Where the rejects are too many for one load, those that have been weighed wait here."""
MOST_IN_SUM = 30
"""The items for which a sum waits, unless it is due for another reason."""

SiftRole = Literal["zero", "draw", "split", "pour", "recount", "sum", "audit", "resume"]
"""Why a load is wanted: to take zero; to weigh a new pile, a part of one, or a whole cup; to look at the pan again; to
weigh cleared piles together, or the rejects together; or to see how an earlier attempt left the pan."""

RulingKind = Literal["cleared", "reject", "classed", "moved", "withdrawn", "recalled", "again"]
"""A pile is cleared; an item is a reject, or of a class that is not pooled; a pile moves on with no new verdict; items
were not in the place that they were tallied in; one place goes back to the batch; or everything does."""

Trouble = Literal[
    # The pile on the pan needs another look:
    "count",  # its mass suggests a miscount
    "reread",  # its typed reading is out of line, or was taken back
    "mismatch",  # it does not weigh what earlier readings say, for a reason that is not known yet
    # The cause is known, and the rulings mend it:
    "misread",  # one earlier reading was wrong
    "mix-up",  # items went into a wrong place
    "scale",  # cleared piles did not add up
    "zero-moved",  # the empty pan has moved enough to misplace an item
    "too-heavy",  # the scale cannot weigh so many at once
    "rounded",  # the display may have rounded an item across a limit
    "pan-changed",  # a resume found the pan otherwise than the log left it
]
BatchRemark = Literal[
    "something-else",  # the batch seems not to be the one described, so the person is asked
    "nominal",  # the batch lies off its target
    "spread",  # it is wide for its limits
    "mostly-rejects",
    "on-limit",  # a whole population lies on a limit
    "item-by-item",  # piles do not pay
]
Finding = Trouble | BatchRemark | Literal["tally"]
"""What did not fit at a load. With "tally", the items did not come to the stated count."""


class Aim(NamedTuple):
    """What the items that were weighed alone have shown of the batch."""

    place: str | None
    """Of the commonest class, which is pooled. None while that is not known."""
    item_g: float
    tolerance_g: float
    learned_nominal_g: float | None = None


@dataclass(frozen=True, slots=True)
class SiftJob:
    """The `limits` say where an item belongs. The rest describes the one class whose items are weighed in piles."""

    count: int | None
    loose: bool
    nominal_g: float
    """Of a usual item."""
    tolerance_g: float
    """From there to the nearer limit: the least error that could misplace a usual item."""
    direction: Direction
    """Which way the other items are expected to lie."""
    spread_g: float | None
    """A hint, which the batch soon outweighs."""
    miss_risk: float
    per_load_s: float
    per_item_s: float
    limits: Limits
    pooled: Band | None = None
    """None until the first items have shown which class to pool. Till then the masses above are guesses."""

    @property
    def home(self) -> str:
        """The place for cleared piles."""
        return self.pooled.name if self.pooled else GOOD

    @property
    def low_g(self) -> float:
        return self.pooled.low_g if self.pooled else self.nominal_g - self.tolerance_g

    @property
    def high_g(self) -> float:
        return self.pooled.high_g if self.pooled else self.nominal_g + self.tolerance_g

    @property
    def named_places(self) -> list[str]:
        """For the items that are no rejects. Bins get their names only as items fall into them."""
        if self.limits.bin_g:
            return []
        return [band.name for band in self.limits.bands] or [GOOD]

    def aimed(self, aim: Aim) -> "SiftJob":
        limits = self.limits if aim.learned_nominal_g is None else self.limits.about(aim.learned_nominal_g)
        pooled = None if aim.place is None else limits.band_of(aim.item_g)
        direction = direction_from(pooled, limits) if pooled and self.direction != "either" else self.direction
        return replace(
            self, limits=limits, pooled=pooled, direction=direction, nominal_g=aim.item_g, tolerance_g=aim.tolerance_g
        )


def direction_from(pooled: Band, limits: Limits) -> Direction:
    """Where the other classes lie. With no others, where the rejects are expected."""
    if limits.bin_g:
        return "either"
    if len(limits.bands) < 2:
        return limits.direction
    if pooled == limits.bands[0]:
        return "heavy"
    return "light" if pooled == limits.bands[-1] else "either"


class Reject(NamedTuple):
    coin: int | None
    """Its number, if it has one."""
    mass_g: float
    off_g: float


class WeighedItem(NamedTuple):
    """One that was alone on the pan."""

    coin: int | None
    mass_g: float
    place: str
    too_close: bool
    """The scale's error could have carried it across a limit."""
    load: int
    """The number of its weighing."""


class SiftTask(NamedTuple):
    """One load of a sift as it was planned, and how things stand. The places of numbered items are notional."""

    role: SiftRole
    moves: Sequence[Move]
    """To be made in order."""
    on_pan: int
    """How many items the pan should then hold."""
    count_pan: bool
    """The answer must say how many it does hold."""
    item_g: float
    """The mass expected of a good item."""
    expected_g: float | None
    """What the pan should weigh, where earlier readings tell."""
    before: Mapping[str, int | None]
    """What each place in use holds before the moves. None: unknown."""
    after: Mapping[str, int | None]
    rejects: Sequence[Reject]
    done: int
    """The items that this pass has dealt with."""
    total: int | None
    """The items of this pass, if that is known."""
    pass_number: int
    loose: bool = True
    question: str | None = None
    """Whether to go on with this batch at all. Making the load says yes, and stopping says no."""


@dataclass(frozen=True, kw_only=True)
class SiftLoad(Load):
    """Hands-free work asks for a task in parts. What a prompt asks of the hands is in `loose` or `coins`."""

    task: SiftTask
    number: int = 1
    """That of its weighing. It counts on after a resume."""


class Ruling(NamedTuple):
    """The pile in `place` goes to `to`. The next load's moves take it there."""

    kind: RulingKind
    place: str
    to: str
    count: int  # type: ignore[assignment]
    """A withdrawal of a negative count adds items that the tally had missed."""
    mass_g: float
    too_close: bool = False

    @property
    def moves_a_whole_place(self) -> bool:
        """One that is tallied, and not a pile in hand."""
        return self.kind == "moved" and self.place not in IN_HAND

    @property
    def is_verdict(self) -> bool:
        return self.kind in ("cleared", "reject", "classed")


class SiftStep(NamedTuple):
    """What a load of a sift asked for, and what came of it."""

    role: SiftRole
    moves: Sequence[Move]
    on_pan: int
    count_pan: bool
    counted: int | None
    """The operator's count of the pan."""
    batch_empty: bool
    rulings: Sequence[Ruling] = ()
    finding: Finding | None = None
    mean_g: float | None = None
    """Of a good item, as learned before this load."""
    clear_g: tuple[float, float] | None = None
    """The masses between which the pile on the pan is cleared."""
    aim: Aim | None = None
    """If it changes after this load."""

    @property
    def items(self) -> int:
        """On the pan."""
        return self.on_pan if self.counted is None else self.counted

    @property
    def has_verdict(self) -> bool:
        return any(ruling.is_verdict for ruling in self.rulings)


@dataclass(frozen=True, kw_only=True)
class SiftWeighing(Weighing):
    step: SiftStep
    job: SiftJob
    """As it stood when the pan was read."""


@dataclass(frozen=True, slots=True)
class SiftOutcome:
    status: Status
    count: int
    """The items that have been sifted."""
    rejects: list[Reject]
    """Unless solved, only those found so far."""
    loads: int
    miss_chance: float | None
    """At most this chance that a given reject is among the good. None unless solved."""
    mean_g: float | None
    spread_g: float | None
    """Of the pooled class."""
    places: dict[str, int | None]
    """What each place holds."""
    warnings: list[str]
    error: str | None = None
    exit_status: int = EXIT_OK
    classes: dict[str, int] = field(default_factory=dict)
    """The count in each place but the rejects, from light to heavy."""
    items: list[WeighedItem] = field(default_factory=list)
    """Those that were weighed alone. All the others were cleared in piles, and are in the pooled class."""
    pooled: str | None = None
    limits: Limits | None = None
    """With the nominal mass, if that was learned."""
    other_counts: list[int] = field(default_factory=list)
    """What the count may be instead, where a resume has left it in doubt."""
    blind_spot: str | None = None
    """What `miss_chance` supposes of the batch, and no single pass can see."""
    numbers: dict[str, Subset] = field(default_factory=dict)
    """For numbered items, once solved: those in each of the `classes`."""
    long_tail_miss_chance: float | None = None
    """`miss_chance`, if the good items have a long tail that did not show. None unless solved."""

    @property
    def too_close(self) -> list[WeighedItem]:
        return [item for item in self.items if item.too_close]


class Pile(NamedTuple):
    count: int = 0  # type: ignore[assignment]
    mass_g: float = 0.0
    variance: float = 0.0
    """What the scale adds to `mass_g`."""
    readings: int = 0
    """How many readings `mass_g` rests on."""
    coins: Subset = EMPTY
    doubtful: bool = False
    """One of those readings may flatter it."""

    def joined(self, other: "Pile") -> "Pile":
        coins = self.coins | other.coins if other.coins else self.coins
        return self._with(other, self.count + other.count, self.mass_g + other.mass_g, coins)

    def less(self, part: "Pile") -> "Pile":
        coins = self.coins - part.coins if part.coins else self.coins
        return self._with(part, self.count - part.count, self.mass_g - part.mass_g, coins)

    def _with(self, other: "Pile", count: int, mass_g: float, coins: Subset) -> "Pile":
        variance, readings = self.variance + other.variance, self.readings + other.readings
        return Pile(count, mass_g, variance, readings, coins, self.doubtful or other.doubtful)


NO_PILE = Pile()
