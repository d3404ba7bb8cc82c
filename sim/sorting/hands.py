"""Hands that follow a sort's instructions. They know nothing of the items, and see only what they are told.

Each action takes time, and one that has begun is finished, whatever is said meanwhile. A `put` or a `tip` is never
skipped. Of the other instructions, the newest counts.
"""

import math
import random
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from sim.sorting.table import Table

REACTION_S = 0.2
MOVE_S = 0.5
"""To drop an item, to lift one, or to put one down."""
TIP_S = 2.0
POUR_S = 2.0
_POURED_IN = 5
_GLANCE_S = 0.02
_AIRBORNE_S = (0.03, 0.08)
_ROLLS_FOR_S = (0.05, 1.0)
_LONGEST_PAUSE_S = 8.0
_FINGER_ITEMS, _FINGER_S = (0.3, 4.0), (0.05, 1.5)
_TOUCH_S = (0.05, 0.2)
_GENTLE_ITEMS, _GENTLE_S, _GENTLE_TREMBLE = (0.03, 0.2), (0.3, 1.2), 0.01

Work = Iterator[float]
"""Yields each wait, in seconds."""


class Habits(NamedTuple):
    """Each chance is that for one item."""

    rhythm_s: tuple[float, float] | None = None
    """The time between two drops, for hands that do not wait for the tick."""
    bounce: float = 0.1
    pause: float = 0.0
    finger: float = 0.0
    """A finger rests on the pan before a drop, or presses on it during a lift."""
    gentle: float = 0.0
    """A light, steady finger stays on an item that it has put down, or grips one before it lifts it."""
    rolls_off: float = 0.0
    two_at_once: float = 0.0
    one_more: float = 0.0
    """For each instruction that ends the dropping: another item lands after it."""
    wrong_one: float = 0.0
    """For each lift: it takes any item of the pan."""


HABITS = {
    "steady": Habits(),
    "slow": Habits(pause=0.15, finger=0.1),
    "hasty": Habits(rhythm_s=(0.6, 0.9), one_more=0.3),
    "miscounting": Habits(
        bounce=0.2, pause=0.02, finger=0.03, rolls_off=0.02, two_at_once=0.02, one_more=0.2, wrong_one=0.15
    ),
}


class Told(NamedTuple):
    """An instruction, with the keys of its event."""

    do: str
    to: str | None = None
    most: int | None = None


