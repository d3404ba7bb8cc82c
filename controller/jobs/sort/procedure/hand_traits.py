"""What the steps show of the hands: how soon they lift, and whether their fingers rest on the pan."""

from collections import deque
from statistics import median_high

_LIFTS_KEPT, _GRIPS_KEPT, _LANDINGS_KEPT = 9, 60, 40
_QUICKEST_SHARE = 0.75
_FEWEST = 2
_LINGER_MARGIN, _SHORTEST_WAIT_S = 1.4, 1.4
_LANDINGS_WATCHED = 3


class HandTraits:
    def __init__(self) -> None:
        self._reaches_s: deque[float] = deque(maxlen=_LIFTS_KEPT)
        self._grips: deque[bool] = deque(maxlen=_GRIPS_KEPT)
        self._lingerings_s: deque[float] = deque(maxlen=_LANDINGS_KEPT)

    @property
    def quickest_reach_s(self) -> float:
        """They will not begin a lift sooner than this after they are asked."""
        return _QUICKEST_SHARE * min(self._reaches_s, default=0.0)

    @property
    def usual_reach_s(self) -> float:
        """0 until it is known."""
        return median_high(self._reaches_s) if len(self._reaches_s) >= _FEWEST else 0.0

    @property
    def slowest_reach_s(self) -> float | None:
        return max(self._reaches_s, default=None)

    @property
    def grip_before_lifting(self) -> bool:
        return sum(self._grips) >= _FEWEST

    @property
    def linger(self) -> bool:
        """Whether a finger has lately stayed on an item that it had put down."""
        return any(self._lingerings_s)

    @property
    def release_s(self) -> float:
        """By so long after a landing they have let go. The first few are watched for that long, to find out."""
        if not self.linger and len(self._lingerings_s) >= _LANDINGS_WATCHED:
            return 0.0
        return max(_SHORTEST_WAIT_S, _LINGER_MARGIN * max(self._lingerings_s, default=0.0))

    def see_lift(self, reach_s: float, was_gripped: bool) -> None:
        self._reaches_s.append(max(0.0, reach_s))
        self._grips.append(was_gripped)

    def see_landing(self, lingered_s: float) -> None:
        self._lingerings_s.append(lingered_s)
