"""One attempt of a sift: it asks `planning` for each load and `judging` for its meaning, and keeps watch on the rig."""

from controller.base.errors import ContradictionError, InterfaceError, RigFaultError
from controller.base.messages import Message
from controller.jobs.sift.procedure import closing, sequels
from controller.jobs.sift.procedure.checks import correcting, guards, resuming, sums
from controller.jobs.sift.procedure.checks.reading_check import ReadingCheck
from controller.jobs.sift.procedure.expectation import expectation_in_sift
from controller.jobs.sift.procedure.judging import Circumstances, PileJudge, on_moved_zero
from controller.jobs.sift.procedure.planning import PlannedLoad, next_plan, task_of
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.rulings import Judgement, begin_again, sweep
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.history import PastLoad
from controller.jobs.sift.procedure.terms import SUM_CUP, SiftLoad, SiftOutcome, SiftStep, SiftWeighing
from controller.measuring.division import Division
from controller.measuring.meter import Judge, Meter
from controller.measuring.retry_budget import RetryBudget
from controller.measuring.zeroing import MOVED_STEPS, ZeroWatch
from controller.model.load import Purpose
from controller.model.operator import Action, Answer, Reply
from controller.model.outcome import Halt
from controller.model.places import PAN, LooseMoves
from controller.model.reading import Reading
from controller.model.watch import Expectation

VERSION = 4
"""Raised with any change to the procedure or the meter that could change the loads or rulings of a logged sift."""

_MOST_IDLE_LOADS = 200
_MOST_ALARMS = 2
_PURPOSES: dict[str, Purpose] = {"zero": "zero", "draw": "weigh", "split": "weigh", "pour": "weigh"}


