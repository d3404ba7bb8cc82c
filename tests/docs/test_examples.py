"""Follows every page of the manual as a reader would, each in a folder of its own.

A `console` block is run by the shell, and must print what it shows, with `...` for any text. The coinscale commands
of an `sh` block are run with a robot at the bench, and with an emulator in place of the serial port. A job on the port
`PORT` is joined to the emulator that the page has started. A `python` block must print the block that follows it.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.docs.pages import PAGES, blocks, prose
from tests.scales.rigs import emulator
from tests.support.command import COMMAND
from tests.support.robot import drive, jar_on_a_dial

RUN_BY_CI = ("make demo", "make test")
SECTION_BY_SECTION = "docs/guides/scale.md"


def walks():
    for name, text in PAGES.items():
        if name == SECTION_BY_SECTION:
            yield from ((section.partition("\n")[0], section) for section in text.split("\n## "))
        else:
            yield name, text


WALKS = {name: text for name, text in walks() if {"console", "sh"} & {block.language for block in blocks(text)}}
PROGRAMS = {
    f"{name} {place}": (program.body, shown.body)
    for name, text in PAGES.items()
    for place, (program, shown) in enumerate(pairwise(blocks(text)))
    if program.language == "python"
}


def check_console(block, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    before, *examples = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert not before
    for example in examples:
        command, _, shown = example.partition("\n")
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, **streams)
        assert done.returncode == 0, done.stdout
        assert re.fullmatch(".*?".join(map(re.escape, shown.split("..."))), done.stdout, re.DOTALL), done.stdout


class Reader:
    def __init__(self, folder, coinscale, stack):
        self.folder, self.coinscale, self.stack = folder, coinscale, stack
        self.device = None

    def type(self, line):
        program, *words = shlex.split(line, comments=True)
        if program != "coinscale":
            assert shlex.join([program, *words]) in RUN_BY_CI
        elif words[0] == "ui":
            self.open_the_page(words)
        elif words[0] == "emulate":
            self.device = self.stack.enter_context(emulator(self.folder, *words[1:], "--seed", "1"))
        elif "PORT" in words:
            self.work_on_the_emulator([self.device.port if word == "PORT" else word for word in words])
        elif words[0] == "sift":
            self.sift_cents(words)
        elif words[0] == "calibrate":
            done = drive([*words, "--port", self.plug_in().port], self.device.tell, self.folder)
            assert done.returncode == 0, done.stderr
        else:
            port = ["--port", self.plug_in().port] if words[0] == "doctor" else []
            done = self.coinscale(*words, *port)
            assert done.returncode == 0, done.stdout + done.stderr

    def plug_in(self):
        self.device = self.stack.enter_context(emulator(self.folder))
        return self.device

    def work_on_the_emulator(self, words):
        """The emulator makes the moves that the reader would type into it."""
        command = [*COMMAND, *words, "--operator", "jsonl", "--log", "practice.jsonl"]
        pipes = {"stdin": self.device.process.stdout, "stdout": self.device.process.stdin}
        subprocess.run(command, cwd=self.folder, check=True, timeout=180, **pipes)
        result = json.loads(self.coinscale("replay", "practice.jsonl", "--json").stdout)
        truth = self.device.announcement
        if words[0] == "run":
            assert result["weights"] == {"6": 1, "8": 1}
        else:
            assert result["count"] == truth["count"]

    def sift_cents(self, words):
        done = drive(words, jar_on_a_dial([2.5] * 245 + [3.1] * 10 + [2.51] * 245), self.folder)
        assert (done.result["classes"]["zinc"], done.result["classes"]["copper"]) == (490, 10), done.result

    def open_the_page(self, words):
        command = [*COMMAND, *words, "--no-browser"]
        server = self.stack.enter_context(subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True))
        self.stack.callback(server.terminate)
        with build_opener(ProxyHandler({})).open(server.stdout.readline().strip(), timeout=60) as page:
            assert b"coinscale" in page.read()


@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("name", WALKS)
def test_the_commands_do_what_the_page_says(name, tmp_path, coinscale):
    with ExitStack() as stack:
        reader = Reader(tmp_path, coinscale, stack)
        for language, file_name, body in blocks(WALKS[name]):
            if file_name:
                (tmp_path / file_name).write_text(body)
            elif language == "console":
                check_console(body, tmp_path)
            elif language == "sh":
                for line in body.splitlines():
                    reader.type(line)


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_prints_what_the_page_says(name, tmp_path):
    program, shown = PROGRAMS[name]
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == shown, done.stderr


@pytest.mark.parametrize("name", PAGES)
def test_no_example_is_left_out(name):
    found = blocks(PAGES[name])
    assert {block.language for block in found} <= {"console", "sh", "python", "yaml", "text"}
    assert sum(block.language == "python" for block in found) == sum(key.startswith(f"{name} ") for key in PROGRAMS)
    shown_only = [block.body for block in found if block.language in ("yaml", "text")]
    assert not re.search(r"(?m)^ *(\$ |coinscale [a-z])", "".join(shown_only))
    assert not re.search(r"(?m)^ *(```|~~~)|^ {4,}(\$ |coinscale )", prose(PAGES[name]))
