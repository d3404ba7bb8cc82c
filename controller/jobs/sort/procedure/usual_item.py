"""What one item of this batch weighs, and so which steps may be something else."""

import math
from collections import deque
from statistics import median, median_low

from controller.model.places import REJECTS

_RECENT = 31
_FEWEST = 3
SEEN_ENOUGH = 7
_TWO_ITEMS = 1.5
"""Of a light item: less than two, since either may be a reject."""
_FAR_TOO_LIGHT = 0.6
_LIGHT_QUANTILE = 0.2
_OUTLIER_SIGMAS = 5.0
_RARE_SHARE = 0.25
_SIGMAS_PER_MEDIAN_DEVIATION = 1.4826
_LEAST_SPREAD_SHARE = 0.003


class UsualItem:
    def __init__(self, stated_g: float | None, highest_limit_g: float) -> None:
        """Until the batch has shown otherwise, an item is taken to weigh what the limits suggest."""
        self.mass_g = self._light_g = stated_g or 0.0
        self.heaviest_g = max(self.mass_g, highest_limit_g)
        self.seen = 0
        self.is_stated = stated_g is not None
        self._recent: deque[tuple[float, str | None]] = deque(maxlen=_RECENT)

    def add(self, mass_g: float, place: str | None) -> None:
        self.seen += 1
        self._recent.append((mass_g, place))
        masses_g = sorted(mass_g for mass_g, place in self._recent if place != REJECTS)
        if len(masses_g) < _FEWEST and (len(self._recent) >= SEEN_ENOUGH or not self.is_stated):
            masses_g = sorted(mass_g for mass_g, _ in self._recent)
        elif len(masses_g) < _FEWEST:
            return
        self.mass_g, self.heaviest_g = median_low(masses_g), masses_g[-1]
        self._light_g = masses_g[int(_LIGHT_QUANTILE * len(masses_g))]

    def may_be_two(self, mass_g: float) -> bool:
        return mass_g > _TWO_ITEMS * self._light_g > 0

    def is_odd(self, mass_g: float) -> bool:
        """It may be an empty pack or a double one, and just as well a finger or two items."""
        return mass_g > _TWO_ITEMS * self.mass_g > 0 or mass_g < _FAR_TOO_LIGHT * self._light_g

    def stands_out(self, mass_g: float, error_g: float, place: str | None) -> bool:
        """Whether it is so much heavier than the others of its class that an empty pack may have landed with it."""
        return self._sigmas_off(mass_g, error_g, place) > _OUTLIER_SIGMAS

    def is_rare(self, mass_g: float, error_g: float, place: str | None) -> bool:
        """A reject among few, or an item that is far from the others of its class."""
        if place == REJECTS:
            rejects = sum(each == REJECTS for _, each in self._recent)
            return rejects <= _RARE_SHARE * max(len(self._recent), SEEN_ENOUGH)
        return abs(self._sigmas_off(mass_g, error_g, place)) > _OUTLIER_SIGMAS

    def _sigmas_off(self, mass_g: float, error_g: float, place: str | None) -> float:
        """From the middle of its class, at the least. 0 while too few of that class are known."""
        peers_g = [peer_g for peer_g, peer_place in self._recent if peer_place == place]
        if len(peers_g) < SEEN_ENOUGH - 1:
            return 0.0
        middle_g = median(peers_g)
        sigma_g = _SIGMAS_PER_MEDIAN_DEVIATION * median(abs(peer_g - middle_g) for peer_g in peers_g)
        off_g = math.copysign(max(0.0, abs(mass_g - middle_g) - error_g), mass_g - middle_g)
        return off_g / max(sigma_g, _LEAST_SPREAD_SHARE * middle_g)
