"""The command in its own process.

Most of a short command's time goes on imports. So on Linux it is forked from a process that has made them, and has its
own process id, pipes, signals and exit status all the same. The manual's examples start it afresh, as a user does.
"""

import atexit
import json
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, PIPE

COMMAND = (sys.executable, "-m", "controller")
_ROOT = Path(__file__).parents[2]
_ONE_AT_A_TIME = threading.Lock()


def start(arguments, cwd, stdin=PIPE, stdout=PIPE, stderr=PIPE, **popen_options):
    """A stream is PIPE, which carries text, or DEVNULL, or a file. With further options it is always started afresh."""
    arguments = [str(argument) for argument in arguments]
    if sys.platform == "linux" and not popen_options:
        return Forked(arguments, cwd, stdin, stdout, stderr)
    streams = {"stdin": stdin, "stdout": stdout, "stderr": stderr}
    return subprocess.Popen([*COMMAND, *arguments], cwd=cwd, text=True, **streams, **popen_options)


def run(arguments, cwd, stdin="", timeout_s=120):
    with start(arguments, cwd) as process, killed_after(timeout_s, process):
        stdout, stderr = process.communicate(stdin)
    return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)


@contextmanager
def killed_after(timeout_s, process):
    """Or at the end of the block, if it still runs then."""
    watchdog = threading.Timer(timeout_s, process.kill)
    watchdog.start()
    try:
        yield
    finally:
        watchdog.cancel()
        process.kill()


class Forked:
    """As much of subprocess.Popen as the tests use."""

    def __init__(self, arguments, cwd, stdin, stdout, stderr):
        request = {"arguments": arguments, "folder": os.path.abspath(cwd), "environment": dict(os.environ)}
        with ExitStack() as sent:
            self.stdin, its_stdin = _ends(stdin, "w", sent)
            self.stdout, its_stdout = _ends(stdout, "r", sent)
            self.stderr, its_stderr = _ends(stderr, "r", sent)
            self._news, its_news = _ends(PIPE, "rb", sent)
            with _ONE_AT_A_TIME:
                descriptors = [its_stdin, its_stdout, its_stderr, its_news]
                socket.send_fds(_requests(), [json.dumps(request).encode()], descriptors)
        self.pid = int(self._news.readline())
        self.returncode = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for stream in filter(None, (self.stdin, self.stdout, self.stderr)):
            with suppress(BrokenPipeError):
                stream.close()
        self.wait()

    def communicate(self, text=""):
        with ThreadPoolExecutor() as pool:
            outputs = [pool.submit(stream.read) for stream in (self.stdout, self.stderr)]
            with suppress(BrokenPipeError), self.stdin:
                self.stdin.write(text)
        self.wait()
        return tuple(output.result() for output in outputs)

    def wait(self):
        if self.returncode is None:
            self.returncode = int(self._news.readline())
            self._news.close()
        return self.returncode

    def send_signal(self, number):
        # Once there is news of its end, its process id may be another's.
        if self.returncode is None and not select.select([self._news], [], [], 0)[0]:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _ends(stream, mode, sent):
    """Our end of the stream as a file, if we have one, and the command's as a descriptor. `sent` closes a new one."""
    if stream == DEVNULL:
        ours, its = None, os.open(os.devnull, os.O_RDWR)
    elif stream == PIPE:
        reading, writing = os.pipe()
        own, its = (writing, reading) if mode == "w" else (reading, writing)
        ours = os.fdopen(own, mode, buffering=0 if mode == "rb" else -1)
    else:
        return None, stream.fileno()
    sent.callback(os.close, its)
    return ours, its


@cache
def _requests():
    """The socket of the forking process, which ends when that is closed."""
    ours, its = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with its:
        command = [sys.executable, "-m", "tests.support.forking", str(its.fileno())]
        forking = subprocess.Popen(command, cwd=_ROOT, stdin=DEVNULL, pass_fds=[its.fileno()])
    atexit.register(forking.wait)
    atexit.register(ours.close)
    return ours
