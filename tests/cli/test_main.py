import json
import os
import shlex
import subprocess
import sys
from importlib.metadata import version

import pytest

from controller.cli.main import commands
from tests.support.command import COMMAND


def test_the_version_is_the_packages(coinscale):
    assert coinscale("--version").stdout == f"coinscale {version('coinscale')}\n"


def test_help_lists_every_command_and_loads_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    assert [name for name in commands() if f"  {name} " not in done.stdout] == []
    assert [name for name in ("numpy", "pydantic", "matplotlib", "jinja2") if name in done.stderr] == []


@pytest.mark.parametrize(("typed", "offered"), [("rep", {"replay", "report"}), ("run --str", {"--strategy"})])
def test_shell_completion(typed, offered):
    asking = {"_COINSCALE_COMPLETE": "complete_bash", "COMP_WORDS": f"coinscale {typed}"}
    environment = os.environ | asking | {"COMP_CWORD": str(len(typed.split()))}
    assert set(subprocess.run(COMMAND, env=environment, capture_output=True, text=True).stdout.split()) == offered


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize(("ending", "status"), [("--operator jsonl <&-", 130), (">&-", 0), ("--coins x 2>&-", 2)])
def test_a_closed_stream_is_no_crash(ending, status, tmp_path):
    done = subprocess.run(f"{shlex.join(COMMAND)} run {ending}", shell=True, cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize("flags", [("--coins", "eight", "--json"), ("--json", "--coins")])
def test_an_error_under_json_is_one_object_too(flags, coinscale):
    refused = coinscale("run", *flags)
    assert (refused.returncode, json.loads(refused.stdout)["event"]) == (2, "error")
    assert "--coins" in refused.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_cannot_be_written_is_an_error_without_a_traceback(tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "analyse"], cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "coinscale: cannot use the output: No space left on device\n")
