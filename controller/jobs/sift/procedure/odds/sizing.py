"""What a pile of each size is expected to cost, from drawing it to placing its last item."""

from typing import NamedTuple

from controller.jobs.sift.procedure.odds.margins import Margins
from controller.jobs.sift.procedure.terms import SiftJob

_LOADS_POWER = 2 / 3
"""Time changes little around its least, while loads go on falling, and every load is a chance of a slip. So a size
may take 2 % longer for each 1 % of loads that it saves."""
SMALL_PILE = 3
_READINGS_IN_SUM = 14
"""Small piles, and the parts of a split one, are weighed once more in a sum of about so many."""
_HOPELESS = 0.1
"""Piles only get worse beyond the size at which so few good ones are cleared."""
_SIZES = (2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24, 28, 32, 40, 48, 56, 64)
"""Costs change too slowly for the sizes between to be worth trying."""


class Cost(NamedTuple):
    """For each item."""

    size: int
    loads: float
    counted: float
    time_s: float
    effort: float
    """A blend of the time and the loads, by which sizes are compared."""


def part_of(count: int) -> int:
    """How many items are counted out to split a pile."""
    return count // 2


def cost_of(job: SiftJob, size: int, loads: float, counted: float) -> Cost:
    time_s = loads * job.per_load_s + counted * job.per_item_s
    return Cost(size, loads, counted, time_s, loads**_LOADS_POWER * time_s ** (1 - _LOADS_POWER))


def pile_costs(job: SiftJob, margins: Margins, reject_share: float, variance: float, most: int) -> list[Cost]:
    """For piles from 2 up to `most`, or until they are hopeless."""
    known_parts = {1: (0.0, 0.0)}

    def resolving(size: int, clear_chance: float) -> tuple[float, float]:
        """The loads and the counting that a pile takes, once its mass is known."""
        part = part_of(size)
        split_chance = 1 - (1 - reject_share) ** size * clear_chance
        (part_loads, part_counted), (rest_loads, rest_counted) = resolving_part(part), resolving_part(size - part)
        # A reject that is left in a cup still has to be weighed alone.
        alone = reject_share if part == 1 else 0.0
        return split_chance + part_loads + rest_loads + alone, split_chance * part + part_counted + rest_counted

    def resolving_part(size: int) -> tuple[float, float]:
        if size not in known_parts:
            known_parts[size] = resolving(size, margins.clear_chance(size, variance, is_part=True))
        return known_parts[size]

    costs = []
    for size in sorted({min(size, most) for size in _SIZES} - {1}):
        clear_chance = margins.clear_chance(size, variance, is_part=False)
        if clear_chance < _HOPELESS:
            break
        loads, counted = resolving(size, clear_chance)
        summed = 1.0 if size <= SMALL_PILE else 1 - (1 - reject_share) ** size * clear_chance
        loads += (summed + loads) / _READINGS_IN_SUM
        if not job.loose:
            # They lie in no cup that could be tipped onto the pan.
            counted += summed * size
        costs.append(cost_of(job, size, (1 + loads) / size, 1 + counted / size))
    return costs
