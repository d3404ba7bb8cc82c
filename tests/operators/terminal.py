"""The command on a pseudo-terminal, and the screen that a person would see."""

import os
import select
import struct
import subprocess
import sys
import time
from pathlib import Path
from typing import Self

import pyte
import pytest

from tests.support.command import COMMAND, start

fcntl, pty, termios = (pytest.importorskip(name, reason="Windows has no ptys") for name in ("fcntl", "pty", "termios"))

PROMPT = "Press Enter when the pan is ready."
_PATIENCE_S = 60
# Done by the child itself, since preexec_fn is unsafe in a process with threads.
_ADOPT_TERMINAL = (
    "import fcntl, os, signal, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "[signal.signal(number, signal.SIG_DFL) for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGHUP)]; "
    "os.execv(sys.argv[1], sys.argv[1:])"
)


class Terminal:
    def __init__(
        self, folder: Path, arguments: str, columns: int = 80, rows: int = 24, stdout: int | None = None, **env: str
    ) -> None:
        self.screen = pyte.Screen(columns, rows)
        self.written = b""
        self._stream = pyte.ByteStream(self.screen)
        self._master, self._slave = pty.openpty()
        self.resize(columns, rows)
        self._mode_as_found = termios.tcgetattr(self._slave)
        self.process = subprocess.Popen(
            [sys.executable, "-S", "-c", _ADOPT_TERMINAL, *COMMAND, *arguments.split()],
            cwd=folder,
            stdin=self._slave,
            stdout=self._slave if stdout is None else stdout,
            stderr=self._slave,
            env=os.environ | {"TERM": "xterm-256color", "NO_COLOR": ""} | env,
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._master)
        os.close(self._slave)

    @property
    def text(self) -> str:
        return "\n".join(line.rstrip() for line in self.screen.display)

    @property
    def restored(self) -> bool:
        left_its_screen = self.written.count(b"\x1b[?1049h") == self.written.count(b"\x1b[?1049l")
        same_mode = termios.tcgetattr(self._slave) == self._mode_as_found
        return left_its_screen and same_mode and not self.screen.cursor.hidden

    def resize(self, columns: int, rows: int) -> None:
        self.screen.resize(rows, columns)
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, keys: str | bytes) -> None:
        os.write(self._master, keys.encode() if isinstance(keys, str) else keys)

    def wait_for(self, *texts: str) -> str:
        """The screen, once it shows all of these."""
        deadline_s = time.monotonic() + _PATIENCE_S
        while True:
            while self._take_output(0.02):
                pass
            shown = self.text
            if all(text in shown for text in texts):
                return shown
            if time.monotonic() > deadline_s or (self.process.poll() is not None and not self._take_output(0)):
                raise AssertionError(f"no {texts} on the screen:\n{shown}")
            self._take_output(0.5)

    def confirm(self, *texts: str) -> None:
        self.wait_for(*texts, PROMPT)
        self.send("\r")

    def finish(self) -> int:
        deadline_s = time.monotonic() + _PATIENCE_S
        while self.process.poll() is None and time.monotonic() < deadline_s:
            self._take_output(0.05)
        while self._take_output(0.05):
            pass
        return self.process.wait(0)

    def _take_output(self, timeout_s: float) -> bool:
        if not select.select([self._master], [], [], timeout_s)[0]:
            return False
        data = os.read(self._master, 65_536)
        self.written += data
        self._stream.feed(data)
        return True


class Emulated:
    """`coinscale emulate` in its own process. Its calibration is saved where a run in `folder` finds it."""

    def __init__(self, folder: Path, arguments: str) -> None:
        self._process = start(["emulate", "--write-calibration", "calibration.yaml", *arguments.split()], folder)
        self.port = self._next_line()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()

    def obey(self, line: str) -> None:
        print(line, file=self._process.stdin, flush=True)
        answer = self._next_line()
        assert '"ok": true' in answer, answer

    def _next_line(self) -> str:
        assert self._process.stdout
        return str(self._process.stdout.readline().strip())
