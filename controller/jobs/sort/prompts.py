"""What the person, or a program, is told during a sort."""

from collections.abc import Sequence
from typing import Any

from controller.base.text import counted
from controller.config.settings import Settings
from controller.jobs.sort.histogram import bars_of
from controller.jobs.sort.procedure.attempt import SortLoad
from controller.jobs.sort.procedure.evidence import Evidence
from controller.jobs.sort.procedure.preparation import SortSetup
from controller.jobs.sort.procedure.terms import Instruction, SortedItem, SortWeighing, Turn
from controller.model.places import BATCH, GOOD, REJECTS
from controller.model.scale import Scale
from controller.model.watch import WatchStatus
from controller.operators.view.dial import Dial
from controller.operators.view.presenter import Presenter
from controller.operators.view.prompt import Feedback, Lamp, Live, Place, Progress, Prompt, Row, Sound, Tally
from controller.operators.view.remarks import remark_of
from controller.runner.operator_choice import dial_for

_DECIMALS = 9
"""Enough for any scale, and few enough to hide the rounding of a subtraction."""
_LAMPS: dict[str | None, Lamp] = {"low": "low", "high": "high", "between": "between", "inside": "good"}
_WAITING = Row("Wait", "Leave the pan alone until the scale is steady. A new job needs it empty.", headline="WAIT")
_RESTLESS = "The reading does not come to rest. Keep hands and draughts off the pan."


def presenter(setup: SortSetup, settings: Settings, scale: Scale, for_a_person: bool) -> "SortPresenter":
    dial = dial_for(settings, scale, setup.instrument.step_size_g / 2)
    return SortPresenter(setup, dial, settings.sounds, for_a_person)


def noun_of(setup: SortSetup) -> str:
    return setup.settings.coins.noun or "item"


def place_name(place: str) -> str:
    """A class's name is the user's own text, and keeps its spelling."""
    if place == BATCH:
        return "the batch"
    return place.upper() if place in (GOOD, REJECTS) else f"\u201c{place}\u201d"


def mass_text(mass_g: float, setup: SortSetup) -> str:
    instrument = setup.instrument
    finest_g = instrument.unit.digit_below(min(instrument.step_size_g / 10, abs(mass_g) / 100 or 1.0))
    return instrument.unit.show(mass_g, instrument.resolution_g or finest_g)


