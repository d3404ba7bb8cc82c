"""What the statistics have been told, so that the piles of a typed sum that fails can be taken back.

One of those piles has a wrong mass. It would pass for an odd item, and keep every later pile small.
"""

from collections.abc import Callable

from controller.jobs.sift.procedure.odds.risk import Risk
from controller.jobs.sift.procedure.preparation import SiftSetup

RiskUpdate = Callable[[Risk], None]


class Lessons:
    def __init__(self, setup: SiftSetup) -> None:
        self.risk = Risk(setup)
        self._setup = setup
        self._taught: list[RiskUpdate] = []
        self._unsummed: set[int] = set()

    def teach(self, lesson: RiskUpdate, waits_for_sum: bool = False) -> None:
        lesson(self.risk)
        if waits_for_sum:
            self._unsummed.add(len(self._taught))
        if self._setup.is_typed:
            self._taught.append(lesson)

    def sum_agreed(self) -> None:
        self._unsummed.clear()

    def sum_failed(self) -> None:
        if not self._setup.is_typed:
            return
        self._taught = [lesson for index, lesson in enumerate(self._taught) if index not in self._unsummed]
        self._unsummed.clear()
        self.risk = Risk(self._setup)
        for lesson in self._taught:
            lesson(self.risk)
