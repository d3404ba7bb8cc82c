"""The `coinscale` command. A subcommand is a job, or else the function `command` in the module of its name."""

import atexit
import gc
import importlib
import io
import json
import os
import sys
import warnings
from typing import Annotated

import typer

from controller.base.errors import EXIT_INTERRUPTED, EXIT_USAGE, CoinscaleError, CoinscaleWarning
from controller.base.messages import Message
from controller.base.text import printable
from controller.base.version import VERSION
from controller.cli.complaints import complain
from controller.cli.job_command import command_of
from controller.jobs.catalogue import JOBS

_BEFORE_JOBS = ("ui", "init", "plan")
_AFTER_JOBS = ("resume", "replay", "analyse", "report", "export", "ports", "doctor", "calibrate", "emulate", "firmware")
_OBJECTS_BETWEEN_COLLECTIONS = 10_000
"""Python's own 700 would have it search all that has been imported again and again."""


def commands() -> tuple[str, ...]:
    return (*_BEFORE_JOBS, *JOBS, *_AFTER_JOBS)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"coinscale {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Check and sort a batch of coins, parts or packs by their mass.

    There are three jobs. `sort` weighs each item as it lands on the pan, and `sift` weighs them in piles. `run` finds
    the off-weight ones among numbered coins in the fewest weighings. `plan` says which is quickest for you.

    To try them without a scale, start with: coinscale ui
    """


def build_app(names: tuple[str, ...] = ()) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in names or commands():
        command = command_of(JOBS[name]) if name in JOBS else importlib.import_module(f"controller.cli.{name}").command
        app.command(name, short_help=_first_sentence(command.__doc__ or ""))(command)
    return app


def _first_sentence(text: str) -> str:
    """For the list of commands, which would otherwise cut it off at the end of the line."""
    return " ".join(text.partition(".")[0].split()) + "."


def _steady_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _tell_script(message: Message) -> None:
    if {"--json", "jsonl", "--operator=jsonl"} & set(sys.argv):
        print(json.dumps({"event": "error", "error": message, **message.as_json()}))


def main() -> None:
    # Collecting garbage on the way out would take a tenth of a short command's time.
    atexit.register(gc.freeze)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _steady_streams()
    warnings.simplefilter("default", CoinscaleWarning)
    warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
    named = tuple(name for name in sys.argv[1:2] if name in commands())
    try:
        try:
            build_app(named)(prog_name="coinscale")
        finally:
            sys.stdout.flush()
    except CoinscaleError as error:
        complain(str(error))
        _tell_script(error.message)
        sys.exit(error.exit_status)
    except SystemExit as ending:
        # typer has shown a usage error of its own, and exits while handling it.
        if message_of := getattr(ending.__context__, "format_message", None):
            _tell_script(Message("usage", message_of()))
        raise
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    except OSError as error:
        # Output that cannot be written would make the interpreter's last flush complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(EXIT_INTERRUPTED)
        print(printable(f"coinscale: cannot use {error.filename or 'the output'}: {error.strerror}"), file=sys.stderr)
        sys.exit(EXIT_USAGE)
