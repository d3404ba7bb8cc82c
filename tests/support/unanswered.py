"""A hands-free command in its own process, whose events are passed on and never answered."""

import json
import subprocess

from tests.support.command import killed_after, start
from tests.support.robot import Finished

RUN = ("run", "--coins", 4)
BATCH_TO_SIFT = ("--coins", 6, "--nominal", 7.5, "--tolerance", 0.5, "--direction", "light")


def follow(arguments, hear, cwd, timeout_s=400):
    """Its standard input is at an end from the start, so no key can come. `hear(event)` gets each event."""
    events = []
    process = start([*arguments, "--hands-free", "--operator", "jsonl"], cwd, stdin=subprocess.DEVNULL)
    with process, killed_after(timeout_s, process):
        for line in process.stdout:
            events.append(json.loads(line))
            hear(events[-1])
        stderr = process.stderr.read()
        return Finished(process.wait(), events, stderr)
