"""Counting the items that went on or off, from the change between two steady levels.

Off-weight items can add up to a whole one, but only if enough of them move at once. So a count goes from each certain
level to the next, and items that are moved singly are counted rightly whatever the pile weighs.
"""

from typing import NamedTuple

from controller.model.watch import CountedLevel, Expectation

_SLACK_STEPS, _SLACK_ITEMS = 0.5, 0.1
"""For noise, spread and drift: the less of the two."""


class Count(NamedTuple):
    items: int
    """The likeliest number on the pan."""
    explained: bool
    """False if it is only the nearest, and no number of such items has this mass."""
    certain: bool
    """False if another count that the hands had to pass fits too, or the wanted one does."""


def slack_g(item_g: float, step_size_g: float) -> float:
    return min(_SLACK_STEPS * step_size_g, _SLACK_ITEMS * item_g)


def count_items(
    expectation: Expectation, step_size_g: float, start: CountedLevel, wanted: int, gross_g: float, zero_g: float
) -> Count:
    """For the level `gross_g`, which the hands reached on their way from `start` to `wanted` items."""
    item_g, change_g = expectation.item_g, gross_g - start.gross_g
    allowed_g = slack_g(item_g, step_size_g)
    known_g = expectation.mass_g if wanted else 0.0
    if known_g is None:
        return _count_by_change(expectation, start, wanted, change_g, zero_g, allowed_g)
    short_g = known_g - gross_g + zero_g
    if abs(short_g) <= allowed_g and _shows_all_moves(expectation, start, wanted, change_g, allowed_g):
        return Count(wanted, explained=True, certain=True)
    count = _count_by_change(expectation, start, wanted, change_g, zero_g, allowed_g)
    if count.items == wanted and _may_be_unfinished(start, wanted, short_g / item_g):
        return count._replace(certain=False)
    return count


def _count_by_change(
    expectation: Expectation, start: CountedLevel, wanted: int, change_g: float, zero_g: float, allowed_g: float
) -> Count:
    nearest = start.items + round(change_g / expectation.item_g)
    before_wanted = wanted + (1 if start.items > wanted else -1)
    pan_off_g = start.gross_g - zero_g - start.items * expectation.item_g
    misfits_g = {
        items: max(0.0, _misfit_g(expectation, items - start.items, change_g, pan_off_g) - allowed_g)
        for items in (nearest, nearest - 1, nearest + 1, before_wanted, wanted)
    }
    likeliest = min(misfits_g, key=lambda items: (misfits_g[items], abs(items - nearest)))
    least, most = sorted((start.items, wanted))
    rivals = [items for items, misfit_g in misfits_g.items() if least <= items <= most and not misfit_g]
    return Count(likeliest, explained=not misfits_g[likeliest], certain=set(rivals) <= {likeliest})


def _shows_all_moves(
    expectation: Expectation, start: CountedLevel, wanted: int, change_g: float, allowed_g: float
) -> bool:
    """Whether the load's known mass proves it done. It does not if an item that is still to move may weigh nothing."""
    if start.items == wanted:
        return True
    all_have_mass = expectation.item_g + expectation.item_off_g[0] > allowed_g
    return abs(change_g) > allowed_g and (all_have_mass or not wanted)


def _may_be_unfinished(start: CountedLevel, wanted: int, short_items: float) -> bool:
    """Short of the mass that is known for it, a load may be unfinished, whatever the steps added up to."""
    if not wanted:
        return abs(short_items) >= 0.5
    if start.items == wanted:
        return False
    return (short_items if wanted > start.items else -short_items) >= 0.5


def _misfit_g(expectation: Expectation, moved: int, change_g: float, pan_off_g: float) -> float:
    """How far the change lies from any that so many items, on or off, can make."""
    off_g = (change_g - moved * expectation.item_g) * (-1 if moved < 0 else 1)
    (item_least_g, item_most_g), (least_g, most_g) = expectation.item_off_g, expectation.handful_off_g
    least_g, most_g = max(least_g, abs(moved) * item_least_g), min(most_g, abs(moved) * item_most_g)
    if moved < 0 and 0 in expectation.item_off_g:
        # Where all are off the same way, no part of a pile is further off than the whole.
        least_g, most_g = max(least_g, min(0.0, pan_off_g)), min(most_g, max(0.0, pan_off_g))
    return max(least_g - off_g, off_g - most_g, 0.0)
