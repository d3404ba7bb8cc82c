"""A load cell read by an HX711, as a function of time. Times are the caller's, and must not go back."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from sim.cell_faults import CellFault
from sim.display_faults import DisplayFault
from sim.faults import Job
from sim.scale_faults import cell_faults, display_faults

MAX_COUNTS = 2**23 - 1
MIN_COUNTS = -(2**23)
COUNTS_PER_MV_PER_V = 2_147_484
"""At gain 128 with the bridge fed from the chip's own supply, whatever that voltage."""

_CREEP_TIME_S = 600.0
_CREEP_RATED_S = 1800.0
_RATED_SHARE_OF_CREEP = -math.expm1(-_CREEP_RATED_S / _CREEP_TIME_S)
_WANDER_TIME_S = 2.0
_SLOWEST_RING_HZ = 3.0
_RING_RANGE_HZ = 9.0
_TREMBLE = 0.1
_SETTLED_COUNTS = 50.0
"""Ringing counts as settled once it is down to the noise of a healthy rig."""


@dataclass(frozen=True, slots=True)
class CellSpec:
    """The defaults are the reference rig."""

    capacity_g: float = 500.0
    sensitivity_mv_per_v: float = 1.0
    sample_rate_hz: float = 10.0
    noise_counts: float = 50.0
    wander_counts: float = 25.0
    settling_s: float = 0.5
    gain_error: float = 0.0001
    drift_g_per_s: float = 0.00005
    creep: float = 0.0005
    offset_counts: float = 84_200.0

    @property
    def counts_per_g(self) -> float:
        return COUNTS_PER_MV_PER_V * self.sensitivity_mv_per_v / self.capacity_g


class Knock(NamedTuple):
    """What an item adds to the ringing when it is dropped, and not laid down. Forces are shares of its weight."""

    impact: float = 0.0
    """The swing that its speed causes."""
    second_mode: float = 0.0
    """The swing of the pan on the cell, which is quicker than that of the cell itself."""
    second_mode_hz: float = 0.0


_NO_KNOCK = Knock()


