"""The command in its own process, against the emulator, with no key. Time is real, so the batches are tiny."""

import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from tests.operators.terminal import Emulated, Terminal
from tests.scales.ports import needs_pty
from tests.scales.rigs import emulator

pytestmark = needs_pty
LIMITS = ("--nominal", "7.5g", "--tolerance", "0.3g")


def sort_on(device, folder, *arguments):
    """Its events go to the emulator, and what the emulator's hands say comes back. Gives the result and the places."""
    command = [sys.executable, "-m", "controller", "sort", "--port", device.port, "--operator", "jsonl", *arguments]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def pass_answers_on():
            while "places" not in (line := device.process.stdout.readline()):
                print(line, end="", file=process.stdin, flush=True)
            return json.loads(line)["places"]

        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        with ThreadPoolExecutor(1) as pool:
            places = pool.submit(pass_answers_on)
            for line in process.stdout:
                print(line, end="", file=device.process.stdin, flush=True)
            watchdog.cancel()
            print("places", file=device.process.stdin, flush=True)
            return json.loads(line), places.result()


def test_both_ways_and_a_print_key_end_right(tmp_path):
    def work(job):
        name, protocol, settings, way = job
        folder = tmp_path / name
        folder.mkdir()
        (folder / "config.yaml").write_text(settings)
        world = ("--coins", 3, "--rejects", 1, "--seed", 1, "--write-calibration", "calibration.yaml")
        with emulator(folder, "--protocol", protocol, *LIMITS, *world) as device:
            result, places = sort_on(device, folder, "--protocol", protocol, *LIMITS, *way)
        assert (result["status"], result["counts"]) == ("solved", {"good": 2, "rejects": 1}), name
        held = {place: (each["count"], each["rejects"]) for place, each in places.items()}
        assert held == {"good": (2, 0), "rejects": (1, 1)}, name

    jobs = [
        ("on", "native", "sim: {sample_rate: 80}", ()),
        ("away", "mt-sics", "sim: {sample_rate: 10}", ("--take-away",)),
        ("key", "kern", "scale: {sends: on-key, protocol: kern}", ()),
    ]
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(work, jobs))


def test_the_screen_shows_the_instruction_the_lamp_and_the_counts(tmp_path):
    limits = " ".join(LIMITS)
    with (
        Emulated(tmp_path, f"{limits} --coins 2 --hidden 2 --direction light --seed 1") as device,
        Terminal(tmp_path, f"sort {limits} --coins 2 --port {device.port}") as terminal,
    ):
        terminal.wait_for("Drop the items", "good: 0, rejects: 0", "█")
        device.obey("drop")
        terminal.wait_for("[GOOD]", "good: 1", "1 of 2 weighed", "steady")
        device.obey("drop")
        terminal.wait_for("Pick up the item", "[LOW]")
        terminal.wait_for("steady")
        # An item that leaves sooner than a hand can react is taken to have rolled off.
        time.sleep(0.4)
        device.obey("lift")
        terminal.wait_for("Put it in REJECTS.")
        device.obey("put rejects")
        terminal.wait_for("Tip everything on the pan into GOOD.")
        device.obey("tip good")
        assert terminal.finish() == 0
        assert "1 reject among 2 items." in terminal.text
        assert terminal.written.count(b"\a") >= 4


def test_the_screen_leads_through_taking_away_and_has_a_reject_weighed_twice(tmp_path):
    limits = " ".join(LIMITS)
    with (
        Emulated(tmp_path, f"{limits} --coins 2 --hidden 2 --direction light --seed 1") as device,
        Terminal(tmp_path, f"sort --take-away {limits} --coins 2 --port {device.port}") as terminal,
    ):
        for shown, move in [
            ("Pour up to", "fill 2"),
            ("Take one item off the pan", "lift"),
            ("unlike the others", "put batch"),
            ("steady", "lift"),
            ("Put it in GOOD.", "put good"),
            ("Pour up to", "fill 1"),
            ("Take one item off the pan", "lift"),
            ("Put it in REJECTS.", "put rejects"),
        ]:
            terminal.wait_for(shown, "steady")
            device.obey(move)
        assert terminal.finish() == 0
        assert "1 reject among 2 items." in terminal.text
