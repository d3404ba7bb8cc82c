"""The emulator's side of a sort: hands that follow its events, and single moves for a person to type."""

import math
import re
from typing import Any

from controller.base.errors import UsageError
from controller.emulator.batches import LooseItems
from controller.model.places import BATCH
from sim.load_cell import LoadCell
from sim.sorting.hands import HABITS, SortingHands, Told
from sim.sorting.table import Table

_TYPED = re.compile(r"(?:(drop|fill)(?: (\d{1,6}))?|(lift)|(put|tip) (.+))", re.IGNORECASE)
_GLANCE_S = 1.2
"""An item that replaces another shakes the pan, and a balance's average shows that as a flat, false level at first."""
_TIDYING_S = 5.0


class SortingBench:
    def __init__(self, items: LooseItems, cell: LoadCell, hands: str, seed: int) -> None:
        masses_g = [item.mass_g for item in sorted(items.jar.places[BATCH])]
        self._items = items
        self._table = Table(masses_g, cell, seed)
        self._hands = SortingHands(self._table, HABITS[hands], seed)
        self._drops_seen = 0
        self._print_at_s = math.inf

    @staticmethod
    def takes(line: str) -> bool:
        return _TYPED.fullmatch(line) is not None

    def work(self, now_s: float) -> None:
        self._hands.advance(now_s)

    def answer(self) -> dict[str, Any] | None:
        return {"action": "finish"} if self._hands.says_finish() else None

    def presses_print(self, now_s: float) -> bool:
        """True once after each drop, when the display has had time to show it."""
        if self._drops_seen != self._hands.drops:
            self._drops_seen, self._print_at_s = self._hands.drops, now_s + _GLANCE_S
        if now_s < self._print_at_s:
            return False
        self._print_at_s = math.inf
        return True

    def read(self, event: dict[str, Any], now_s: float) -> None:
        """Raises UsageError."""
        if event["event"] == "item":
            self._hands.tick(now_s)
        elif event["event"] == "instruction":
            self._hands.tell(_told_by(event), now_s)
        elif event["event"] == "result" and event.get("status") == "solved":
            self._hands.advance(now_s + _TIDYING_S)

    def move(self, line: str, now_s: float) -> dict[str, Any]:
        """A line that it `takes`. Raises UsageError."""
        match = _TYPED.fullmatch(line)
        assert match is not None
        table, word, place = self._table, (match[1] or match[3] or match[4]).lower(), match[5]
        if word in ("drop", "fill"):
            table.drop(int(match[2] or 1), now_s)
        elif word == "lift" and not table.pan:
            raise UsageError("the pan is empty")
        elif word == "lift":
            table.lift(-1, now_s)
        elif word == "put":
            table.put(self._items.spelt(place))
        else:
            table.tip(self._items.spelt(place), now_s)
        return {} if table.batch else {"batch_empty": True}

    def places(self) -> dict[str, dict[str, Any]]:
        """What each place truly holds."""
        return {
            place: {
                "count": len(pieces),
                "rejects": sum(piece.number in self._items.rejects for piece in pieces),
                "masses_g": [round(piece.mass_g, 6) for piece in pieces],
            }
            for place, pieces in self._table.places()
        }


def _told_by(event: dict[str, Any]) -> Told:
    do, to, most = event.get("do"), event.get("to"), event.get("most")
    if do in ("put", "tip") and isinstance(to, str):
        return Told(do, to)
    if do == "fill" and type(most) is int and most > 0:
        return Told(do, most=most)
    if do in ("drop", "lift"):
        return Told(do)
    raise UsageError('an instruction has "do": drop, lift, put or tip with "to", or fill with "most"')
