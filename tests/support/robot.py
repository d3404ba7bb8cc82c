"""Plays the operator of a command that runs with `--operator jsonl` in its own process."""

import json
import signal
import tempfile
from dataclasses import dataclass

from controller.emulator.batches import moves_of
from controller.model.subsets import Subset
from sim.jar import Jar
from tests.support.command import killed_after, start

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
"""On Windows, SIGTERM ends a process as abruptly."""


@dataclass
class Finished:
    returncode: int
    events: list
    stderr: str

    @property
    def result(self):
        return self.events[-1]

    @property
    def loads(self):
        return [event for event in self.events if event["event"] == "load"]


def drive(arguments, answer, cwd, timeout_s=180, **popen_options):
    """`answer(load_event)` moves the coins and returns the reply: an object, a raw line, None for {"ok": true},
    or a signal number to send instead."""
    events = []
    with tempfile.TemporaryFile("w+") as stderr:
        process = start([*arguments, "--operator", "jsonl"], cwd, stderr=stderr, **popen_options)
        with process, killed_after(timeout_s, process):
            for line in process.stdout:
                events.append(json.loads(line))
                if events[-1]["event"] == "load":
                    _reply(process, answer(events[-1]))
            process.wait()
        stderr.seek(0)
        return Finished(process.returncode, events, stderr.read())


def _reply(process, reply):
    if isinstance(reply, int):
        process.send_signal(reply)
    else:
        print(reply if isinstance(reply, str) else json.dumps(reply or {"ok": True}), file=process.stdin, flush=True)


def mass_g(load, hidden, nominal_g=5.3, step_g=1.0):
    """What a load event weighs, for exact coins."""
    coins = Subset.parse(load["coins"])
    return len(coins) * nominal_g + coins.weight(hidden) * step_g + load.get("mass_g", 0.0)


def dial(hidden, **coin_model):
    """An answer for the manual scale."""
    return lambda load: {"reading": f"{mass_g(load, hidden, **coin_model):.4f} g"}


def jar_on_a_dial(masses_g):
    """An answer for a sift of loose items on the manual scale."""
    jar = Jar(masses_g, seed=1)

    def answer(load):
        report = jar.load(moves_of(load["moves"]), load.get("count_pan", False))
        return {"reading": f"{jar.pan_g:.2f} g", **report._asdict()}

    return answer
