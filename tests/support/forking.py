"""A process that imports the command once, and forks a copy of itself for each command that a test starts.

Its argument is the descriptor of a socket. A request on it is JSON, with four descriptors: the command's standard
streams, and a pipe on which it is told the command's process id and then its exit status, a line each.
"""

import atexit
import gc
import importlib
import json
import os
import socket
import sys
from contextlib import suppress
from itertools import product

from controller.cli.main import build_app, main
from controller.jobs.catalogue import JOBS

_LONGEST_REQUEST_BYTES = 2**20
_COMMON_MODULES = ("api", "cli.results", "emulator.console", "scales.serial_scale", "web.server")
_COMMON_PARTS = ("log_consistency", "prompts", "records", "result", "settings", "simulation")


def warm_up():
    build_app()
    for name in _COMMON_MODULES:
        importlib.import_module(f"controller.{name}")
    for job, part in product(JOBS.values(), _COMMON_PARTS):
        job.part(part)
    # A collection would write to every object, and so copy all the memory that the forks share.
    gc.freeze()


def fork_for_each(requests):
    """Returns only in a process that is to be the command. Exits when the tests hang up."""
    while True:
        request, descriptors, *_ = socket.recv_fds(requests, _LONGEST_REQUEST_BYTES, 4)
        reap()
        if not request:
            sys.exit()
        if os.fork() == 0:
            return json.loads(request), descriptors
        close(descriptors)


def reap():
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def fork_and_report(streams, news):
    """Only a parent learns an exit status, so this process stays behind as one. Returns only in its child."""
    if (pid := os.fork()) == 0:
        os.close(news)
        return
    try:
        close(streams)
        os.write(news, b"%d\n" % pid)
        os.write(news, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    finally:
        os._exit(0)


def become_the_command(request, streams):
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    # Python's own objects remember what kind of file each stream was.
    sys.stdin = os.fdopen(0, errors=sys.stdin.errors, closefd=False)
    sys.stdout = os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, closefd=False)
    close(streams)
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    sys.argv[1:] = request["arguments"]
    try:
        main()
    except SystemExit as ending:
        # Once its threads have ended, taking the modules apart would cost as much as the command did.
        sys.stdout.flush()
        atexit.register(os._exit, ending.code or 0)


def close(descriptors):
    for descriptor in descriptors:
        os.close(descriptor)


if __name__ == "__main__":
    warm_up()
    with socket.socket(fileno=int(sys.argv[1])) as requests:
        request, (*streams, news) = fork_for_each(requests)
    fork_and_report(streams, news)
    become_the_command(request, streams)
