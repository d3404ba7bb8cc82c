"""The account of the pan: every step that has put something on it, and what each lift has taken away.

Invariants:
- An entry is *kept* only if it made a step of its own, that step was read well enough to tell its class, and the class
  is the pan's one class. Every other entry is a *suspect*: a reject, another class, a step that was not read well
  enough, or one that may be two items.
- The pan may be tipped into its class only while it has no suspect.
- The hand may have taken any item of the pan. What it holds goes to a cup only if its step off agrees with some step
  on. A part of a double step has none, and goes back into the batch to land alone.
- A suspect is cleared only by lifts that must have taken it away, or that leave something in its place that the scale
  cannot tell from it. Two lifts of the kept class never clear one double step: they may have been any two kept items,
  with a double pack, or a light and a heavy item, still lying there.
- A step that was two movements is never kept, and its item goes back into the batch to land again.
- Where none of this can be shown, the account is lost, and the pan goes back into the batch.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from controller.jobs.sort.procedure.clerk import Clerk
from controller.jobs.sort.procedure.scale_traits import ScaleTraits
from controller.jobs.sort.procedure.steps import Step
from controller.jobs.sort.procedure.terms import SortedItem
from controller.model.places import REJECTS

_FIRM_ERRORS, _FAIR_ERRORS = 1.5, 3.0
"""In the scale's best error for a step."""
_MATCH_MARGIN = 1.2
_MOST_WRONG_LIFTS = 3
_DEEPEST_SUSPECT = 25
_CLEAR_LEAD = 4
"""By so many items another class must be commoner before it takes the pan."""


@dataclass(eq=False)
class Entry:
    step: Step
    item: SortedItem
    """As it was last judged. Its number is 0 until it has been announced."""
    is_suspect: bool = False
    is_undone: bool = False
    is_mixed: bool = False
    """Its mass may not be that of one item, even if it looks so. Lifting a kept item of that mass cannot clear it."""
    taken_g: float = 0.0
    taken_error_g: float = 0.0
    """Of the parts that have been lifted, where the step was more than one item."""

    @property
    def mass_g(self) -> float:
        return self.step.mass_g - self.taken_g

    @property
    def error_g(self) -> float:
        return self.step.error_g + self.taken_error_g

    def matches(self, mass_g: float, error_g: float) -> bool:
        return abs(self.mass_g - mass_g) <= _MATCH_MARGIN * (self.error_g + error_g)


class Lift(NamedTuple):
    item: SortedItem | None
    """The one in the hand, announced. None if it must go back into the batch."""
    is_account_sure: bool = True
    was_wrong: bool = False