class SortingHands:
    def __init__(self, table: Table, habits: Habits, seed: int) -> None:
        self.table = table
        self.drops = 0
        self.lifts = 0
        self.tips = 0
        self._habits = habits
        self._rng = random.Random(f"sorting hands {seed}")
        self._duties: deque[Told] = deque()
        self._told: Told | None = None
        self._told_s = self._ticked_s = self._dropped_s = -math.inf
        self._awaits_tick = False
        self._drops_one_more = False
        self._has_finish_to_say = False
        self._work: Work | None = None
        self._due_s = 0.0

    def tell(self, told: Told, now_s: float) -> None:
        self.advance(now_s)
        if self._told == Told("drop") and told.do != "drop":
            self._drops_one_more = self._slips(self._habits.one_more)
        self._told_s, self._awaits_tick = now_s, False
        if told.do in ("put", "tip"):
            self._duties.append(told)
            self._told = None
        else:
            self._told = told

    def tick(self, now_s: float) -> None:
        self.advance(now_s)
        if self._awaits_tick:
            self._ticked_s, self._awaits_tick = now_s, False

    def says_finish(self) -> bool:
        """True once for each time that they find the batch used up."""
        says, self._has_finish_to_say = self._has_finish_to_say, False
        return says

    def advance(self, now_s: float) -> None:
        while True:
            if self._work is None:
                self._work = self._next_work()
            if self._work is None:
                self._due_s = now_s
                return
            if self._due_s > now_s:
                return
            if (wait_s := next(self._work, None)) is None:
                self._work = None
            else:
                self._due_s += wait_s

    def _next_work(self) -> Work | None:
        told = self._told
        if self._drops_one_more:
            return self._drop_one_more()
        if self._duties:
            duty = self._duties.popleft()
            return self._put(duty.to or "") if duty.do == "put" else self._tip(duty.to or "")
        if told is None:
            return None
        if told.do == "drop":
            return None if self._awaits_tick else self._drop_next(told)
        self._told = None
        if told.do == "lift":
            return self._lift()
        return self._fill(told.most or 1)

    def _drop_next(self, told: Told) -> Work:
        habits = self._habits
        if not self.table.batch:
            self._told, self._has_finish_to_say = None, True
            return
        gap_s = self._rng.uniform(*habits.rhythm_s) if habits.rhythm_s else MOVE_S
        if self._slips(habits.pause):
            gap_s += self._rng.uniform(0.0, _LONGEST_PAUSE_S)
        lands_s = max(self._dropped_s + gap_s, self._ticked_s + REACTION_S, self._told_s + REACTION_S)
        # For about a reaction before it lands, the item can no longer be held back.
        while (left_s := lands_s - REACTION_S + 2 * _GLANCE_S - self._due_s) > 1e-9:
            yield min(left_s, _GLANCE_S if left_s < MOVE_S else MOVE_S / 2)
            if self._told != told or self._duties:
                return
        if self._slips(habits.finger):
            yield from self._press(self._rng.uniform(*_FINGER_S))
            if self._told != told or self._duties:
                return
        yield max(0.0, lands_s - self._due_s)
        self._awaits_tick = habits.rhythm_s is None
        if told.most == 1:
            self._told = None
        yield from self._drop()

    def _drop_one_more(self) -> Work:
        self._drops_one_more = False
        yield max(REACTION_S, self._dropped_s + MOVE_S - self._due_s)
        yield from self._drop()

    def _drop(self) -> Work:
        table, habits = self.table, self._habits
        if not table.batch:
            return
        self.drops += 1
        self._dropped_s = self._due_s
        table.drop(2 if self._slips(habits.two_at_once) else 1, self._due_s)
        if self._slips(habits.gentle):
            yield from self._touch()
        elif self._slips(habits.bounce):
            yield self._rng.uniform(*_AIRBORNE_S)
            table.bounce(self._due_s)
            yield self._rng.uniform(*_AIRBORNE_S)
            table.land(self._due_s, hardness=0.5)
        if self._slips(habits.rolls_off):
            yield self._rng.uniform(*_ROLLS_FOR_S)
            table.roll_off(self._due_s)
            # Nobody drops the next one while they pick this one off the table.
            yield MOVE_S + self._rng.uniform(0.0, 2 * MOVE_S)

    def _lift(self) -> Work:
        table = self.table
        yield self._reaction_s() + MOVE_S
        if self._slips(self._habits.finger):
            yield from self._press(self._rng.uniform(*_TOUCH_S))
        if table.pan and self._slips(self._habits.gentle):
            yield from self._touch()
        if table.pan:
            self.lifts += 1
            is_wrong = self._slips(self._habits.wrong_one)
            table.lift(self._rng.randrange(len(table.pan)) if is_wrong else -1, self._due_s)

    def _put(self, place: str) -> Work:
        yield self._reaction_s() + MOVE_S
        self.table.put(place)

    def _tip(self, place: str) -> Work:
        yield self._reaction_s() + TIP_S
        self.tips += 1
        self.table.tip(place, self._due_s)

    def _fill(self, most: int) -> Work:
        yield self._reaction_s()
        for part in range(_POURED_IN if self.table.batch else 0):
            yield POUR_S / _POURED_IN
            self.table.drop((most + part) // _POURED_IN, self._due_s)
        self._has_finish_to_say = not self.table.batch

    def _press(self, for_s: float) -> Work:
        some = self.table.batch or self.table.pan
        force_g = self._rng.uniform(*_FINGER_ITEMS) * (some[0].mass_g if some else 0.0)
        self.table.cell.press(force_g, self._due_s + for_s)
        yield for_s

    def _touch(self) -> Work:
        force_g = self._rng.uniform(*_GENTLE_ITEMS) * self.table.pan[-1].mass_g
        for_s = self._rng.uniform(*_GENTLE_S)
        self.table.cell.press(force_g, self._due_s + for_s, _GENTLE_TREMBLE)
        yield for_s

    def _reaction_s(self) -> float:
        """None is needed for what was read during the action before."""
        return max(0.0, self._told_s + REACTION_S - self._due_s)

    def _slips(self, chance: float) -> bool:
        return chance > 0 and self._rng.random() < chance
