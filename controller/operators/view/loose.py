"""Loads of loose items, as instructions, as places and as an event."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, Literal

from controller.base.text import counted, listed
from controller.model.load import Load
from controller.model.places import BATCH, GOOD, PAN, REJECTS, LooseMoves
from controller.operators.view.prompt import Place, Row

_OWN_CUP = re.compile(rf"cup [A-Z]|{GOOD}|{REJECTS}")


def name_of(place: str) -> str:
    """As it stands in a sentence. Our cups are named as they are labelled, and a class as its user wrote it."""
    if place in (BATCH, PAN):
        return f"the {place}"
    return place.upper() if _OWN_CUP.fullmatch(place) else f'"{place}"'


def fetching(cups: Sequence[str]) -> Row:
    labels = listed(map(name_of, cups))
    text = f"A cup or bowl, and label it {labels}." if len(cups) == 1 else f"{len(cups)} cups, and label them {labels}."
    return Row("Fetch", f"{text} GOOD needs room for the whole batch." if GOOD in cups else text)


class Cups:
    """The cups that the person has fetched. Each is asked for when something is first to go into it."""

    def __init__(self) -> None:
        self._fetched: set[str] = set()

    def new_for(self, loose: LooseMoves) -> list[str]:
        """Those that these moves need first. A cup that holds something is there already, as after a resume."""
        self._fetched |= {place for place, count in loose.before.items() if count != 0}
        new = [
            place
            for place in dict.fromkeys(move.target for move in loose.moves)
            if place not in {BATCH, PAN, *self._fetched}
        ]
        self._fetched.update(new)
        return new

    def without_unfetched(self, loose: LooseMoves) -> LooseMoves:
        """A job tips out every cup that a slip could have filled. One that was never fetched is not among those."""
        at_hand = {BATCH, PAN, *self._fetched}
        return loose._replace(moves=[move for move in loose.moves if move.source in at_hand])

    def places(self, loose: LooseMoves) -> list[Place]:
        return [Place(name, loose.after.get(name, 0)) for name in _in_order({BATCH, PAN, *self._fetched})]


def _in_order(places: Iterable[str]) -> list[str]:
    """That of the work: from the batch, by way of the pan and the cups, to where items stay."""
    ranks = {BATCH: 0, PAN: 1, GOOD: 3, REJECTS: 5}
    return sorted(places, key=lambda place: (ranks.get(place, 2 if _OWN_CUP.fullmatch(place) else 4), place))


def move_rows(loose: LooseMoves) -> list[Row]:
    """Places that are tipped into the same one, one after the other, share a row."""
    rows: list[Row] = []
    in_use = {PAN, *(place for place, count in loose.before.items() if count)}
    pan_stays = loose.before.get(PAN) and all(move.source != PAN for move in loose.moves)
    for (target, count), group in groupby(loose.moves, lambda move: (move.target, move.count)):
        sources = [move.source for move in group]
        text = _move_words(sources, target, count)
        if pan_stays and target == PAN:
            text += ", with what is on it already"
        text += "."
        if count is None and not in_use.issuperset(sources):
            text += " Skip any cup that is empty, or that you do not have."
        in_use.add(target)
        rows.append(Row("Then" if rows else "Do", text, _tone(sources, target), _headline(sources, target, count)))
    return rows


def _move_words(sources: Sequence[str], target: str, count: int | None) -> str:
    names = listed(map(name_of, sources))
    if count is None:
        return f"Tip {names} {'onto' if target == PAN else 'into'} {name_of(target)}"
    return f"Put {count:,} from {names} {'on' if target == PAN else 'into'} {name_of(target)}"


def _tone(sources: Sequence[str], target: str) -> Literal["plain", "off", "on"]:
    if target == PAN:
        return "on"
    return "off" if PAN in sources else "plain"


def _headline(sources: Sequence[str], target: str, count: int | None) -> str:
    short = ", ".join(source.removeprefix("cup ") for source in sources) if len(sources) > 1 else sources[0]
    return f"{'' if count is None else count} {short} → {target}".strip().upper()


def holdings(counts: Mapping[str, int | None]) -> str:
    """What these places hold. Empty cups are left out."""
    held = [
        f"{name_of(place).removeprefix('the ')}: {'the rest' if counts[place] is None else f'{counts[place]:,}'}"
        for place in _in_order(counts)
        if place in (BATCH, PAN) or counts[place] != 0
    ]
    return ", ".join(held)


def pan_row(loose: LooseMoves, asks_count: bool, noun: str = "item") -> Row:
    """A count is asked for blind, since people tend to find the number that they were told."""
    if asks_count:
        return Row("Count", f"Count the {noun}s on the pan, and leave them there.", "pan", "COUNT THE PAN")
    return Row("Pan holds", counted(loose.on_pan, noun) if loose.on_pan else "nothing", "pan")


def event_of(load: Load, loose: LooseMoves) -> dict[str, Any]:
    moves = [{"from": at, "to": to, "count": "all" if count is None else count} for at, to, count in loose.moves]
    event = {"event": "load", "purpose": load.purpose, "on_pan": loose.on_pan, "moves": moves}
    extras = {"count_pan": load.count_pan, "advice": load.advice, "places": load.is_pan_as_left and dict(loose.before)}
    return event | {key: value for key, value in extras.items() if value}