class SiftAttempt:
    def __init__(self, setup: SiftSetup, evidence: Evidence | None = None) -> None:
        """`evidence` is that of the earlier attempts, and this one adds to it."""
        self._evidence = evidence = evidence or Evidence(setup)
        evidence.begin_attempt(setup)
        instrument, has_display = evidence.setup.instrument, setup.device.unit == "g" and not setup.device.ideal
        division = Division(instrument.resolution_g, evidence.job.nominal_g, unit=setup.unit) if has_display else None
        self.meter = Meter(instrument, division)
        self._check = ReadingCheck(evidence, self.meter)
        self._zero = self._new_zero_watch()
        self._retries = RetryBudget(setup.settings.tries)
        self._advice = resuming.briefing(evidence) if evidence.loads else None
        self._question: str | None = None
        self._plan = PlannedLoad("zero", [])
        self._tipped_to: str | None = None
        self._idle_loads = self._done = self._alarms = 0

    def next_load(self) -> SiftLoad | None:
        if self._retries.failure:
            raise self._retries.failure
        evidence, last = self._evidence, self._evidence.ledger.last
        plan = next_plan(evidence, self._zero.due and not evidence.resume.bench_unchecked)
        if plan is None:
            return None
        self._plan, previous = plan, last.coins
        if evidence.resume.bench_unchecked:
            # The hands may have got anywhere with the load at which the last attempt stopped.
            previous |= plan.coins
            plan = PlannedLoad("resume", [], last.on_pan, last.coins, count_pan=True)
        task = task_of(evidence, plan, self._tipped_to, self._question)
        loose = LooseMoves(task.moves, task.on_pan, task.before, task.after, waiting_places=(SUM_CUP,))
        return SiftLoad(
            _PURPOSES.get(plan.role, "check"),
            plan.coins,
            previous,
            self._advice,
            self.meter.zero_g,
            loose if task.loose else None,
            task.count_pan,
            is_pan_as_left=plan.role == "resume",
            can_correct=correcting.can_correct(evidence),
            task=task,
            number=evidence.loads + 1,
        )

    def judge(self, load: SiftLoad, answer: Answer) -> Judge | None:
        if load.count_pan and self._evidence.job.loose and answer.on_pan is None:
            raise InterfaceError("a load with count_pan must be answered with Answer(on_pan=...)")
        return None if load.task.role in ("zero", "resume") else self._check.judge

    def expectation(self, load: SiftLoad) -> Expectation:
        job = self._evidence.job
        return expectation_in_sift(job, load, job.loose and job.count is not None and not self._evidence.tallies)

    def take(self, load: SiftLoad, answer: Answer, reading: Reading) -> SiftWeighing:
        task, evidence, job = load.task, self._evidence, self._evidence.job
        counted = answer.on_pan if job.loose and task.role != "zero" else None
        step = SiftStep(task.role, task.moves, task.on_pan, task.count_pan, counted, job.loose and answer.batch_empty)
        if task.role == "zero":
            reading = self._take_zero(reading)
        elif task.role != "resume" and step.items:
            self._zero.saw_load(step.items, reading, answer.sighting)
        circumstances = self._circumstances(step, answer, reading)
        loads_since_zero = evidence.trust.loads_since_zero
        self._check.see(reading)
        self._tipped_to = self._question = None

        evidence.observe(step, load.coins, reading)
        step = self._judged(step, reading, circumstances, loads_since_zero)
        evidence.conclude(step)
        step = self._with_sequel(step)
        evidence.remember(PastLoad(step, load.coins, reading))

        self._count_idle_load(step)
        self._ask_for_zero_if_suspect(step)
        return SiftWeighing(evidence.loads, load.purpose, load.coins, step.items, reading, step=step, job=job)

    def obey(self, reply: Reply) -> Action:
        """A repeat or a step back becomes the mildest action that can still undo the last reading."""
        evidence = self._evidence
        if reply in (Reply.REPEAT, Reply.BACK) and correcting.can_correct(evidence):
            reply = Reply.CORRECT
        elif reply is Reply.REPEAT and self._plan.empties_a_class:
            reply = Reply.SPILLED
        voided = [evidence.loads] if reply is Reply.CORRECT and correcting.can_correct(evidence) else []
        was_zero = evidence.trust.loads_since_zero == 0
        correcting.obey(evidence, reply.value)
        if voided:
            self._advice, self._question = "leave the pan as it is, and give its reading again", None
        if voided and was_zero:
            self._take_up_earlier_zero()
        return Action(reply, voided)

    def outcome(self, halt: Halt | None) -> SiftOutcome:
        return closing.outcome_of(self._evidence, halt)

    def _circumstances(self, step: SiftStep, answer: Answer, reading: Reading) -> Circumstances:
        evidence, job = self._evidence, self._evidence.job
        # An item that lands just after the scale confirms could be tipped out unseen. Failing a tally, a sum tells.
        has_no_tally = job.count is None or (not job.loose and job.direction != "heavy")
        is_uncounted = has_no_tally and bool(answer.sighting and answer.sighting.samples)
        return Circumstances(self._check.digit_g(reading.gross_g or 0.0), evidence.ledger.last.on_pan, is_uncounted)

    def _judged(self, step: SiftStep, reading: Reading, circumstances: Circumstances, since_zero: int) -> SiftStep:
        """The step with its rulings. Their words become the next load's advice, and a recovery uses up a retry."""
        evidence = self._evidence
        # A pan that was left overloaded is cleared like any other that cannot be taken as it was.
        if reading.verdict != "accepted" and not (step.role == "resume" and reading.is_overload):
            judgement = self._refused(step, reading)
        elif step.role == "resume":
            judgement = self._resumed(step, reading)
        elif step.role == "zero":
            judgement = self._zeroed(reading, since_zero)
        else:
            self._retries.refusals.clear()
            judge = PileJudge(evidence, circumstances)
            judgement = judge.judgement()
            step = step._replace(mean_g=evidence.learning.mean_g, clear_g=judge.clear_g)
        self._advice = judgement.words
        self._note_recovery(judgement)
        return step._replace(rulings=judgement.rulings, finding=judgement.finding)

    def _with_sequel(self, step: SiftStep) -> SiftStep:
        """Applies what follows from the step's rulings, and adds that to the step for the log."""
        try:
            after = sequels.sequel_of(self._evidence, step)
        except (ContradictionError, RigFaultError) as failure:
            self._retries.failure = failure
            return step
        if after is None:
            return step
        self._evidence.apply_rulings(after.rulings, after.finding, after.aim)
        self._note_recovery(after)
        self._advice = after.words or self._advice
        if after.finding == "tally":
            self._retries.failure = ContradictionError(after.words)
        elif after.finding == "something-else":
            self._question = after.words
        if after.aim and after.aim.place is None:
            self._follow_instrument()
        rulings = [*step.rulings, *after.rulings]
        return step._replace(rulings=rulings, finding=after.finding or step.finding, aim=after.aim)

    def _note_recovery(self, judgement: Judgement) -> None:
        if judgement.finding not in ("mix-up", "scale", "zero-moved", "too-heavy", "rounded"):
            return
        # An empty pan also brings a display back from a coarse range.
        self._zero.due = True
        if judgement.finding == "too-heavy":
            return
        if judgement.finding != "scale" or not sums.slip_is_plausible(self._evidence):
            self._retries.count_recovery(closing.giving_up(judgement))

    def _count_idle_load(self, step: SiftStep) -> None:
        """A sift that has long put no item into its place is going round in circles, and gives up."""
        done = self._evidence.ledger.passes[-1].done
        self._idle_loads = 0 if done != self._done or step.role == "audit" else self._idle_loads + 1
        self._done = done
        if self._idle_loads > _MOST_IDLE_LOADS:
            self._retries.failure = closing.no_progress(self._evidence)

    def _resumed(self, step: SiftStep, reading: Reading) -> Judgement:
        self._retries.refusals.clear()
        if judgement := resuming.judge_bench(self._evidence, step, reading, self._plan):
            return judgement
        if self._evidence.trust.zero is not None:
            self.meter.adopt_zero(self._evidence.trust.zero)
        return Judgement([])

    def _refused(self, step: SiftStep, reading: Reading) -> Judgement:
        if self._is_too_heavy(step, reading):
            words = f"the scale cannot weigh {step.items} of these items together, so the loads are smaller from now on"
            return self._swept(reading)._replace(finding="too-heavy", words=words)
        if reading.is_overload and step.items == 1 and self._evidence.setup.is_typed:
            if self._evidence.ledger.pending.looks > 1:
                self._retries.failure = closing.item_too_heavy()
            return Judgement([], None, reading.cause)
        if step.role == "zero":
            return self._refused_zero(step, reading)
        return self._refused_pile(step, reading)

    def _refused_zero(self, step: SiftStep, reading: Reading) -> Judgement:
        """Whatever is left on the pan belongs where the rest went."""
        self._count_refusal("zero", "the empty pan", reading)
        self._tipped_to = next((move.target for move in step.moves if move.source == PAN), None)
        return Judgement([], None, reading.cause)

    def _refused_pile(self, step: SiftStep, reading: Reading) -> Judgement:
        """It is read once more. A fault, or every second refusal, clears the bench for a zero."""
        refusals = self._count_refusal("pile", "this pile", reading)
        needs_zero = reading.verdict in ("restart", "fault") or refusals % 2 == 0
        if step.role == "resume" or not needs_zero:
            return Judgement([], None, reading.cause)
        judgement = self._swept(reading)
        if not self._evidence.ledger.pending.mass_astray and not self._retries.failure:
            self._retries.count_recovery(closing.giving_up(judgement))
        return judgement

    def _count_refusal(self, load: str, name: str, reading: Reading) -> int:
        refusals = self._retries.count_refusal(load)
        self._zero.saw_refusal(reading, refusals)
        if refusals >= self._retries.tries:
            cause = Message.of(reading.cause or reading.verdict, reading.verdict)
            self._retries.failure = RigFaultError(cause.after(f"gave up on {name} after {refusals} attempts: "))
        return refusals

    def _is_too_heavy(self, step: SiftStep, reading: Reading) -> bool:
        """The sift chose the load, so that is no fault of the scale."""
        evidence = self._evidence
        if step.items < 2 or step.role in ("zero", "resume") or evidence.ledger.pending.mass_astray:
            return False
        if reading.is_overload:
            return evidence.expected_g() > evidence.trust.capacity.heaviest_read_g
        digit_of_one_g = self.meter.digit_g((reading.zero_g or 0.0) + evidence.learning.mean_g)
        return reading.verdict == "noisy" and self.meter.digit_g(reading.gross_g or 0.0) > digit_of_one_g

    def _swept(self, reading: Reading) -> Judgement:
        evidence = self._evidence
        if evidence.ledger.pending.mass_astray:
            return begin_again(evidence, "mix-up", reading.cause or reading.verdict)
        return Judgement(sweep(evidence, evidence.ledger.open_cups), None, reading.cause)

    def _new_zero_watch(self) -> ZeroWatch:
        setup = self._evidence.setup
        return ZeroWatch(self.meter, setup.settings.zero_lifetime_s, setup.job.nominal_g, self._left_on_pan)

    def _left_on_pan(self, mass_g: float) -> str | None:
        return "an item may still be on it" if mass_g > self._evidence.job.nominal_g / 2 else None

    def _take_zero(self, reading: Reading) -> Reading:
        if reading.gross_g is not None and self._is_worth_reading_again(reading.gross_g):
            cause = f"the empty pan reads {self._evidence.setup.unit.show(reading.gross_g)}; read it again"
            return reading._replace(verdict="moved", cause=cause)
        return self._zero.take(reading)

    def _is_worth_reading_again(self, zero_g: float) -> bool:
        """A typed zero, once. The watch itself asks again about a larger shift."""
        if not self._evidence.setup.is_typed or self._retries.refusals:
            return False
        is_large = abs(zero_g - (self.meter.zero_g or 0.0)) > MOVED_STEPS * self.meter.instrument.step_size_g
        return guards.typed_zero_is_out_of_line(self._evidence, zero_g) and not (self._zero.taken and is_large)

    def _zeroed(self, reading: Reading, loads_since_last: int) -> Judgement:
        self._retries.refusals.pop("zero", None)
        if loads_since_last and (judgement := on_moved_zero(self._evidence, self._zero.shift_g)):
            return judgement
        return Judgement(resuming.moves_never_made(self._evidence, reading))

    def _ask_for_zero_if_suspect(self, step: SiftStep) -> None:
        """Item by item, a ragged batch would raise false alarms all the time, and the closing zero tells as surely."""
        evidence = self._evidence
        self._zero.due |= guards.zero_is_drifting(evidence, self._zero.shift_g)
        if self._alarms >= _MOST_ALARMS and not evidence.ledger.with_company:
            return
        is_odd = any(guards.item_is_odd(evidence, ruling) for ruling in step.rulings)
        if is_odd or guards.streak_of_uncleared_piles(evidence, step):
            self._zero.due = True
            self._alarms += 1

    def _take_up_earlier_zero(self) -> None:
        """A new zero is due, and is held against the last one that stands."""
        zero = self._evidence.trust.zero
        self._zero = self._new_zero_watch()
        self._zero.expect(zero.gross_g if zero else None)
        self.meter.forget()
        if zero:
            self.meter.adopt_zero(zero)

    def _follow_instrument(self) -> None:
        """A tolerance in per cent has no size until an item has been weighed."""
        instrument = self._evidence.setup.instrument
        if not 2 / 3 < instrument.step_size_g / self.meter.instrument.step_size_g < 3 / 2:
            self.meter.instrument = instrument
            self._take_up_earlier_zero()


begin = SiftAttempt
