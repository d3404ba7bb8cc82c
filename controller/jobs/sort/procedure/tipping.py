"""One tip, and what the pan's reading says of whether it has been done."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from controller.model.places import BATCH

_ITEM_SHARE = 0.4
"""Of an item: what is left below this is drift, if the pan held only whole items."""
_FIRST_REMINDER_S, _AFTER_HANDLING_S = 6.0, 2.5
_SHORTEST_BLIND_WAIT_S = 4.0
_FEW_ITEMS = 2.5


class TipVerdict(Enum):
    WAIT = auto()
    REMIND = auto()
    EMPTY = auto()
    NEW_ZERO = auto()
    """The pan reads something else than before, but nothing more comes off it."""
    UNSEEN = auto()
    """It reads empty, as it would if the scale had taken the loaded pan for its zero, and nobody has touched it."""
    TOO_MUCH_LEFT = auto()
    """More has gone into a class than was weighed onto the pan."""


@dataclass
class Tip:
    to: str
    load_g: float
    """What the pan was thought to hold."""
    item_g: float
    is_zero_lost: bool = False
    """After a restart or a resume, the scale's zero may be another."""
    may_be_tared: bool = False
    """The pan was left loaded and now reads zero, so that reading does not show it to be empty."""
    reminders: int = 0
    most_left_g: float = -math.inf
    """The highest that the pan has read since the instruction."""

    def verdict(self, left_g: float, noise_g: float, told_s: float, rested_s: float, was_handled: bool) -> TipVerdict:
        """`left_g` is the reading over the old zero. The times are since the last instruction and the last movement."""
        self.most_left_g = max(self.most_left_g, left_g)
        if abs(left_g) <= self._empty_within_g(noise_g):
            return self._verdict_at_zero(told_s, was_handled)
        is_due = rested_s >= _AFTER_HANDLING_S if was_handled else told_s >= self._reminder_s(left_g)
        if not is_due:
            return TipVerdict.WAIT
        if self.reminders < self._reminders_needed(left_g):
            return TipVerdict.REMIND
        is_too_much = left_g < 0 and self.to != BATCH and not self.is_zero_lost
        return TipVerdict.TOO_MUCH_LEFT if is_too_much else TipVerdict.NEW_ZERO

    def _verdict_at_zero(self, told_s: float, was_handled: bool) -> TipVerdict:
        if self.may_be_tared and not was_handled:
            if told_s < _FIRST_REMINDER_S:
                return TipVerdict.WAIT
            return TipVerdict.UNSEEN if self.reminders else TipVerdict.REMIND
        must_wait = self.is_zero_lost and told_s < _SHORTEST_BLIND_WAIT_S and not self.reminders
        return TipVerdict.WAIT if must_wait else TipVerdict.EMPTY

    def _empty_within_g(self, noise_g: float) -> float:
        if self.to == BATCH:
            # An empty pack may be among what goes back, and must not stay behind.
            return noise_g + 5e-4 * abs(self.load_g)
        return max(noise_g, _ITEM_SHARE * min(self.item_g, self.load_g))

    def _reminder_s(self, left_g: float) -> float:
        if abs(left_g) < _ITEM_SHARE * self.item_g:
            return _AFTER_HANDLING_S
        return _FIRST_REMINDER_S * 1.5 ** min(self.reminders, 6)

    def _reminders_needed(self, left_g: float) -> float:
        """Before the reading is taken for the new zero."""
        if abs(left_g) < _ITEM_SHARE * self.item_g:
            return 1
        if left_g < 0:
            # The pan itself may be off the scale, on its way to the cup.
            return 0 if self.is_zero_lost else 3
        if self.is_zero_lost and left_g < self.most_left_g - _ITEM_SHARE * self.item_g:
            return 1
        # Only a pan that evidently still holds its load is waited for without end.
        is_still_loaded = abs(left_g - self.load_g) < self.load_g / 2 and self.load_g > _FEW_ITEMS * self.item_g
        return math.inf if is_still_loaded else 3
