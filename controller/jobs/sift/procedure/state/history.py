"""Every load, attempt and action of a typed sift, from which `correcting` builds the evidence again."""

import pickle
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import SiftStep
from controller.model.reading import Reading
from controller.model.subsets import Subset

_ENTRIES_IN_A_BLOCK = 200


class PastLoad(NamedTuple):
    step: SiftStep
    coins: Subset
    reading: Reading


Entry = PastLoad | SiftSetup | str


class History:
    """Old entries are seldom read, and would be most of a long sift's memory, so they are packed."""

    def __init__(self) -> None:
        self._blocks: list[bytes] = []
        self._latest: list[Entry] = []

    @property
    def last(self) -> Entry | None:
        return self._latest[-1] if self._latest else None

    def add(self, entry: Entry) -> None:
        if len(self._latest) == _ENTRIES_IN_A_BLOCK:
            self._blocks.append(zlib.compress(pickle.dumps(self._latest)))
            self._latest = []
        self._latest.append(entry)

    def __iter__(self) -> Iterator[Entry]:
        for block in self._blocks:
            yield from pickle.loads(zlib.decompress(block))
        yield from self._latest
