"""The start and the result of a sift, for a person and as JSON."""

from typing import Any

from controller.base.text import counted, listed, printable
from controller.config.settings import Settings
from controller.jobs.sift.log_consistency import VerifiedSift
from controller.jobs.sift.procedure.preparation import SiftSetup
from controller.jobs.sift.procedure.terms import SiftOutcome
from controller.jobs.sift.prompts import mass_text, off_text
from controller.operators.view.loose import holdings, name_of
from controller.operators.view.remarks import sentence
from controller.runlog.logged_limits import LoggedLimits

_MOST_REJECTS_SHOWN = 40
_MOST_CLOSE_CALLS_SHOWN = 8
_WORTH_SAYING = 1.5
_DECIMALS = 9
"""Enough for any scale, and few enough to hide the rounding of a subtraction."""


def heading(setup: SiftSetup) -> str:
    """It names every figure that the sift relies on, since some may come from a file."""
    job, unit = setup.job, setup.unit
    kind = "loose" if job.loose else "numbered"
    items = f"Loose {_noun(setup)}s" if job.count is None else counted(job.count, f"{kind} {_noun(setup)}")
    spread = "" if job.spread_g is None else f", spread about {unit.show(job.spread_g)}"
    side = "light or heavy" if job.direction == "either" else job.direction
    batch = f"{items}{spread}. Limits: {job.limits.words(unit)}. {job.limits.rule_words()}"
    if job.pooled:
        batch = (
            f"{items} of {unit.show(job.nominal_g)}{spread}. A reject is {unit.show(job.tolerance_g)} or more {side}."
        )
    return printable(f"{batch} Scale: {setup.device.identity}.")


def result_object(outcome: SiftOutcome, setup: SiftSetup) -> dict[str, Any]:
    rejects = [
        {"coin": coin, "mass_g": round(mass_g, _DECIMALS), "off_g": round(off_g, _DECIMALS)}
        for coin, mass_g, off_g in outcome.rejects
    ]
    found: dict[str, Any] = {"rejects_so_far": rejects, "places": outcome.places}
    if outcome.status == "solved":
        found = {"count": outcome.count, "miss_chance": outcome.miss_chance, "rejects": rejects}
        found |= {"classes": outcome.classes, "blind_spot": outcome.blind_spot}
        found["long_tail_miss_chance"] = outcome.long_tail_miss_chance
    if outcome.other_counts:
        found["other_counts"] = outcome.other_counts
    if outcome.numbers and setup.job.limits.has_classes:
        found["numbers"] = {place: str(numbers) for place, numbers in outcome.numbers.items()}
    too_close = [
        {"coin": item.coin, "mass_g": round(item.mass_g, _DECIMALS), "place": item.place} for item in outcome.too_close
    ]
    return found | {
        "too_close": too_close,
        "limits": LoggedLimits.of(outcome.limits or setup.job.limits).model_dump(),
        "pooled": outcome.pooled,
        "loads": outcome.loads,
        "mean_g": outcome.mean_g,
        "spread_g": outcome.spread_g,
        "warnings": outcome.warnings,
    }


def effort(outcome: SiftOutcome) -> str:
    return counted(outcome.loads, "load")


def replay_lines(sift: VerifiedSift) -> list[str]:
    return result_lines(sift.outcome, sift.setup)


def reread(sift: VerifiedSift, other: Settings) -> None:
    return None


def result_lines(outcome: SiftOutcome, setup: SiftSetup) -> list[str]:
    limits = outcome.limits or setup.job.limits
    lines = [*_reject_lines(outcome, setup), f"{verdict(outcome, setup)}, in {effort(outcome)}."]
    if outcome.status == "solved":
        lines += _where_they_are(outcome, setup)
    elif setup.job.loose:
        held = holdings(outcome.places)
        lines.append(f"Leave the {_noun(setup)}s where they are. These were the counts at the last reading ({held}).")
    if setup.job.limits.needs_nominal and not limits.needs_nominal:
        lines.append(f"The batch itself gave the limits: {limits.words(setup.unit)}.")
    if outcome.mean_g is not None:
        spread = "" if outcome.spread_g is None else f", with a spread of {_mass(outcome.spread_g, setup)}"
        lines.append(f"The {pooled_items(outcome, setup)} average {_mass(outcome.mean_g, setup)}{spread}.")
    lines += [*_close_calls(outcome, setup), *caveats(outcome, setup)]
    lines += [f"Warning: {warning.removesuffix('.')}." for warning in outcome.warnings]
    return [printable(line) for line in lines]