class Account:
    def __init__(self, clerk: Clerk, traits: ScaleTraits) -> None:
        self.entries: list[Entry] = []
        self.kept_class: str | None = None
        self._clerk = clerk
        self._traits = traits
        self._landed: Counter[str] = Counter()
        self._wrong_lifts = 0
        self._maybe_parts: list[tuple[Step, Entry]] = []
        """Lifts that were taken for these kept items, but may have been part of a suspect."""

    @property
    def suspects(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_suspect]

    @property
    def mass_g(self) -> float:
        return sum(entry.mass_g for entry in self.entries)

    @property
    def is_worth_mending(self) -> bool:
        suspects = self.suspects
        is_deep = bool(suspects) and len(self.entries) - self.entries.index(suspects[0]) > _DEEPEST_SUSPECT
        return self._wrong_lifts <= _MOST_WRONG_LIFTS and not is_deep

    @property
    def keeps_a_rare_class(self) -> bool:
        return self.kept_class is not None and not self._is_common(self.kept_class)

    def would_keep(self, item: SortedItem) -> bool:
        usual = self._clerk.usual
        if item.place in (None, REJECTS) or usual.may_be_two(item.mass_g) or usual.is_odd(item.mass_g):
            return False
        return item.place == self.kept_class if self.kept_class else self._is_common(item.place or "")

    def is_firm(self, entry: Entry) -> bool:
        """Whether waiting could not have made it more exact."""
        return entry.step.error_g <= _FIRM_ERRORS * self._traits.best_step_error_g + 1e-9

    def land(self, step: Step, is_overlong: bool) -> Entry:
        """It is announced if its class is known, and it is surely one item."""
        clerk = self._clerk
        self.review(self.entries[-1:], among_peers=True)
        item = clerk.judge(step.mass_g, step.error_g)
        entry = Entry(step, item, is_mixed=is_overlong or step.shift_g != 0)
        self.entries.append(entry)
        if item.place is None:
            entry.item = clerk.announce(item)
            return entry
        may_be_more = entry.is_mixed or clerk.usual.may_be_two(item.mass_g) or self._stands_out(item)
        if item.place != REJECTS and not may_be_more:
            self._landed[item.place] += 1
        is_known = self.is_class_known(entry) and not may_be_more
        self._settle(entry, is_kept=is_known and self.would_keep(item))
        if is_known:
            entry.item = clerk.announce(item)
        return entry

    def release(self, step: Step) -> None:
        """A finger that was weighed with the last item has left it."""
        last = self.entries[-1]
        last.step = replace(last.step, after=step.after)
        self.review([last])

    def review(self, entries: list[Entry], *, among_peers: bool = False) -> None:
        """Judge kept items again, since their levels have grown more exact, and more is known of the batch."""
        for entry in entries:
            if entry.is_suspect or self._clerk.limits.needs_nominal:
                continue
            earlier, item = entry.item, self._clerk.judge(entry.mass_g, entry.error_g, entry.item.number)
            if item.place == earlier.place:
                entry.item = item
            elif self.is_class_known(entry):
                entry.item = self._clerk.announce(item)
            is_kept = self.is_class_known(entry) and self.would_keep(item) and not entry.is_mixed
            self._settle(entry, is_kept and not (among_peers and self._stands_out(item)))

    def lift(self, step: Step, may_hide_a_landing: bool) -> Lift:
        """If an item landed while another was lifted, the step is only their difference."""
        self.review(self.entries[-1:])
        held = self._clerk.judge(step.mass_g, step.error_g)
        suspect, twin = self._best_match(self.suspects, step), self._kept_match(step)
        if suspect and not (twin and self._is_rather(twin, suspect, held)):
            return self._lift_suspect(suspect, held, has_twin=twin is not None)
        heaps = [entry for entry in self.suspects if entry.mass_g > step.mass_g + step.error_g]
        if heaps and may_hide_a_landing:
            return Lift(None, is_account_sure=False)
        if lift := self._lift_last_part(heaps, held):
            return lift
        if twin:
            return self._lift_kept(twin, step, held, may_be_a_part=bool(heaps))
        if heaps:
            return self._lift_part(heaps[-1], held)
        return Lift(None, is_account_sure=False)

    def lose_kept(self, step: Step) -> bool:
        """Strike off the kept item that has left for the batch. False if it may have been something else."""
        twin = self._kept_match(step)
        if twin is None or any(entry.mass_g + entry.error_g > step.mass_g for entry in self.suspects):
            return False
        self._clerk.void(twin.item.number)
        self._remove(twin)
        return True

    def lose_last(self, step: Step) -> bool:
        """The same for the item that landed last."""
        last = self.entries[-1] if self.entries else None
        if last is None or not last.matches(step.mass_g, self._slack_g(step)):
            return False
        if last.is_suspect and self._kept_match(step) and (last.is_mixed or not self.is_firm(last)):
            return False
        self._clerk.void(last.item.number)
        self._remove(last)
        return True

    def clear(self) -> list[SortedItem]:
        items = [entry.item for entry in self.entries]
        self.entries, self.kept_class, self._wrong_lifts, self._maybe_parts = [], None, 0, []
        return items

    def _is_common(self, place: str) -> bool:
        return max(self._landed.values(), default=0) - self._landed[place] < _CLEAR_LEAD

    def is_class_known(self, entry: Entry) -> bool:
        return self.is_firm(entry) or self._clerk.is_clear(entry.mass_g, entry.error_g)

    def _stands_out(self, item: SortedItem) -> bool:
        return item.place != REJECTS and self._clerk.usual.stands_out(item.mass_g, item.error_g, item.place)

    def _settle(self, entry: Entry, is_kept: bool) -> None:
        entry.is_suspect = not is_kept
        if is_kept:
            self.kept_class = entry.item.place

    def _slack_g(self, step: Step) -> float:
        """Its error, and what the pan's corners and the scale's creep may add without mattering."""
        return step.error_g + min(self._traits.least_step_g, self._clerk.trifle_g) / _MATCH_MARGIN

    def _best_match(self, entries: list[Entry], step: Step) -> Entry | None:
        """The last one if it fits, since that is the one that was asked for, and otherwise the nearest."""
        mass_g, slack_g = step.mass_g, self._slack_g(step)
        fitting = [entry for entry in entries if entry.matches(mass_g, slack_g)]
        if fitting and fitting[-1] is entries[-1]:
            return fitting[-1]
        return min(fitting, key=lambda entry: abs(entry.mass_g - mass_g), default=None)

    def _kept_match(self, step: Step) -> Entry | None:
        return self._best_match([entry for entry in self.entries if not entry.is_suspect], step)

    def _is_rather(self, twin: Entry, suspect: Entry, held: SortedItem) -> bool:
        """For a lift that fits both a suspect and a kept item."""
        if held.place != self.kept_class or suspect.is_undone:
            return False
        is_of_another_class = self._clerk.judge(suspect.mass_g, 0.0).place != held.place
        if is_of_another_class and self._clerk.is_clear(suspect.mass_g, suspect.error_g):
            return True
        return twin is self.entries[-1] and not self.is_firm(suspect)

    def _lift_suspect(self, suspect: Entry, held: SortedItem, has_twin: bool) -> Lift:
        clerk, known = self._clerk, suspect.item
        is_sure = not has_twin or held.place != self.kept_class or self._may_stay_for_its_twin(suspect)
        # A later item weighs as much as the suspect, if a sleeve that came with the one has left with the other.
        is_doubted = suspect.taken_g or suspect.is_mixed or suspect is not self.entries[-1]
        self._remove(suspect)
        if suspect.is_undone or is_doubted:
            clerk.void(known.number)
            return Lift(None, is_sure)
        # Where the two readings straddle a limit, the first has been announced, and is as good as the second.
        if known.number and self.is_firm(suspect) and not clerk.is_clear(held.mass_g, held.error_g):
            return Lift(known, is_sure)
        return Lift(self._as_item(known, held), is_sure)

    def _may_stay_for_its_twin(self, suspect: Entry) -> bool:
        """Whether no harm is done if the hand has taken a kept item of the same mass instead."""
        if suspect.is_undone or suspect.is_mixed:
            return suspect.is_undone
        clerk = self._clerk
        if suspect.error_g <= _FAIR_ERRORS * self._traits.best_step_error_g + suspect.taken_error_g + 1e-9:
            return True
        is_inside = clerk.judge(suspect.mass_g, 0.0).place == self.kept_class
        return is_inside and clerk.is_clear(suspect.mass_g, suspect.error_g / 2)

    def _lift_kept(self, twin: Entry, step: Step, held: SortedItem, may_be_a_part: bool) -> Lift:
        was_wrong = bool(self.suspects) and twin is not self.entries[-1]
        self._wrong_lifts += was_wrong
        if may_be_a_part:
            self._maybe_parts.append((step, twin))
        self._remove(twin)
        if was_wrong and self._is_of_another_class(self.entries[-1]):
            # It may just as well be that one, with a sleeve or a jump of the zero in one of its two steps.
            self._clerk.void(twin.item.number)
            return Lift(None, was_wrong=True)
        is_clear = self._clerk.is_clear(held.mass_g, held.error_g)
        item = self._as_item(twin.item, held) if is_clear and held.place != twin.item.place else twin.item
        return Lift(item, was_wrong=was_wrong)

    def _is_of_another_class(self, entry: Entry) -> bool:
        return entry.is_suspect and entry.item.place != REJECTS and not self._clerk.usual.may_be_two(entry.mass_g)

    def _lift_last_part(self, heaps: list[Entry], held: SortedItem) -> Lift | None:
        """If this lift and an earlier one add up to a suspect, the kept item that was struck off is still there."""
        for heap in heaps:
            for earlier, twin in self._maybe_parts:
                if heap.matches(held.mass_g + earlier.mass_g, held.error_g + self._slack_g(earlier)):
                    self._clerk.void(heap.item.number)
                    self._maybe_parts.remove((earlier, twin))
                    self.entries.insert(0, Entry(twin.step, self._clerk.announce(twin.item._replace(number=0))))
                    self._settle(self.entries[0], is_kept=True)
                    self._remove(heap)
                    return Lift(None, is_account_sure=held.place != self.kept_class)
        return None

    def _lift_part(self, heap: Entry, held: SortedItem) -> Lift:
        self._clerk.void(heap.item.number)
        heap.is_mixed |= held.place == self.kept_class
        heap.taken_g += held.mass_g
        heap.taken_error_g += held.error_g
        heap.item = self._clerk.judge(heap.mass_g, heap.error_g)
        return Lift(None)

    def _as_item(self, known: SortedItem, held: SortedItem) -> SortedItem:
        """It is announced again only if its class has changed."""
        held = held._replace(number=known.number)
        if not known.number or held.place != known.place:
            return self._clerk.announce(held)
        return held if held.error_g < known.error_g else known

    def _remove(self, entry: Entry) -> None:
        self.entries.remove(entry)
        if not self.suspects:
            self._wrong_lifts, self._maybe_parts = 0, []
        if len(self.suspects) == len(self.entries):
            self.kept_class = None
