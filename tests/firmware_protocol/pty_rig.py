"""The compiled firmware behind a pty, in step with the wall clock, as a USB cable would present it."""

import os
import select
import threading
import time
from contextlib import contextmanager, suppress

_SLICE_S = 0.008
_LONGEST_SLICE_S = 0.05
"""On a busy machine the board slows down, and does not catch up in one burst."""
_BOOTLOADER_S = 0.3


class PtyRig:
    """Opening `port` resets the board, which is then deaf and silent for a moment. A `speed` of 1 is real time."""

    def __init__(self, board, speed=1.0):
        import tty

        self.board = board
        self.now_s = 0.0
        self.meanwhile = lambda now_s: None
        self._speed = speed
        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.port = os.ttyname(slave)
        os.close(slave)
        os.set_blocking(self._master, False)
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join()
        os.close(self._master)

    @contextmanager
    def paused(self):
        """Gives the board, to be touched while it is not running."""
        with self._lock:
            yield self.board

    def _serve(self):
        poller = select.poll()
        poller.register(self._master, select.POLLIN)
        was_open = False
        last_s = time.monotonic()
        while not self._stopping.wait(_SLICE_S):
            is_open = not any(events & select.POLLHUP for _, events in poller.poll(0))
            if is_open and not was_open:
                self._reset()
            was_open = is_open
            elapsed_s = time.monotonic() - last_s
            last_s += elapsed_s
            if is_open:
                self._run(min(elapsed_s * self._speed, _LONGEST_SLICE_S))

    def _reset(self):
        self._stopping.wait(_BOOTLOADER_S)
        self._read()
        with self._lock:
            self.board.restart(self.now_s)

    def _run(self, seconds):
        with self._lock:
            self.meanwhile(self.now_s)
            self.now_s += seconds
            sent = self.board.receive(self._read(), self.now_s)
        with suppress(OSError):  # The host has gone or does not read: the bytes are lost, as on a cable.
            os.write(self._master, sent)

    def _read(self):
        try:
            return os.read(self._master, 4096)
        except OSError:
            return b""