def verdict(outcome: SiftOutcome, setup: SiftSetup) -> str:
    """As in "3 rejects among 300 items"."""
    found = [counted(len(outcome.rejects), "reject")]
    if setup.job.limits.has_classes and outcome.classes:
        classes = [f"{count:,} {place}" for place, count in outcome.classes.items()]
        if setup.job.limits.bin_g:
            classes = [f"{counted(len(classes), 'bin')} in use"]
        found = classes + found * bool(outcome.rejects)
    among = f"{listed(found)} among {counted(outcome.count, _noun(setup))}"
    return among if outcome.status == "solved" else f"{among} so far"


def pooled_items(outcome: SiftOutcome, setup: SiftSetup) -> str:
    if setup.job.limits.has_classes and outcome.pooled:
        return f"{_noun(setup)}s of {name_of(outcome.pooled)}"
    return f"good {_noun(setup)}s"


def caveats(outcome: SiftOutcome, setup: SiftSetup) -> list[str]:
    """How far the answer can be trusted."""
    if outcome.miss_chance is None:
        return []
    if len(outcome.items) == outcome.count:
        return ["Most readings were not checked again, so this supposes that they were typed rightly."] * setup.is_typed
    what = "An item of another class" if setup.job.limits.has_classes else "A reject"
    chance = f"{what} just at the limit passes at most 1 time in {round(1 / outcome.miss_chance):,}."
    lines = [chance]
    if (long_tail := outcome.long_tail_miss_chance or 0.0) > _WORTH_SAYING * outcome.miss_chance:
        lines.append(
            "Piles cannot show whether a few good items lie far from the others, as worn coins can. "
            f"If some do, it may pass 1 time in {float(f'{1 / long_tail:.2g}'):,.0f}."
        )
    if outcome.blind_spot:
        lines.append(sentence(outcome.blind_spot))
    if setup.is_typed:
        lines.append("The figure also supposes that each large pile's reading was typed rightly.")
    return lines


def _reject_lines(outcome: SiftOutcome, setup: SiftSetup) -> list[str]:
    limits, lines = outcome.limits or setup.job.limits, []
    for coin, mass_g, _ in outcome.rejects[:_MOST_REJECTS_SHOWN]:
        which = f"{_noun(setup).capitalize()} {coin}" if coin else "A reject"
        off = off_text(limits, mass_g, lambda off_g: _mass(off_g, setup))
        lines.append(f"{which} weighs {_mass(mass_g, setup)}, which is {off}.")
    if more := len(outcome.rejects) - len(lines):
        lines.append(f"There are {more:,} more, which --json and `coinscale export` list.")
    return lines


def _where_they_are(outcome: SiftOutcome, setup: SiftSetup) -> list[str]:
    job = setup.job
    if not job.limits.has_classes:
        return ["The rejects are in REJECTS, and all the others in GOOD."] if job.loose and outcome.rejects else []
    if not job.loose:
        return [f"{name_of(place)}: numbers {numbers}." for place, numbers in outcome.numbers.items() if numbers]
    if job.limits.bin_g:
        return [f"{name_of(place)}: {counted(count, _noun(setup))}." for place, count in outcome.classes.items()]
    return ["Each class is in the cup that bears its name."]


def _close_calls(outcome: SiftOutcome, setup: SiftSetup) -> list[str]:
    items = outcome.too_close
    if not items:
        return []
    named = [
        f"{f'number {item.coin}, ' if item.coin else ''}{_mass(item.mass_g, setup)} in {name_of(item.place)}"
        for item in items[:_MOST_CLOSE_CALLS_SHOWN]
    ]
    if more := len(items) - len(named):
        named.append(f"{more:,} more")
    verb = "was" if len(items) == 1 else "were"
    return [f"{counted(len(items), _noun(setup))} {verb} too close to call on this scale: {'; '.join(named)}."]


def _noun(setup: SiftSetup) -> str:
    return setup.settings.coins.noun or "item"


def _mass(mass_g: float, setup: SiftSetup) -> str:
    return mass_text(setup.instrument.show(mass_g))
