"""The emulator's person at a balance with a print key, in virtual time."""

import itertools

import pytest

from controller.emulator.batches import LooseItems
from controller.emulator.sorting import SortingBench
from sim.devices.catalogue import virtual_device
from sim.jar import Jar
from sim.load_cell import CellSpec, LoadCell


@pytest.mark.parametrize("seed", range(5))
def test_print_is_pressed_only_when_the_display_shows_the_new_item(seed):
    cell = LoadCell(CellSpec(), seed)
    balance = virtual_device("kern", cell)
    bench = SortingBench(LooseItems(Jar([7.5, 7.5], seed), rejects=()), cell, "steady", seed)
    clock_s = itertools.count(0.0, 0.01)

    def printed_g(*instructions):
        for instruction in instructions:
            bench.read({"event": "instruction", **instruction}, next(clock_s))
        for now_s in itertools.islice(clock_s, 1000):
            bench.work(now_s)
            line = balance.press_print(now_s) if bench.presses_print(now_s) else balance.tick(now_s)
            if line:
                return float(line.split()[-2])
        return None

    assert printed_g({"do": "drop"}) == pytest.approx(7.5, abs=0.05)
    assert printed_g({"do": "tip", "to": "good"}, {"do": "drop"}) == pytest.approx(7.5, abs=0.05)
