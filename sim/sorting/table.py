"""Where each item truly is, and what the pan feels as items come and go. Times are the caller's."""

import random
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sim.load_cell import Knock, LoadCell

BATCH, PAN, HAND = "batch", "pan", "hand"

_IMPACT = (0.0, 2.0)
_SECOND_MODE = (0.1, 0.4)
_SECOND_MODE_HZ = (17.0, 33.0)


class Piece(NamedTuple):
    number: int
    """Its place in the batch as it was at first, from 1."""
    mass_g: float


class Table:
    def __init__(self, masses_g: Iterable[float], cell: LoadCell, seed: int) -> None:
        self.cell = cell
        self.batch = deque(Piece(number, mass_g) for number, mass_g in enumerate(masses_g, 1))
        self.pan: list[Piece] = []
        self.hand: list[Piece] = []
        self.cups: defaultdict[str, list[Piece]] = defaultdict(list)
        self.pairs: list[list[Piece]] = []
        """Those that have landed in the same instant."""
        self._rng = random.Random(f"table {seed}")
        self._second_mode_hz = self._rng.uniform(*_SECOND_MODE_HZ)

    def places(self) -> Iterator[tuple[str, list[Piece]]]:
        """Those that hold something."""
        everywhere = [(BATCH, list(self.batch)), (PAN, self.pan), (HAND, self.hand), *self.cups.items()]
        return ((place, pieces) for place, pieces in everywhere if pieces)

    def drop(self, count: int, now_s: float) -> None:
        """So many land at once, or as many as the batch has left."""
        landing = [self.batch.popleft() for _ in range(min(count, len(self.batch)))]
        self.pan += landing
        if len(landing) == 2:
            self.pairs.append(landing)
        if landing:
            self.land(now_s, hardness=1.0)

    def land(self, now_s: float, hardness: float) -> None:
        """The pan takes the weight of all that lies on it."""
        impact = hardness * self._rng.uniform(*_IMPACT)
        knock = Knock(impact, self._rng.uniform(*_SECOND_MODE), self._second_mode_hz)
        self.cell.place(_mass_g(self.pan), now_s, knock=knock)

    def bounce(self, now_s: float) -> None:
        """The last item is in the air, until it lands again."""
        self.cell.place(_mass_g(self.pan[:-1]), now_s)

    def lift(self, index: int, now_s: float) -> None:
        self.hand.append(self.pan.pop(index))
        self.cell.place(_mass_g(self.pan), now_s)

    def roll_off(self, now_s: float) -> None:
        """The last item leaves the pan, and is thrown back into the batch."""
        self.batch.append(self.pan.pop())
        self.cell.place(_mass_g(self.pan), now_s)

    def put(self, place: str) -> None:
        self._store(self.hand, place)

    def tip(self, place: str, now_s: float) -> None:
        self._store(self.pan, place)
        self.cell.place(0.0, now_s)

    def _store(self, pieces: list[Piece], place: str) -> None:
        (self.batch if place == BATCH else self.cups[place]).extend(pieces)
        pieces.clear()


def _mass_g(pieces: list[Piece]) -> float:
    return sum(piece.mass_g for piece in pieces)
