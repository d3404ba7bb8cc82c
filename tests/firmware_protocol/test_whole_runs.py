"""The unchanged command, in its own process, against the compiled firmware on a pty."""

import json
import subprocess
from typing import NamedTuple

import pytest

from controller.emulator.batches import moves_of
from controller.model.subsets import Subset
from sim.benches import LooseBench, NumberedBench, Order
from sim.coins import Batch
from sim.jar import Jar
from sim.load_cell import CellSpec, LoadCell
from sim.one_by_one import MANNERS, OneByOne
from sim.sorting.hands import Habits, SortingHands, Told
from sim.sorting.table import Table
from tests.firmware_protocol.compiled_board import CompiledBoard
from tests.firmware_protocol.pty_rig import PtyRig
from tests.support.command import start
from tests.support.robot import drive, mass_g
from tests.support.unanswered import BATCH_TO_SIFT, follow
from tests.support.unanswered import RUN as HANDS_FREE_RUN

SPEC = CellSpec(sample_rate_hz=80.0)
HIDDEN = {3: 1, 6: 1}
EXAMPLE_1 = [("1-4", 1), ("1-2,5-6", 1), ("1-2,7", 0), ("3,5", 1), ("3", 1)]
RUN = ("run", "--scale", "serial", "--coins", 8, "--log", "run.jsonl")
HURRIED = 4.0
"""The host times samples by the board's clock, so most tests let that clock run fast."""


class Calibrated(NamedTuple):
    report: dict
    file: bytes
    eeprom: bytes


def new_board(build):
    return CompiledBoard(LoadCell(SPEC, seed=5), build)


def operate(rig, folder, *arguments, mishaps=None):
    """Runs a command and moves its coins. `mishaps[n](board)` strikes as load n, counted from 1, is placed."""

    def place(load):
        with rig.paused() as board:
            board.cell.place(mass_g(load, HIDDEN), rig.now_s)
            if mishap := (mishaps or {}).get(load["id"]):
                mishap(board)

    return drive([*arguments, "--port", rig.port], place, folder)