class SortPresenter(Presenter[SortLoad, SortWeighing]):
    def __init__(self, setup: SortSetup, dial: Dial | None, sounds: bool, for_a_person: bool) -> None:
        super().__init__(dial, setup.instrument)
        self.noun = noun_of(setup)
        self._setup = setup
        self._sounds = sounds
        self._for_a_person = for_a_person
        self._instructions: Sequence[Instruction] = ()
        self._notes: list[str] = []
        self._turn: Turn | None = None
        self._last_item: SortedItem | None = None
        self._last_number = 0
        self._is_reminder = False
        """The turn only repeats "drop", which a program may need, and a person does not."""

    def prompt(self, load: SortLoad) -> Prompt:
        """Its id is that of the instruction which holds, and so stays the same from one item to the next."""
        self._load = load
        return self._describe(load)

    def feedback(self, weighing: SortWeighing) -> Feedback:
        """It carries all the events of the turn, so that a program gets an item and what to do with it at once."""
        self._turn = turn = weighing.turn
        events: list[dict[str, Any]] = []
        for item in turn.weighed:
            events.append(_item_event(item, is_revised=item.number <= self._last_number))
            if item.number > self._last_number or (self._last_item and item.number == self._last_item.number):
                self._last_item = item
            self._last_number = max(self._last_number, item.number)
        if turn.void:
            events.append({"event": "void", "numbers": turn.void})
        events += map(self._instruction_event, turn.instructions)
        text = self._word_item(turn.weighed[-1]) if turn.weighed else ""
        self._follow(turn)
        self._follow_void(turn)
        return Feedback(text, True, events=events)

    def live(self, status: WatchStatus) -> Live:
        if status.state == "fault":
            return Live(status.fault or "no reading", light="red", sound=self._sound("look"), notice=status.fault)
        if status.state == "stalled":
            return Live("moving", light="red", sound=self._sound("look"), notice=_RESTLESS)
        if status.state == "moving":
            return Live("moving", light="amber")
        return Live("steady", ready=True, light="green")

    def _describe(self, load: SortLoad) -> Prompt:
        # Only the first instruction on a typed scale comes before any turn.
        untold = [] if self._turn else list(load.instructions)
        if untold:
            self._follow(Turn(instructions=untold))
        evidence, instructions = load.evidence, self._instructions
        actions = self._actions(evidence)
        objections = {
            "back": "There is no last item that can still be taken back.",
            "repeat": "Nothing needs to be repeated.",
            "correct": "Take the last item back with b, and weigh it again.",
        }
        weighed = evidence.totals.count + len(evidence.on_pan)
        return Prompt(
            title="Sorting",
            instructions=[self._row(each, is_first=each is instructions[0]) for each in instructions] or [_WAITING],
            event={},
            events=[self._instruction_event(each) for each in untold],
            actions=actions,
            objections={name: why for name, why in objections.items() if name not in actions},
            progress=Progress(weighed, self._setup.count, self._progress_text(weighed)),
            notes=self._notes,
            remarks=[remark_of(note) for note in self._notes],
            id=instructions[-1].id if instructions else 0,
            reading_unit=self._dial.unit if self._dial else None,
            hands_free=load.watch is not None,
            sound=self._sound_of_turn(),
            tally=self._tally(evidence) if self._for_a_person else None,
        )

    def _follow(self, turn: Turn) -> None:
        """An advice stays on show until the next item, and a `put` until the hand has shown that it is free."""
        was_dropping = [each.do for each in self._instructions[-1:]] == ["drop"]
        self._is_reminder = was_dropping and [each[1:] for each in turn.instructions] == [("drop", None, None, None)]
        if turn.instructions and not self._is_reminder:
            self._instructions = turn.instructions
            self._notes = list(dict.fromkeys(each.advice for each in turn.instructions if each.advice))
        elif turn.instructions:
            self._instructions = [*self._instructions[:-1], *turn.instructions]
        elif turn.weighed:
            self._instructions, self._notes = self._instructions[-1:], []

    def _follow_void(self, turn: Turn) -> None:
        last = self._last_item
        if last is None or last.number not in turn.void:
            return
        self._last_item = None
        if turn.said == "undo" and last.place:
            mass, place = mass_text(last.mass_g, self._setup), place_name(last.place)
            self._instructions = self._instructions[-1:]
            self._notes = [f"Take the last {self.noun} ({mass}) out of {place}, and put it back in the batch."]

    def _actions(self, evidence: Evidence) -> dict[str, str]:
        actions = {"finish": "when the batch is used up"}
        last = self._instructions[-1] if self._instructions else None
        is_tipping = last is not None and last.do == "tip"
        if evidence.last_put or (evidence.last_number in evidence.on_pan and not is_tipping):
            actions["back"] = f"undo the last {self.noun}"
        if last and is_tipping and last.advice and self._setup.device.streams:
            actions["repeat"] = "if the pan is empty already"
        return actions | {"stop": "stop and resume later"}

    def _row(self, instruction: Instruction, is_first: bool) -> Row:
        """Only the first has a headline, so that one thing is large."""
        label, text, headline = self._words(instruction)
        if not is_first:
            return Row("Then", text)
        if instruction.do in ("drop", "fill") or instruction.to == GOOD:
            return Row(label, text, "on", headline)
        return Row(label, text, "off" if instruction.to in (None, REJECTS) else "pan", headline)

    def _words(self, instruction: Instruction) -> tuple[str, str, str]:
        noun, to, streams = self.noun, instruction.to or "", self._setup.device.streams
        match instruction.do:
            case "drop" if streams:
                return "Drop", f"Drop the {noun}s on the pan one at a time. Wait for a tick after each.", "DROP"
            case "drop":
                return "Weigh", f"Put one {noun} on the empty pan.", "NEXT"
            case "lift" if self._setup.settings.take_away:
                return "Take", f"Take one {noun} off the pan, and hold it.", "TAKE ONE"
            case "lift":
                return "Pick up", f"Pick up the {noun} that landed last, and hold it.", "PICK UP"
            case "fill":
                return "Fill", f"Pour up to {counted(instruction.most or 1, noun)} onto the pan.", "FILL"
            case "tip" if streams:
                return "Tip", f"Tip everything on the pan into {place_name(to)}.", f"TIP \u2192 {to.upper()}"
        return "Put", f"Put it in {place_name(to)}.", to.upper()

    def _instruction_event(self, instruction: Instruction) -> dict[str, Any]:
        event = {"event": "instruction", **{key: value for key, value in instruction._asdict().items() if value}}
        if self._dial and instruction.do == "drop":
            event["reading_unit"] = self._dial.unit
        return event

    def _word_item(self, item: SortedItem) -> str:
        place = f", {item.place}" if item.place else ""
        doubt = ", too close to call" if item.too_close else ""
        return f"{self.noun.capitalize()} {item.number:,}: {mass_text(item.mass_g, self._setup)}{place}{doubt}."

    def _progress_text(self, weighed: int) -> str:
        count = self._setup.count
        return f"{weighed:,} weighed" if count is None else f"{weighed:,} of {count:,} weighed"

    def _sound_of_turn(self) -> Sound | None:
        """A tick means "next", and two beeps "pick that one up"."""
        turn = self._turn
        if turn is None or not (turn.weighed or turn.instructions) or self._is_reminder:
            return None
        if any(map(self._needs_a_look, turn.instructions)):
            return self._sound("look")
        if self._setup.device.streams and not self._setup.settings.take_away:
            is_aside = any(each.do == "lift" for each in turn.instructions)
        else:
            is_aside = any(item.place == REJECTS for item in turn.weighed)
        return self._sound("reject" if is_aside else "next")

    def _needs_a_look(self, instruction: Instruction) -> bool:
        is_whole_pan = instruction.do in ("tip", "fill") and self._setup.device.streams
        return is_whole_pan or instruction.to == BATCH

    def _sound(self, sound: Sound) -> Sound | None:
        return sound if self._sounds else None

    def _tally(self, evidence: Evidence) -> Tally:
        counts, last = evidence.counts(), self._last_item
        for item in evidence.on_pan.values():
            if item.place:
                counts[item.place] = counts.get(item.place, 0) + 1
        bars, range_texts = bars_of(evidence, self._setup.instrument)
        return Tally(
            last_text=mass_text(last.mass_g, self._setup) if last else "",
            last_class=last.place if last else None,
            lamp=_lamp_of(last, evidence),
            counts=[Place(name, count) for name, count in counts.items()],
            bars=bars,
            range_texts=range_texts,
        )


def _lamp_of(item: SortedItem | None, evidence: Evidence) -> Lamp | None:
    if item is None or item.place is None:
        return None
    if item.place == REJECTS and item.side == "inside":
        # The guard rejected it, for the nearer limit.
        nearest_g = min(evidence.limits.edges_g, key=lambda edge_g: abs(edge_g - item.mass_g))
        return "low" if nearest_g <= item.mass_g else "high"
    return _LAMPS[item.side]


def _item_event(item: SortedItem, is_revised: bool) -> dict[str, Any]:
    event = {"event": "item", "number": item.number, "mass_g": round(item.mass_g, _DECIMALS), "class": item.place}
    if item.too_close:
        event["too_close"] = True
    if is_revised:
        event["revised"] = True
    return event
