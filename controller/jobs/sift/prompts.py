"""The words of `sift`."""

from collections.abc import Callable
from dataclasses import replace

from controller.base.errors import UsageError
from controller.base.messages import Message
from controller.base.text import counted
from controller.config.settings import Settings
from controller.inference import Knowledge
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import (
    Reject,
    Ruling,
    SiftJob,
    SiftLoad,
    SiftRole,
    SiftStep,
    SiftTask,
    SiftWeighing,
)
from controller.model.limits import Limits
from controller.model.operator import Answer, Reply
from controller.model.places import BATCH, PAN, REJECTS, LooseMoves
from controller.model.scale import Scale
from controller.model.subsets import EMPTY, Subset
from controller.operators.view import loose
from controller.operators.view.dial import Dial
from controller.operators.view.numbered import Moves
from controller.operators.view.presenter import Presenter
from controller.operators.view.prompt import Progress, Prompt, Row, Transfer
from controller.runner.operator_choice import dial_for
from controller.scales.simulated import SimulatedScale

_MOST_REJECTS_NAMED = 4
_STOP = {"stop": "stop and resume later"}
_NO_TURNS = dict.fromkeys(
    ("repeat", "back"), "You cannot go back once the items have been moved on, but every reading is checked."
)
_MOVE_NOTHING = Message(
    "resumed",
    "You may have begun the next moves before the stop, so the list of places may be out of date. "
    "Weighing the pan as it is now shows where to go on from",
    "leave everything where it is now",
)
_TITLES: dict[SiftRole, str] = {
    "zero": "the empty pan",
    "draw": "a new pile",
    "split": "part of a pile that may hold a reject",
    "pour": "the rest of that pile",
    "recount": "the same pile again",
    "sum": "several good piles together, as a check",
    "audit": "the rejects together, as a last check",
    "resume": "the pan as you left it",
}
_TITLES_WITH_CLASSES = _TITLES | {
    "split": "part of a pile that may be mixed",
    "sum": "several piles together, as a check",
}


def presenter(setup: SiftSetup, settings: Settings, scale: Scale, for_a_person: bool) -> "SiftPresenter":
    dial = dial_for(settings, scale, setup.widest_error_g)
    return SiftPresenter(setup, dial, hands_are_simulated=isinstance(scale, SimulatedScale))