@pytest.fixture(scope="session")
def calibrated(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    with PtyRig(new_board(build), HURRIED) as rig:
        done = operate(rig, folder, "calibrate", "--scale", "serial", "--known-mass", "100 g")
    assert done.returncode == 0, done.stderr
    return Calibrated(done.result, (folder / "calibration.yaml").read_bytes(), bytes(rig.board.eeprom))


@pytest.fixture
def board(build, calibrated, tmp_path):
    """The calibrated board, powered up anew, with its calibration file in the test's folder."""
    (tmp_path / "calibration.yaml").write_bytes(calibrated.file)
    board = new_board(build)
    board.eeprom[:] = calibrated.eeprom
    return board


@pytest.fixture
def confirm(coinscale):
    def solved_and_replayed(done):
        assert done.returncode == 0, done.stderr
        assert (done.result["weights"], done.result["verified"]) == ({"3": 1, "6": 1}, True)
        assert [(step["coins"], step["weight"]) for step in done.result["steps"]] == EXAMPLE_1
        replayed = coinscale("replay", "run.jsonl", "--json")
        assert replayed.returncode == 0, replayed.stderr
        assert json.loads(replayed.stdout) == done.result

    return solved_and_replayed


def causes(done):
    return " ".join(event.get("cause", "") for event in done.events)


def test_calibration_finds_the_gain_and_the_sample_rate(calibrated):
    assert calibrated.report["gain"] == pytest.approx(SPEC.counts_per_g, rel=1e-3)
    assert calibrated.report["sample_rate_hz"] == pytest.approx(80, rel=0.01)


def test_a_run_in_real_time_is_solved_and_replayed(board, tmp_path, confirm):
    with PtyRig(board) as rig:
        confirm(operate(rig, tmp_path, *RUN))


def test_a_run_takes_zero_again_after_a_reset_and_after_the_watchdog(board, tmp_path, confirm):
    def reset(board):
        board.restart(rig.now_s)
        board.cell.shift_zero(1.0)  # A whole step, so that the old zero would give a wrong weight.

    with PtyRig(board, HURRIED) as rig:
        done = operate(rig, tmp_path, *RUN, mishaps={3: reset, 7: CompiledBoard.hang})
    confirm(done)
    assert causes(done).count("restarted") == 2


def test_a_run_goes_on_when_an_unplugged_sensor_is_back(board, tmp_path, confirm):
    with PtyRig(board, HURRIED) as rig:
        done = operate(rig, tmp_path, *RUN, mishaps={3: CompiledBoard.unplug_sensor, 4: CompiledBoard.plug_sensor})
    confirm(done)
    assert "the HX711 does not answer" in causes(done)


def test_a_sensor_that_stays_unplugged_stops_the_run_until_it_is_resumed(board, tmp_path, confirm):
    (tmp_path / "config.yaml").write_text("tries: 3\n")
    with PtyRig(board, HURRIED) as rig:
        stopped = operate(rig, tmp_path, *RUN, mishaps={3: CompiledBoard.unplug_sensor})
        assert (stopped.returncode, stopped.result["status"]) == (3, "unfinished")
        assert "the HX711 does not answer" in stopped.stderr
        confirm(operate(rig, tmp_path, "resume", "run.jsonl", mishaps={1: CompiledBoard.plug_sensor}))


def by_hand(rig, folder, bench, item_g, arguments):
    """Slow hands follow the events, in the board's own time."""
    hands = OneByOne(bench, rig.board.cell, MANNERS["slow"], item_g, seed=3)

    def hear(event):
        if event["event"] == "load":
            moves = moves_of(event.get("moves", []))
            with rig.paused():
                hands.ask(Order(Subset.parse(event.get("coins", "")).ranges, moves, event.get("on_pan", 0)), rig.now_s)

    rig.meanwhile = hands.advance
    return follow([*arguments, "--port", rig.port], hear, folder)


def test_a_hands_free_run_needs_no_key(board, tmp_path):
    with PtyRig(board, HURRIED) as rig:
        bench = NumberedBench(Batch({2: 1, 3: 1}, 5.3, 1.0, 0.005, seed=1), 4, seed=1)
        done = by_hand(rig, tmp_path, bench, 5.3, HANDS_FREE_RUN)
    assert (done.returncode, done.result["weights"]) == (0, {"2": 1, "3": 1}), done.stderr


def test_a_hands_free_sift_needs_no_key(board, tmp_path):
    jar = Jar([7.5, 7.52, 6.6, 7.47, 7.51, 7.49], seed=1)
    with PtyRig(board, HURRIED) as rig:
        done = by_hand(rig, tmp_path, LooseBench(jar), 7.5, ("sift", *BATCH_TO_SIFT))
    assert done.returncode == 0, done.stderr
    assert ([item.number for item in jar.places["rejects"]], len(jar.places["good"])) == ([3], 5)


def test_the_calibration_of_another_board_is_refused(build, calibrated, tmp_path):
    (tmp_path / "calibration.yaml").write_bytes(calibrated.file)
    with PtyRig(new_board(build), HURRIED) as rig:
        done = operate(rig, tmp_path, *RUN)
    assert (done.returncode, done.loads) == (2, [])
    assert calibrated.report["device"] in done.stderr


@pytest.mark.parametrize("way", [(), ("--take-away",)])
def test_a_sort_needs_no_key(board, tmp_path, way):
    table = Table([7.5, 7.0, 7.52], board.cell, seed=1)
    hands = SortingHands(table, Habits(), seed=1)
    limits = ("--coins", "3", "--nominal", "7.5g", "--tolerance", "0.3g")
    with PtyRig(board, speed=2.0) as rig:
        rig.meanwhile = hands.advance
        arguments = ["sort", "--port", rig.port, "--operator", "jsonl", *limits, *way]
        with start(arguments, tmp_path, stdin=subprocess.DEVNULL) as process:
            for event in map(json.loads, process.stdout):
                with rig.paused():
                    if event["event"] == "instruction":
                        hands.tell(Told(event["do"], event.get("to"), event.get("most")), rig.now_s)
                    elif event["event"] == "item":
                        hands.tick(rig.now_s)
    assert (event["status"], event["counts"]) == ("solved", {"good": 2, "rejects": 1})
    assert [piece.mass_g for piece in table.cups["rejects"]] == [7.0]