class LoadCell:
    def __init__(self, spec: CellSpec, seed: int) -> None:
        self.spec = spec
        self.load_g = 0.0
        self.gain_error = spec.gain_error
        self._random = np.random.default_rng([seed, 711])
        self._normals = chain.from_iterable(self._blocks_of_normals())
        self._counts_per_g = spec.counts_per_g
        self._now_s: float | None = None
        self._zero_g = 0.0
        self._creep_g = 0.0
        self._wander_counts = spec.wander_counts * next(self._normals)
        self._placed_s = 0.0
        self._settled_s = -math.inf
        self._ring_g = 0.0
        self._ring_rad_per_s = 0.0
        self._ring_decay_per_s = 0.0
        self._knock = _NO_KNOCK
        self._hand_g = 0.0
        self._hand_until_s = -math.inf
        self._tremble = _TREMBLE
        self._spike_share = 0.0
        self._spikes_until_s = -math.inf
        self._stuck_counts = 0
        self._stuck_until_s = -math.inf
        self._cell_faults: list[CellFault] = []
        self._display_faults: list[DisplayFault] = []

    def set_faults(self, kinds: Collection[str], job: Job) -> None:
        """From here on the scale has those of these faults that are in SCALE_FAULTS, and no other lasting one."""
        self._cell_faults = cell_faults(kinds, job, self.spec.capacity_g)
        self._display_faults = display_faults(kinds, job, self.spec.capacity_g)
        for fault in self._cell_faults if self.load_g else ():
            fault.placed(self.load_g, self.load_g, self._placed_s)

    def place(self, load_g: float, now_s: float, handled_g: float = 0.0, knock: Knock = _NO_KNOCK) -> None:
        """Change the load. Swapping `handled_g` of coins shakes the pan even if the load stays the same."""
        self._advance(now_s)
        if self._display_faults:
            # The firmware has watched the old load until now, whether or not anybody asked for a conversion.
            self._shown_g(self._force_g(now_s), now_s)
        for fault in self._cell_faults:
            fault.placed(load_g, handled_g, now_s)
        change_g = load_g - self.load_g
        self._ring_g = -math.copysign(max(abs(change_g), handled_g), change_g) if self.spec.settling_s else 0.0
        self.load_g = load_g
        self._knock = knock
        self._placed_s = now_s
        self._settled_s = now_s + self.spec.settling_s
        self._ring_rad_per_s = 2 * math.pi * (_SLOWEST_RING_HZ + _RING_RANGE_HZ * self._random.random())
        if self._ring_g:
            ring_counts = abs(self._ring_g * self._counts_per_g)
            self._ring_decay_per_s = math.log(max(ring_counts / _SETTLED_COUNTS, math.e)) / self.spec.settling_s

    def press(self, force_g: float, until_s: float, tremble: float = _TREMBLE) -> None:
        """A hand rests on the pan, and trembles by this share of its force."""
        self._hand_g, self._hand_until_s, self._tremble = force_g, until_s, tremble

    def slip_bits(self, share: float, until_s: float) -> None:
        """This share of the conversions is read wrongly."""
        self._spike_share, self._spikes_until_s = share, until_s

    def stick(self, counts: int, until_s: float) -> None:
        """Every conversion gives `counts`: a rail for saturation, -1 for a broken wire."""
        self._stuck_counts, self._stuck_until_s = counts, until_s

    def shift_zero(self, shift_g: float) -> None:
        self._zero_g += shift_g

    def counts(self, now_s: float) -> int:
        """One 24-bit conversion.

        The display's faults come before the noise. Counts that stood still would give them away as a stuck sensor.
        """
        return self._convert(now_s, through_display=True)

    def grams(self, now_s: float) -> float:
        """One conversion as a device with a factory calibration shows it. A value that it holds stands quite still."""
        counts = self._convert(now_s, through_display=False)
        return self._shown_g((counts - self.spec.offset_counts) / self._counts_per_g, now_s)

    def _convert(self, now_s: float, through_display: bool) -> int:
        self._advance(now_s)
        if now_s < self._stuck_until_s:
            return self._stuck_counts
        force_g = self._force_g(now_s)
        if through_display and self._display_faults:
            force_g = self._shown_g(force_g, now_s)
        noise_counts = self._wander_counts + self.spec.noise_counts * next(self._normals)
        counts = round(self.spec.offset_counts + force_g * self._counts_per_g + noise_counts)
        if not MIN_COUNTS <= counts <= MAX_COUNTS:
            counts = MAX_COUNTS if counts > 0 else MIN_COUNTS
        if now_s < self._spikes_until_s and self._random.random() < self._spike_share:
            return self._slipped(counts)
        return counts

    def _force_g(self, now_s: float) -> float:
        force_g = self.load_g + self._creep_g
        if self._ring_g:
            age_s = now_s - self._placed_s if now_s > self._placed_s else 0.0
            force_g += self._ring_g * math.exp(-age_s * self._ring_decay_per_s) * self._swing(age_s)
        if now_s < self._hand_until_s:
            force_g += self._hand_g * (1 + self._tremble * next(self._normals))
        for fault in self._cell_faults:
            force_g += fault.error_g(self.load_g, now_s)
        return force_g * (1 + self.gain_error) + self._zero_g

    def _swing(self, age_s: float) -> float:
        angle, knock = age_s * self._ring_rad_per_s, self._knock
        if knock is _NO_KNOCK:
            return math.cos(angle)
        second_mode = knock.second_mode * math.sin(age_s * 2 * math.pi * knock.second_mode_hz)
        return math.cos(angle) - knock.impact * math.sin(angle) - second_mode

    def _shown_g(self, mass_g: float, now_s: float) -> float:
        steady = now_s >= self._settled_s and now_s >= self._hand_until_s
        for fault in self._display_faults:
            mass_g = fault.shown_g(mass_g, steady)
        return mass_g

    def _advance(self, now_s: float) -> None:
        elapsed_s = 0.0 if self._now_s is None else now_s - self._now_s
        if elapsed_s < 0:
            return
        spec = self.spec
        self._now_s = now_s
        self._zero_g += spec.drift_g_per_s * elapsed_s
        final_creep_g = self.load_g * spec.creep / _RATED_SHARE_OF_CREEP
        self._creep_g += (final_creep_g - self._creep_g) * -math.expm1(-elapsed_s / _CREEP_TIME_S)
        memory = math.exp(-elapsed_s / _WANDER_TIME_S)
        fresh_counts = spec.wander_counts * math.sqrt(1 - memory * memory) * next(self._normals)
        self._wander_counts = memory * self._wander_counts + fresh_counts

    def _slipped(self, counts: int) -> int:
        """If the chip powers down in mid-read, its low bits all read as 1. Interference flips a single bit."""
        bit = int(self._random.integers(8, 25))
        word = counts | ((1 << bit) - 1) if self._random.random() < 0.7 else counts ^ (1 << (bit - 1))
        return ((word & 0xFFFFFF) ^ 0x800000) - 0x800000

    def _blocks_of_normals(self) -> Iterator[list[float]]:
        while True:
            yield self._random.standard_normal(256).tolist()
