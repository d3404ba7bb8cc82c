"""The pans that were lost while items were put on, and what they teach about these hands."""

import math

_PAN_SIZE_FACTOR = 2.5
_LANDINGS_GRANTED, _LOSSES_FORGIVEN = 20, 0.9
"""So that one early loss does not shrink the pan."""
FEW_ITEMS = 3


class Losses:
    def __init__(self) -> None:
        self.landings = 0
        self.are_hands_hasty = False
        """They have outrun the scale before."""
        self._count = 0
        self._placed_at_the_last: int | None = None

    def add(self, items_lost: int, placed: int) -> bool:
        """True if tipping the pan back would only lead to another loss."""
        is_stuck = self._placed_at_the_last == placed or (self.are_hands_hasty and items_lost <= FEW_ITEMS)
        self._count += 1
        self._placed_at_the_last = placed
        return is_stuck

    def best_panful(self, most: int, setbacks: int) -> float:
        if not self._count:
            return most
        # A large pan costs more items when it is lost, and a small one more tips.
        between_losses = (self.landings + _LANDINGS_GRANTED) / (self._count - _LOSSES_FORGIVEN)
        return min(most, _PAN_SIZE_FACTOR * math.sqrt(between_losses)) / (1 << max(0, setbacks - 1))
