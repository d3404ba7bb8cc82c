import json
import os
import signal

import pytest

from controller import api
from controller.api import Reply, RigFaultError, ScaleInfo, UsageError, replay, solve
from tests.runlog.logs import records_of
from tests.support.robot import KILL, dial, drive
from tests.support.scripted import Bench, settings_with

HIDDEN = {3: 1, 6: 1}
MANUAL_RUN = ["run", "--scale", "manual", "--log", "run.jsonl"]
LOADS = ["", "1-4", "1-2,5-6", "1-2,7", "3,5", "3", "", "1", "3", "6", "2,4-5,7", "3,6"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def resume(path, bench, **options):
    return api.resume(path, bench, bench, **options)


def until_load(number, then):
    """Answers for the manual scale, with `then` in place of the answer to that load."""
    answers = iter([*[dial(HIDDEN)] * (number - 1), lambda load: then])
    return lambda load: next(answers)(load)


def weighed(loads):
    return [str(coins) for coins in loads if coins]


@pytest.mark.parametrize("finished", range(len(LOADS)))
def test_a_run_killed_at_any_record_boundary_resumes(finished, tmp_path):
    assert drive(MANUAL_RUN, until_load(finished + 1, KILL), tmp_path).returncode in (-KILL, 1)
    resumed = drive(["resume", "run.jsonl"], dial(HIDDEN), tmp_path)
    assert (resumed.returncode, resumed.result["weights"], resumed.result["weighings"]) == (0, {"3": 1, "6": 1}, 5)
    assert resumed.loads[0]["purpose"] == "zero"
    # Where the stop parts the good coin from the first one found, a larger load releases any latch.
    assert weighed(load["coins"] for load in resumed.loads if load["coins"] != "1-3") == weighed(LOADS[finished:])
    assert replay(tmp_path / "run.jsonl").weights == HIDDEN


def test_a_log_cut_anywhere_in_a_record_resumes(tmp_path):
    path, bench = tmp_path / "run.jsonl", Bench(HIDDEN)
    solve(settings_with(), bench, bench, log=path)
    lines = path.read_bytes().splitlines(keepends=True)
    end = len(lines[4])
    for length in (*range(8), *range(8, end - 8, 7), *range(end - 8, end + 1)):
        path.write_bytes(b"".join(lines[:4]) + lines[4][:length])
        whole = length >= end - 1
        bench = Bench(HIDDEN)
        outcome = resume(path, bench)
        assert outcome.weights == HIDDEN
        assert weighed(load.coins for load in bench.loads) == weighed(LOADS[3 + whole :])
        assert replay(path) == outcome
        if length and not whole:
            assert records_of(path)[4]["torn"] == lines[4][:length].decode()


def test_a_run_cut_anywhere_in_a_recovery_resumes(tmp_path):
    path = tmp_path / "run.jsonl"
    bench = Bench(HIDDEN, lambda number, load, mass_g: mass_g - (number == 3))
    solve(settings_with(), bench, bench, log=path)
    lines = path.read_bytes().splitlines(keepends=True)
    assert any(record.get("supersedes") for record in records_of(path))
    for kept in range(1, len(lines)):
        path.write_bytes(b"".join(lines[:kept]).replace(b"\n", b"\r\n") + b"\0" * 4000)
        outcome = resume(path, Bench(HIDDEN))
        assert (outcome.weights, outcome.verified) == (HIDDEN, True)
        assert replay(path) == outcome


@pytest.mark.parametrize("settings", [{"coins": {"total": None}}, {"coins": {"total": 0}}])
def test_a_shift_of_zero_is_not_forgotten_over_a_stop(settings, tmp_path):
    for stop_at in range(2, 8):
        path = tmp_path / f"{stop_at}.jsonl"
        bench = Bench({3: 1}, lambda number, load, mass_g: mass_g - (number > 1), {stop_at: Reply.STOP})
        assert solve(settings_with(**settings), bench, bench, log=path).weights in (None, {3: 1})
        if replay(path).status == "unfinished":
            assert resume(path, Bench({3: 1}, lambda number, load, mass_g: mass_g - 1)).weights in (None, {3: 1})


@posix_only
def test_ctrl_c_leaves_a_whole_log(tmp_path):
    stopped = drive(MANUAL_RUN, until_load(4, signal.SIGINT), tmp_path)
    assert (stopped.returncode, stopped.result["status"], stopped.result["weighings"]) == (130, "unfinished", 2)
    assert "coinscale resume run.jsonl" in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert drive(["resume", "run.jsonl"], dial(HIDDEN), tmp_path).result["status"] == "solved"


@posix_only
def test_a_full_disk_stops_the_run_before_the_next_weighing(tmp_path):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2700, 2700))

    full = drive(MANUAL_RUN, dial(HIDDEN), tmp_path, preexec_fn=small_disk)
    assert (full.returncode, full.result["status"]) == (2, "unfinished")
    assert "cannot write the log" in full.stderr
    assert len(full.loads) == (tmp_path / "run.jsonl").read_text().count("\n") < len(LOADS)
    assert drive(["resume", "run.jsonl"], dial(HIDDEN), tmp_path).result["weights"] == {"3": 1, "6": 1}


