"""Devices to test against: in virtual time behind a wire that can misbehave, or in a process of their own."""

import json
import math
import subprocess
import sys
from collections import deque
from contextlib import contextmanager

from controller.config.scale_settings import ScaleSettings
from controller.emulator.virtual_port import VirtualPort
from controller.scales.serial_link.port import PortError
from controller.scales.serial_scale import line_settings, scale_on
from firmware_protocol.balances.cutting import lines_in
from firmware_protocol.catalogue import PROTOCOLS
from sim.devices.catalogue import virtual_device
from sim.load_cell import CellSpec, LoadCell
from tests.support.command import start

EVERY = list(PROTOCOLS)
LINE_PROTOCOLS = [name for name in EVERY if name != "native"]
POLLED = [name for name in EVERY if PROTOCOLS[name].converse().poll()]
WITH_BANNER = ["native", "mt-sics", "openscale", "lines"]
WITH_SERIAL_NUMBER = ["native", "mt-sics", "sbi", "radwag"]


class Wire(VirtualPort):
    """`incoming` rewrites what the device sends, and `delay_s` holds it back where no flush reaches."""

    def __init__(self, protocol, seed=1, unit=None, cell=None, **settings):
        self.settings = ScaleSettings(protocol=protocol, **settings)
        self.cell = LoadCell(cell or CellSpec(), seed)
        super().__init__(virtual_device(protocol, self.cell, unit=unit), line_settings(self.settings))
        self.incoming = self.outgoing = lambda data: data
        self.delay_s = 0.0
        self.out_until_s = 0.0
        self.sent = []
        self._in_flight = deque()

    def open(self):
        self._check_cable()
        self._in_flight.clear()
        super().open()

    def read(self):
        self._check_cable()
        if data := self.incoming(super().read()):
            self._in_flight.append((self.now_s() + self.delay_s, data))
        arrived = b""
        while self._in_flight and self._in_flight[0][0] <= self.now_s():
            arrived += self._in_flight.popleft()[1]
        return arrived

    def write(self, data):
        self._check_cable()
        self.sent.append(data)
        super().write(self.outgoing(data))

    def scale(self, step_g=math.inf):
        self.open()
        return scale_on(self, self.settings, step_g)

    def unnamed(self):
        """Its settings as `doctor --port` gives them, with the port at the rate that those imply."""
        settings = ScaleSettings(port=self.name)
        self.line = line_settings(settings)
        return settings

    def at_baud(self, baud):
        """The device keeps to this rate, whatever the port is set to."""
        self.incoming = lambda data: misheard(data, baud, self.line.baud)
        self.outgoing = lambda data: misheard(data, self.line.baud, baud)

    def press_print(self):
        self.unread += self.device.press_print(self.now_s())

    def place(self, load_g):
        self.unread += self.device.tick(self.now_s())
        self.cell.place(load_g, self.now_s())

    def restart(self):
        self.unread += self.device.restart(self.now_s())

    def unplug(self, duration_s):
        self.out_until_s = self.now_s() + duration_s

    def say_only(self, line):
        """From now on the device sends `line` in place of each of its own."""
        self.incoming = lambda data: line * len(lines_in(data))

    def grams(self, sample):
        spec = self.cell.spec
        raw = self.settings.protocol == "native"
        return (sample.value - spec.offset_counts) / spec.counts_per_g if raw else sample.value

    def _check_cable(self):
        if self.now_s() < self.out_until_s:
            raise PortError("the cable is out")


def misheard(data, sent_baud, heard_baud):
    """What a UART at one rate makes of 8N1 bytes sent at another."""
    if sent_baud == heard_baud:
        return data
    levels = [bit for byte in data for bit in (0, *(byte >> place & 1 for place in range(8)), 1)]
    bit_length = sent_baud / heard_baud

    def level(at):
        return levels[int(at)] if at < len(levels) else 1

    heard, at = bytearray(), 0
    while at < len(levels):
        if level(at) or level(at + bit_length / 2):
            at = int(at) + 1
            continue
        heard.append(sum(level(at + (place + 1.5) * bit_length) << place for place in range(8)))
        at += 9.5 * bit_length
        while not level(at):
            at = int(at) + 1
    return bytes(heard)


def with_parity(data, framing):
    """7-bit bytes as an 8N1 receiver sees them."""
    top_bit = {"7E1": lambda ones: ones % 2, "7O1": lambda ones: 1 - ones % 2, "7N2": lambda _: 1}[framing]
    return bytes(byte | top_bit(byte.bit_count()) << 7 for byte in data)


class EmulatorProcess:
    def __init__(self, process):
        self.process = process
        self.announcement = json.loads(process.stdout.readline())
        self.port = self.announcement["port"]

    def tell(self, line):
        print(line if isinstance(line, str) else json.dumps(line), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())


@contextmanager
def emulator(folder, *arguments, stdin=subprocess.PIPE):
    with start(["emulate", "--json", *arguments], folder, stdin=stdin, stderr=sys.__stderr__) as process:
        try:
            yield EmulatorProcess(process)
        finally:
            process.terminate()