class SiftPresenter(Presenter[SiftLoad, SiftWeighing]):
    def __init__(self, setup: SiftSetup, dial: Dial | None = None, hands_are_simulated: bool = False) -> None:
        """Simulated hands count for themselves."""
        super().__init__(dial, setup.instrument)
        self._job, self._show = setup.job, setup.instrument.show
        self._cups = loose.Cups()
        self._is_resumed = False
        self.noun = setup.settings.coins.noun or "item"
        self._takes_counts = setup.job.loose and not hands_are_simulated

    def answer(
        self, reply: Reply = Reply.LOADED, typed: str = "", batch_empty: bool = False, on_pan: int | str | None = None
    ) -> Answer:
        has_count = on_pan is not None and str(on_pan).strip()
        if reply is Reply.LOADED and not has_count and self._takes_counts and self._load.count_pan:
            raise UsageError('this answer needs the count of the pan, as in "on_pan": 7')
        return super().answer(reply, typed, batch_empty, on_pan)

    def misfit(self, load: SiftLoad, mass_g: float) -> str | None:
        """Rejects may weigh as much as a miscount, so this never says more than how the mass looks."""
        extra = round(mass_g / load.task.item_g) - load.items
        if not extra or load.task.role in ("audit", "resume"):
            return None
        return f"looks like {counted(abs(extra), self.noun)} too {'many' if extra > 0 else 'few'}"

    def _describe(self, load: SiftLoad) -> Prompt:
        task = load.task
        prompt = Prompt(
            f"Weighing {load.number}: {'getting ready for ' * (load.purpose == 'move')}{self._title(task)}",
            instructions=[],
            event={},
            actions=_STOP,
            objections=_NO_TURNS,
            summary=[Row("Rejects", self._rejects_so_far(task))],
            progress=_progress(task),
            notes=[load.advice] if load.advice else [],
        )
        prompt = self._with_moves(prompt, load, load.loose) if load.loose else self._with_numbers(prompt, load, task)
        return replace(prompt, event=prompt.event | {"question": task.question}) if task.question else prompt

    def _title(self, task: SiftTask) -> str:
        if task.role == "audit" and task.moves[-1].source != REJECTS:
            return f"all of {loose.name_of(task.moves[-1].source)} together, as a last check"
        titles = _TITLES_WITH_CLASSES if self._job.limits.has_classes else _TITLES
        return f"the next {self.noun}" if (task.role, task.on_pan) == ("draw", 1) else titles[task.role]

    def _with_moves(self, prompt: Prompt, load: SiftLoad, moves: LooseMoves) -> Prompt:
        asks_count = load.count_pan and self._takes_counts
        self._is_resumed |= load.is_pan_as_left
        new_cups = self._cups.new_for(moves)
        # After a resume nothing tells which empty cups are there.
        shown = moves if self._is_resumed else self._cups.without_unfetched(moves)
        rows = [*loose.move_rows(shown), *self._other_rows(load, moves), loose.pan_row(moves, asks_count, self.noun)]
        prompt = replace(
            prompt,
            instructions=[loose.fetching(new_cups), *rows] if new_cups else rows,
            event=loose.event_of(load, moves),
            actions=self._reports(load.task) | _STOP,
            places=self._cups.places(moves),
            transfers=[Transfer(*move) for move in shown.moves],
            asks_count=asks_count,
        )
        if self._prompts == 1:
            return self._as_first(prompt, load, moves)
        off_the_pan = {place: count for place, count in moves.after.items() if place != PAN}
        return replace(prompt, summary=[Row("Afterwards", loose.holdings(off_the_pan)), *prompt.summary])

    def _as_first(self, prompt: Prompt, load: SiftLoad, moves: LooseMoves) -> Prompt:
        if load.is_pan_as_left:
            last_known = Row("Last known", loose.holdings(moves.before))
            return replace(prompt, instructions=[last_known, *prompt.instructions], notes=[_MOVE_NOTHING])
        batch = Row("Batch", f"Keep the {self.noun}s beside the scale. They are called the batch.")
        return replace(prompt, instructions=[batch, *prompt.instructions], summary=[])

    def _other_rows(self, load: SiftLoad, moves: LooseMoves) -> list[Row]:
        """What to do where nothing is moved, and where the batch may run out."""
        if moves.moves:
            hint = _on_running_out(load, moves) if self._takes_counts else None
            return [Row("Batch", hint)] if hint else []
        if load.task.role == "zero":
            return [Row("Do", "Make sure that the pan is empty.", "off", "EMPTY PAN")]
        if load.count_pan and self._takes_counts:
            return []
        return [Row("Do", "Leave the pan as it is.", headline="SAME PAN")]

    def _reports(self, task: SiftTask) -> dict[str, str]:
        if not self._takes_counts or task.role == "zero":
            return {}
        may_run_out = task.role in ("draw", "recount", "resume")
        return ({"batch_empty": "the batch is empty"} if may_run_out else {}) | {"on_pan": "give the count"}

    def _with_numbers(self, prompt: Prompt, load: SiftLoad, task: SiftTask) -> Prompt:
        moves = Moves(load, self._answered, noun=self.noun)
        rows = [replace(row, headline=text) for row, text in zip(moves.instructions(), moves.headlines(), strict=True)]
        if load.count_pan:
            rows.append(Row("Check", "Make sure that the pan holds exactly these numbers.", "pan"))
        if self.always_maps and self._job.count:
            found = Knowledge(EMPTY, {each.coin: 1 for each in task.rejects if each.coin})
            prompt = replace(prompt, coin_map=moves.coin_map(Subset.span(1, self._job.count), found))
        return replace(prompt, instructions=rows, event=moves.event())

    def _rejects_so_far(self, task: SiftTask) -> str:
        if not task.rejects:
            return "none so far"
        latest = task.rejects[-_MOST_REJECTS_NAMED:]
        named = ", ".join(self._reject(each) for each in latest)
        return f"{len(task.rejects):,} so far{', the latest' if len(task.rejects) > len(latest) else ''}: {named}"

    def _reject(self, reject: Reject) -> str:
        mass = self._mass(reject.mass_g)
        return f"{self.noun} {reject.coin} ({mass})" if reject.coin else mass

    def _word_reading(self, weighing: SiftWeighing) -> str:
        sifted, mass_g = weighing.step, weighing.reading.mass_g
        if sifted.role == "resume":
            return "The pan has changed." if sifted.finding else "The pan is as you left it."
        if sifted.role == "zero" or mass_g is None:
            return super()._word_reading(weighing)
        seen = f"{counted(sifted.items, self.noun)}, {self._mass(mass_g)}"
        others = (each for each in sifted.rulings if each.kind == "cleared" and each.place != PAN)
        close = " It is too close to a limit to call." * any(each.too_close for each in sifted.rulings)
        elsewhere = "".join(self._cleared_elsewhere(each, weighing.job) for each in others)
        return f"{seen}{self._verdict(sifted, weighing.job, mass_g)}.{close}{elsewhere}"

    def _shows_reject(self, weighing: SiftWeighing) -> bool:
        return any(ruling.kind == "reject" for ruling in weighing.step.rulings)

    def _verdict(self, sifted: SiftStep, job: SiftJob, mass_g: float) -> str:
        on_pan = [each for each in sifted.rulings if each.place == PAN]
        ruling = next((each for each in on_pan if each.is_verdict), None)
        if on_pan and job.limits.needs_nominal:
            return ""
        if ruling is None:
            return _without_verdict(sifted, job)
        if ruling.kind == "reject":
            return f": a REJECT, {off_text(job.limits, mass_g, self._mass)}"
        return f": {'all ' * (sifted.items > 1)}{_kind_of(ruling, job)}"

    def _cleared_elsewhere(self, ruling: Ruling, job: SiftJob) -> str:
        where = f" in {loose.name_of(ruling.place)}" if job.loose else " of that pile"
        kind = _kind_of(ruling, job)
        if ruling.count == 1:
            return f" The other one{where} is {kind}."
        return f" The other {ruling.count:,}{where} are {kind}."

    def _mass(self, mass_g: float) -> str:
        return mass_text(self._show(mass_g))