def test_two_processes_cannot_write_one_log(tmp_path, coinscale):
    intruders = []

    def answer(load):
        if load["coins"] == "1-4":
            intruders.append(coinscale("resume", "run.jsonl"))
        return dial(HIDDEN)(load)

    assert drive(MANUAL_RUN, answer, tmp_path).returncode == 0
    assert (intruders[0].returncode, "another process" in intruders[0].stderr) == (2, True)
    assert replay(tmp_path / "run.jsonl").weights == HIDDEN


def test_a_finished_log_is_left_alone_and_all_three_commands_agree(tmp_path, coinscale):
    ran = coinscale("run", "--scale", "hx711-sim", "--seed", "4", "--log", "run.jsonl", "--json")
    written = (tmp_path / "run.jsonl").read_bytes()
    for command in ("resume", "replay"):
        assert json.loads(coinscale(command, "run.jsonl", "--json").stdout) == json.loads(ran.stdout)
    assert coinscale("run", "--log", "run.jsonl").returncode == 2
    assert (tmp_path / "run.jsonl").read_bytes() == written


@pytest.mark.parametrize("scale", ["sim", "hx711-sim"])
def test_a_simulated_run_resumes_in_the_same_world(scale, tmp_path, coinscale):
    ran = json.loads(coinscale("run", "--scale", scale, "--coins", "32", "--log", "run.jsonl", "--json").stdout)
    log = tmp_path / "run.jsonl"
    log.write_text("".join(log.read_text().splitlines(keepends=True)[:4]))
    resumed = json.loads(coinscale("resume", "run.jsonl", "--json").stdout)
    assert (resumed["weights"], resumed["steps"]) == (ran["weights"], ran["steps"])


def test_a_failed_run_goes_on_only_when_asked_to(tmp_path):
    failed = drive(MANUAL_RUN, lambda load: dial(HIDDEN, step_g=1 + 0.5 * (load["coins"] == "3,5"))(load), tmp_path)
    assert (failed.returncode, failed.result["weighings"]) == (1, 3)
    assert drive(["resume", "run.jsonl"], dial(HIDDEN), tmp_path).result == failed.result
    assert drive(["resume", "run.jsonl", "--retry"], dial(HIDDEN), tmp_path).result["status"] == "solved"
    assert replay(tmp_path / "run.jsonl").weights == HIDDEN


def test_each_record_is_synced_before_the_next_load(tmp_path, monkeypatch):
    path, synced_lines, real_fsync = tmp_path / "run.jsonl", [], os.fsync

    def fsync(descriptor):
        real_fsync(descriptor)
        synced_lines.append(path.read_text().count("\n"))

    def check(number, load, mass_g):
        assert synced_lines[-1] == number
        return mass_g

    monkeypatch.setattr(os, "fsync", fsync)
    bench = Bench(HIDDEN, check)
    assert solve(settings_with(), bench, bench, log=path).weights == HIDDEN
    with pytest.raises(UsageError, match="never overwritten"):
        solve(settings_with(), bench, bench, log=path)


def test_a_retry_trusts_no_weighing_for_having_been_repeated_in_an_earlier_attempt(tmp_path):
    bench = Bench(HIDDEN, lambda number, load, mass_g: mass_g - (str(load.coins) == "3,5"))
    failed = solve(settings_with(), bench, bench, log=tmp_path / "run.jsonl")
    assert failed.status == "failed"
    assert resume(tmp_path / "run.jsonl", Bench(HIDDEN)) == failed
    assert resume(tmp_path / "run.jsonl", Bench(HIDDEN), retry=True).weights == HIDDEN


def test_a_run_goes_on_only_on_its_own_scale(tmp_path):
    path, bench = tmp_path / "run.jsonl", Bench(HIDDEN, replies={3: Reply.STOP})
    solve(settings_with(), bench, bench, log=path)
    written, other = path.read_bytes(), Bench(HIDDEN)
    other.info = ScaleInfo("another", streams=False)
    with pytest.raises(RigFaultError, match="was begun on 'test bench'"):
        resume(path, other)
    assert path.read_bytes() == written
