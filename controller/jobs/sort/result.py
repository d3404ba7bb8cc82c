"""The start and the result of a sort, for a person and as JSON."""

from typing import Any

from controller.base.text import counted, printable
from controller.config.settings import Settings
from controller.jobs.sort.log_consistency import VerifiedSort
from controller.jobs.sort.procedure.preparation import SortSetup
from controller.jobs.sort.procedure.terms import SortOutcome
from controller.jobs.sort.prompts import mass_text, noun_of, place_name
from controller.model.places import REJECTS
from controller.runlog.logged_limits import LoggedLimits

_MOST_NUMBERS_SHOWN = 12
_BLIND_TO_THE_SCALE = (
    "A sort cannot see a scale that always misreads, so check this one with a known mass, on an empty and a loaded pan."
)
_BLIND_TO_THE_HANDS = (
    "Nor can it see two items that move together and weigh as one, or a light touch that comes with one movement and "
    "goes with the next."
)


def heading(setup: SortSetup) -> str:
    noun, unit = noun_of(setup), setup.instrument.unit
    items = f"{noun}s" if setup.count is None else counted(setup.count, noun)
    return printable(f"Sorting {items}. Limits: {setup.limits.words(unit)}. Scale: {setup.device.identity}.")


def result_object(outcome: SortOutcome, setup: SortSetup) -> dict[str, Any]:
    found: dict[str, Any] = {"count": outcome.count, "counts": dict(outcome.counts)}
    if outcome.status != "solved":
        found = {f"{key}_so_far": value for key, value in found.items()}
    elif _trusts_a_real_scale(setup):
        found["blind_spot"] = _blind_spot(setup)
    return found | {
        "mean_g": outcome.mean_g,
        "spread_g": outcome.spread_g,
        "close_calls": outcome.close_calls,
        "close_call_numbers": list(outcome.close_call_numbers),
        "limits": LoggedLimits.of(outcome.limits).model_dump(),
        "warnings": list(outcome.warnings),
    }


def effort(outcome: SortOutcome) -> str:
    return counted(outcome.count, "item")


def replay_lines(sort: VerifiedSort) -> list[str]:
    return result_lines(sort.outcome, sort.setup)


def reread(sort: VerifiedSort, other: Settings) -> None:
    return None


def result_lines(outcome: SortOutcome, setup: SortSetup) -> list[str]:
    warnings = [f"Warning: {warning}." for warning in outcome.warnings]
    return [f"{verdict(outcome, setup)}.", *remarks(outcome, setup), *warnings]


def verdict(outcome: SortOutcome, setup: SortSetup) -> str:
    items = counted(outcome.count, noun_of(setup)) + ("" if outcome.status == "solved" else " so far")
    rejects = outcome.counts[REJECTS]
    if not outcome.limits.has_classes:
        return f"{counted(rejects, 'reject')} among {items}"
    parts = [f"{count:,} {name}" for name, count in outcome.counts.items() if name != REJECTS]
    if outcome.limits.bin_g is not None:
        parts = [f"{count:,} of {name}" for name, count in outcome.counts.items() if name != REJECTS]
    return f"{items}: {', '.join([*parts, counted(rejects, 'reject')])}"


def remarks(outcome: SortOutcome, setup: SortSetup) -> list[str]:
    lines = []
    last, limits = outcome.last_item, outcome.limits
    if last and last.place and not setup.device.streams:
        lines.append(f"The last one weighs {mass_text(last.mass_g, setup)}, and belongs in {place_name(last.place)}.")
    if setup.limits.needs_nominal and not limits.needs_nominal:
        lines.append(f"The limits were learned from the first ones: {limits.words(setup.instrument.unit)}.")
    if outcome.mean_g is not None and not limits.has_classes:
        lines.append(_mean_line(outcome.mean_g, outcome.spread_g, setup))
    lines += _close_call_lines(outcome)
    if outcome.status == "solved" and _trusts_a_real_scale(setup):
        lines.append(_blind_spot(setup))
    return lines


def _mean_line(mean_g: float, spread_g: float | None, setup: SortSetup) -> str:
    spread = "" if spread_g is None else f", with a spread of {setup.instrument.unit.roughly(spread_g)}"
    return f"The good ones average {mass_text(mean_g, setup)}{spread}."


def _close_call_lines(outcome: SortOutcome) -> list[str]:
    if not outcome.close_calls:
        return []
    numbers = [str(number) for number in outcome.close_call_numbers[:_MOST_NUMBERS_SHOWN]]
    more = " and more" if outcome.close_calls > len(numbers) else ""
    return [
        f"Too close to call: {outcome.close_calls:,} (number {', '.join(numbers)}{more}).",
        outcome.limits.rule_words(),
    ]


def _blind_spot(setup: SortSetup) -> str:
    return f"{_BLIND_TO_THE_SCALE} {_BLIND_TO_THE_HANDS}" if setup.device.streams else _BLIND_TO_THE_SCALE


def _trusts_a_real_scale(setup: SortSetup) -> bool:
    return not setup.settings.scale.simulates(setup.device.identity)