def _without_verdict(sifted: SiftStep, job: SiftJob) -> str:
    if sifted.finding or not sifted.items:
        return ""
    if sifted.role in ("sum", "audit"):
        is_whole = bool(sifted.moves) and sifted.moves[-1].count is None
        return ", as expected" if is_whole else ""
    return f". That could hide {'another kind' if job.limits.has_classes else 'a reject'}, so the pile is split"


def _kind_of(passed: Ruling, job: SiftJob) -> str:
    if not job.limits.has_classes:
        return "good"
    return loose.name_of(passed.to if passed.kind == "classed" else job.home)


def mass_text(shown: str) -> str:
    """With no zeros that a display of two decimals would not show."""
    number, unit = shown.split()
    whole, point, decimals = number.partition(".")
    return f"{whole}{point}{decimals[:2]}{decimals[2:].rstrip('0')} {unit}"


def off_text(limits: Limits, mass_g: float, show: Callable[[float], str]) -> str:
    """Why an item is a reject."""
    off_g, side = limits.off_g(mass_g), limits.judge(mass_g).side
    if limits.nominal_g is not None:
        return f"{show(abs(off_g))} {'light' if off_g < 0 else 'heavy'}"
    if side in ("low", "high"):
        return f"{show(abs(off_g))} too {'light' if side == 'low' else 'heavy'}"
    return "between two classes" if side == "between" else "too close to a limit"


def _progress(task: SiftTask) -> Progress:
    """A total that the tally has passed was wrong, and is left out."""
    total = task.total if task.total is not None and task.total >= task.done else None
    done = f"{task.done:,} done" if total is None else f"{task.done:,} of {total:,} done"
    return Progress(task.done, total, done if task.pass_number == 1 else f"pass {task.pass_number}: {done}")


def _on_running_out(load: SiftLoad, moves: LooseMoves) -> str | None:
    task = load.task
    if task.role != "draw" or load.purpose == "move":
        return None
    if moves.after.get(BATCH) != 0:
        return "If the batch runs out, put on what there is, and say that it is empty." if task.total is None else None
    if moves.before.get(BATCH) == 0 and not any(move.target == BATCH for move in moves.moves):
        then = "wait a few seconds" if load.watch else "say that it is empty"
        return f"The batch should be used up by now. If it is, put nothing on the pan, and {then}."
    if load.watch:
        return "These should be the last."
    return "These should be the last. If nothing is left in the batch, say that it is empty."
