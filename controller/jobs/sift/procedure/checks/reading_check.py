"""Whether a reading is fine enough to judge by, and what the display counts in."""

import math
from functools import lru_cache

from controller.base.messages import Message, Remedy
from controller.base.units import Unit
from controller.jobs.sift.procedure.preparation import too_coarse
from controller.jobs.sift.procedure.state.evidence import Evidence
from controller.jobs.sift.procedure.state.round_figures import exactly_alike
from controller.measuring.meter import Meter
from controller.model.reading import Reading

_COARSEST_SUPPOSED_TOLERANCES = 0.5
_DIGITS_SUPPOSED = (1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.025, 0.02, 0.01)


class ReadingCheck:
    """The meter needs several readings to prove that a display is coarse. Meanwhile sums would fail by its rounding.

    So a display that gives single readings is taken to count in the coarsest digit that fits all of them so far.
    """

    def __init__(self, evidence: Evidence, meter: Meter) -> None:
        self._evidence, self._meter = evidence, meter
        self._ruled_out_g: set[float] = set()

    def digit_g(self, gross_g: float) -> float:
        is_proved = not exactly_alike(self._evidence.learning)
        known_g = self._meter.digit_g(gross_g) if is_proved else self._meter.instrument.resolution_g
        return max([known_g, *(digit_g for digit_g in self._supposed_g() if _is_multiple(gross_g, digit_g))])

    def see(self, reading: Reading) -> None:
        if (gross_g := reading.gross_g) is not None:
            self._ruled_out_g.update(each for each in self._supposed_g() if not _is_multiple(gross_g, each))

    def judge(self, reading: Reading) -> Reading:
        setup, gross_g = self._evidence.setup, reading.gross_g or 0.0
        digit_g = self.digit_g(gross_g)
        if not setup.device.streams and not setup.device.ideal:
            reading = reading._replace(sigma_g=math.sqrt(self._variance_with(reading, digit_g)))
        # A heavy load is uncertain in proportion to its mass, which is for its margins to allow for.
        # Bins only set items against each other, and an error of the gain moves them all alike.
        item_g = 0.0 if setup.job.limits.bin_g else setup.job.nominal_g
        heavier_g = math.sqrt(max(0.0, (reading.mass_g or 0.0) ** 2 - item_g**2))
        variance = (reading.sigma_g or 0.0) ** 2 - (setup.instrument.gain_uncertainty * heavier_g) ** 2
        error_g = setup.guard_g(variance, digit_g)
        if error_g < setup.widest_error_g:
            return reading
        return reading._replace(verdict="noisy", cause=self._too_coarse(error_g, digit_g))

    def _too_coarse(self, error_g: float, digit_g: float) -> Message:
        setup = self._evidence.setup
        remedies = [Remedy("keep hands and draughts off the pan")] if setup.device.streams else []
        remedies.append(Remedy("use a finer scale", needs_new_job=True))
        seen = too_coarse(setup, error_g)
        if digit_g > setup.instrument.resolution_g and digit_g >= error_g:
            seen = f"the display counts in {setup.unit.show(digit_g)}, so {seen}"
        return Message("too-coarse", seen, *remedies, error_g=error_g)

    def _variance_with(self, reading: Reading, digit_g: float) -> float:
        """In place of the rounding that the meter allowed for."""
        meter = self._meter
        allowed = (meter.digit_g(reading.gross_g or 0.0) ** 2 + meter.digit_g(reading.zero_g or 0.0) ** 2) / 12
        return max(0.0, (reading.sigma_g or 0.0) ** 2 - allowed) + digit_g**2 / 6

    def _supposed_g(self) -> list[float]:
        setup = self._evidence.setup
        if setup.device.streams or setup.device.ideal or setup.device.unit != "g":
            return []
        digits_g = _digits_up_to_g(_COARSEST_SUPPOSED_TOLERANCES * setup.instrument.step_size_g, setup.unit)
        return [digit_g for digit_g in digits_g if digit_g not in self._ruled_out_g]


@lru_cache(maxsize=8)
def _digits_up_to_g(coarsest_g: float, unit: Unit) -> list[float]:
    coarsest = unit.of(coarsest_g)
    decade = 10.0 ** math.ceil(math.log10(coarsest))
    return [float(f"{share * decade:.2g}") * unit.grams for share in _DIGITS_SUPPOSED if share * decade <= coarsest]


def _is_multiple(value: float, of: float) -> bool:
    return abs(math.remainder(value, of)) <= 1e-6 * of
