"""Showing text that came from users and devices."""

import unicodedata
from collections.abc import Iterable, Sequence

_JOINERS = "\u200c\u200d"


def printable(text: str) -> str:
    """Spell out control characters, so that the text cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(char if _is_harmless(char) else char.encode("unicode_escape").decode("ascii") for char in text)


def _is_harmless(char: str) -> bool:
    """Python calls no-break spaces and joiners unprintable, but French, Persian and emoji are written with them."""
    return char.isprintable() or char in _JOINERS or unicodedata.category(char) == "Zs"


def counted(count: int, noun: str) -> str:
    """'1 coin', '2 coins'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def table(rows: Sequence[Sequence[str]], alignments: str) -> list[str]:
    """Lines whose columns line up. `alignments` has a < or a > for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{align}{width}}}" for align, width in zip(alignments, widths, strict=True))
    return [layout.format(*row).rstrip() for row in rows]
