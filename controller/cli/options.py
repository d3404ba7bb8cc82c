"""Giving a command its flags, and making settings of them."""

import contextlib
import inspect
import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from controller.base.errors import UsageError
from controller.config.flags import FLAGS, LINK, SLIPS, Flag

if TYPE_CHECKING:
    from controller.config.loading import Override
    from controller.config.settings import Settings
    from controller.model.problem import Problem
    from controller.runner.job import Job

_FEWEST_COMPARED = 256
_Value = TypeVar("_Value")
_Command = TypeVar("_Command", bound=Callable[..., None])


OperatorChoice = Annotated[
    str | None, typer.Option(metavar="terminal|jsonl", help="Whether a person or a program moves the items.")
]
LogFile = Annotated[
    str | None, typer.Option(metavar="FILE", help="The log, or its folder. Default: a new file in runs/.")
]
Note = Annotated[str | None, typer.Option(metavar="TEXT", help="Kept in the log and shown in reports.")]
RejectShare = Annotated[str | None, typer.Option(metavar="2%", help="The share of rejects: 2%, 0.02 or 1 in 50.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def takes(*names: str, table: Mapping[str, Flag] = FLAGS) -> Callable[[_Command], _Command]:
    """Gives a command these rows of the table. They arrive in its `**flags`, as None where they were left out.

    Help lists them before the command's keyword-only parameters, and after its others.
    """

    def with_flags(command: _Command) -> _Command:
        own = [each for each in inspect.signature(command).parameters.values() if each.kind != each.VAR_KEYWORD]
        parameters = sorted([*(_parameter(name, table[name]) for name in names), *own], key=lambda each: each.kind)
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        return command

    return with_flags


def _parameter(name: str, flag: Flag) -> inspect.Parameter:
    spelling = _spelt(flag.each or name)
    kind: Any = list[str] if flag.each else str
    if flag.metavar is None:
        spelling, kind = f"{spelling}/{_spelt(flag.opposite or 'no_' + name)}", bool
    annotation = Annotated[kind | None, typer.Option(spelling, metavar=flag.metavar, help=flag.help)]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _spelt(name: str) -> str:
    return "--" + name.replace("_", "-")


def overrides_of(table: Mapping[str, Flag] = FLAGS, /, **flags: str | list[str] | bool | None) -> "list[Override]":
    """The flags that were given. Whoever names a port means a real scale."""
    from controller.config.loading import Override

    given = {name: value for name, value in flags.items() if value not in (None, [])}
    if given.keys() & LINK:
        given.setdefault("scale", "serial")
    texts = {name: "\n".join(value) if isinstance(value, list) else str(value) for name, value in given.items()}
    return [Override(table[name].key, text, _spelt(table[name].each or name)) for name, text in texts.items()]


def settings_from(**flags: Any) -> "Settings":
    """The flags, over the file, over the defaults, for a command that is no job's."""
    from controller.config.loading import load_settings

    config = _config_path(flags.pop("config", None))
    return _with_backend(load_settings(config, overrides_of(**flags)))


def settings_for(job: "Job", **flags: Any) -> "Settings":
    """What this job takes from the flags and the file."""
    config = _config_path(flags.pop("config", None))
    return _with_backend(job.settings.load(config, overrides_of({**FLAGS, **job.command.FLAGS}, **flags)))


def job_meant(**flags: Any) -> "Job":
    """For a command that serves every job."""
    from controller.config.loading import draft_settings
    from controller.jobs.catalogue import job_meant_by

    with warnings.catch_warnings(action="ignore"):
        draft = draft_settings(_config_path(flags.pop("config", None)))
    return job_meant_by((each.key for each in overrides_of(**flags)), draft.given_keys)


def _config_path(config: str | Path | None) -> Path | None:
    return None if config is None else Path(config).expanduser()


def log_path(given: str | None, settings: "Settings") -> Path:
    from controller.runlog.writer import new_log_path

    path = Path(given or settings.log_dir).expanduser()
    return new_log_path(path) if not given or given.endswith(("/", os.sep)) else path


def _with_backend(settings: "Settings") -> "Settings":
    from controller.config.loading import apply_overrides

    if settings.scale.port and "backend" not in settings.scale.model_fields_set:
        return apply_overrides(settings, overrides_of(scale="serial"))
    return settings


def problem_from(config: str | None, *, compared: bool, **flags: str | None) -> tuple["Problem", "Settings"]:
    """For work on no particular batch. A comparison reaches to at least _FEWEST_COMPARED coins, unless told."""
    from controller.config.loading import draft_settings
    from controller.measuring.budget import problem_of

    draft = draft_settings(_config_path(config))
    if compared and flags["coins"] is None and (draft.values.get("coins", {}).get("count") or 0) < _FEWEST_COMPARED:
        flags["coins"] = str(_FEWEST_COMPARED)
    # The file's hidden coins belong to its own batch, and mean nothing here.
    settings = draft.validated(overrides_of(**flags, hidden=""))
    return problem_of(settings), settings


def refuse_idle_flags(settings: "Settings", flags: Mapping[str, Any]) -> None:
    """A flag that this kind of scale would ignore shows that another kind was meant."""
    if not settings.scale.is_simulated:
        _refuse_simulated_batch(settings.scale.backend, flags)
    _refuse_faults_and_hands(settings, flags)
    if settings.scale.backend != "serial" and (idle := [name for name in LINK if flags.get(name)]):
        raise UsageError(f"--{idle[0]} is for a serial scale; leave it out, or give --scale serial")


def _refuse_simulated_batch(backend: str, flags: Mapping[str, Any]) -> None:
    if flags.get("hidden") is not None:
        raise UsageError(f"--hidden places the weight in a simulation, but the scale is {backend}")
    for name in ("rejects", *SLIPS):
        if flags.get(name):
            raise UsageError(f"{_spelt(name)} describes a simulated batch, but the scale is {backend}")


def _refuse_faults_and_hands(settings: "Settings", flags: Mapping[str, Any]) -> None:
    has_load_cell = settings.scale.backend == "hx711-sim"
    if flags.get("faults") is not None and not has_load_cell:
        raise UsageError("--faults needs --scale hx711-sim")
    # A job that has no such flag is always hands-free.
    is_hands_free = settings.hands_free or "hands_free" not in flags
    if flags.get("hands") is not None and not (has_load_cell and is_hands_free):
        raise UsageError("--hands needs --scale hx711-sim and --hands-free")


def parsed(flag: str, parse: Callable[[str], _Value], text: str) -> _Value:
    """For a flag that is no setting. A refusal names it."""
    try:
        return parse(text)
    except UsageError as error:
        raise UsageError(f"{flag}: {error}") from None


def share(flag: str, text: str | None) -> float | None:
    from controller.base.quantities import parse_share

    if text is not None and text.strip().isdecimal() and text.strip().lstrip("0") not in ("", "1"):
        number = text.strip()[:40]
        raise UsageError(f"{flag} takes a share from 0 to 1; write {number}%, or give a count as --rejects {number}")
    return None if text is None else parsed(flag, parse_share, text)


def is_share(text: str | None) -> bool:
    """As opposed to a count."""
    from controller.base.quantities import parse_integer, parse_share

    for parse in (parse_integer, parse_share):
        with contextlib.suppress(UsageError):
            parse(text or "")
            return parse is parse_share
    return False


def whole_number(flag: str, text: str | None, least: int) -> int | None:
    from controller.base.quantities import parse_integer

    number = None if text is None else parsed(flag, parse_integer, text)
    if number is not None and number < least:
        raise UsageError(f"{flag} must be at least {least}, not {number}")
    return number
