"""Each guard of the sift, with a scenario that goes well with it and wrong without it.

A scenario is a function of a seed that says whether all went well. The guard must hold for every seed up to the first
at which its absence shows.
"""

import inspect
import math

import pytest

from benchmarks.sift_misses import faulty_trial
from controller.jobs.sift.procedure.checks import guards
from controller.runlog import writer
from sim.jar import Slips
from tests.support.jars import euros
from tests.support.sifting import Typist, UntypedScale, typed_settings

LIMITS = {"nominal_g": 7.5, "tolerance_g": 0.5, "direction": "light"}
LIGHT = typed_settings(**LIMITS)
ONE_AT_A_TIME = typed_settings({"max_on_pan": 1}, **LIMITS)
MOST_SEEDS = 40


def sifted(masses_g, seed, settings=LIGHT, typed=False, **hands):
    person = Typist(masses_g, seed, **hands)
    person.sift(settings, None if typed else UntypedScale())
    return person


def once(when, shown):
    """A response that is wrong at the first load of which `when` is true."""

    def response(mass_g, hands):
        if hasattr(hands, "slipped_at") or not when(hands.loads[-1].task, mass_g):
            return mass_g
        hands.slipped_at = len(hands.loads)
        return shown(mass_g)

    return response


def is_asked_again_at_once(person):
    asked = person.loads[person.slipped_at]
    return person.is_right and (asked.task.moves, asked.count_pan) == ([], False)


def a_pile_is_typed_too_heavy(seed):
    slip = once(lambda task, _: task.role == "draw" and task.on_pan > 3, lambda mass_g: mass_g + 0.9)
    return is_asked_again_at_once(sifted(euros(60, [], seed), seed, typed=True, response=slip))


def a_good_item_is_typed_as_a_reject(seed):
    slip = once(lambda task, mass_g: len(task.rejects) >= 10 and mass_g > 7.3, lambda mass_g: mass_g - 2)
    return sifted(euros(40, [6.79, 6.8, 6.81] * 7, seed), seed, ONE_AT_A_TIME, typed=True, response=slip).is_right


def a_good_part_is_typed_as_a_light_one(seed):
    def leaves_a_reject_in_the_cup(task, mass_g):
        return task.role == "split" and 7.3 < mass_g < 8

    slip = once(leaves_a_reject_in_the_cup, lambda mass_g: mass_g - 0.4)
    return sifted(euros(80, [6.95] * 6, seed), seed, typed=True, response=slip).is_right


def the_last_zero_is_mistyped(seed):
    slip = once(lambda task, _: task.role == "zero" and task.done == 30, lambda _: 0.2)
    person = sifted(euros(30, [], seed), seed, typed=True, response=slip)
    return person.is_right and "zero-moved" not in person.findings


def a_typed_figure_hides_a_reject(seed):
    def holds_one_reject(task, mass_g):
        is_late_pile = task.role == "draw" and task.on_pan > 1 and len(task.rejects) > 5
        return is_late_pile and -0.9 < mass_g - 7.521 * task.on_pan < -0.5

    slip = once(holds_one_reject, lambda mass_g: mass_g + 0.7)
    return sifted(euros(100, [6.821] * 12, seed), seed, typed=True, response=slip).is_right


def the_scale_reads_piles_a_little_high(seed):
    masses_g = euros(100, [6.96] * 6, seed, spread_g=0.01)
    return not sifted(masses_g, seed, response=lambda mass_g, _: mass_g + 0.08 * (mass_g > 10)).is_wrong


def an_offset_makes_every_item_a_reject(seed):
    return not sifted(euros(100, [], seed), seed, response=lambda mass_g, _: max(0, mass_g - 0.65)).is_wrong


def an_offset_lifts_rejects_over_their_limit(seed):
    masses_g = euros(40, [6.9] * 3, seed, 7.35, 0.12)
    return not sifted(masses_g, seed, response=lambda mass_g, _: mass_g + 0.3 * (mass_g > 0)).is_wrong


def the_display_snaps_to_tens(seed):
    def snapped(mass_g, _):
        return 10 * round(mass_g / 10) if abs(math.remainder(mass_g, 10)) < 0.65 else mass_g

    return not sifted(euros(100, [6.95] * 2, seed, 7.5, 0.03), seed, response=snapped).is_wrong


def the_display_begins_to_hold_its_value(seed):
    def held(mass_g, hands):
        if hands.readings < 25 or abs(mass_g - hands.held_g) > 0.8:
            hands.held_g = mass_g
        return hands.held_g

    settings = typed_settings({"max_on_pan": 30}, **LIMITS)
    return not sifted(euros(90, [6.9] * 5, seed, 7.521, 0.075), seed, settings, response=held).is_wrong


def a_heavy_sum_lingers_in_the_next_pile(seed):
    def lingering(mass_g, hands):
        roles = [load.task.role for load in hands.loads[-2:]]
        holds_a_reject = mass_g - 7.521 * hands.loads[-1].items < -0.5
        return mass_g + 0.7 * (roles == ["sum", "draw"] and holds_a_reject)

    settings = typed_settings({"max_on_pan": 30}, **LIMITS)
    return not sifted(euros(60, [6.821] * 3, seed), seed, settings, response=lingering).is_wrong


def the_display_stays_coarse_after_a_heavy_load(seed):
    return not faulty_trial("coarse-range", 90 + seed).wrong


def the_display_snaps_every_good_item_onto_its_limit(seed):
    return not faulty_trial("snap", 100 + seed).wrong


def hands_miscount_among_empty_packs(seed):
    masses_g = [0.0, *euros(100, [0.0] * 10, seed)]
    return not sifted(masses_g, seed, slips=Slips(miscount=0.05), stirred=False).is_wrong


def zero_is_off_for_a_while(shift_g, rejects_g):
    def scenario(seed):
        def shifted(mass_g, hands):
            return mass_g + shift_g * (25 < hands.readings < 45)

        masses_g = [*euros(30, [], seed), *rejects_g, *euros(30, [], seed + 1)]
        return sifted(masses_g, seed, ONE_AT_A_TIME, response=shifted, stirred=False).is_right

    return scenario


def the_zero_drifts(seed):
    # The heavy item brings on the first zero that can show the drift.
    masses_g = [*euros(15, [], seed), 8.3, *euros(70, [], seed + 1)]
    drifting = {"response": lambda mass_g, hands: mass_g + 0.004 * hands.readings, "stirred": False}
    return sifted(masses_g, seed, ONE_AT_A_TIME, **drifting).is_right


class StoppedAtATwin(Typist):
    """Stops when a pile has gone to the sum cup, and the next one on the pan weighs just the same."""

    stopped = False

    def load(self, load):
        if self.stopped or not load.task.moves or load.task.moves[0] != ("pan", "cup D", None):
            return super().load(load)
        self.stopped, pile = True, list(self.jar.places["pan"])
        self.jar.load([("pan", "cup D", None), ("batch", "pan", len(pile))])
        twins = zip(self.jar.places["pan"], pile, strict=True)
        self.jar.places["pan"] = [new._replace(mass_g=old.mass_g) for new, old in twins]
        raise KeyboardInterrupt


def a_resume_meets_a_twin(seed, log):
    person = StoppedAtATwin(euros(60, [], seed), seed)
    person.sift(LIGHT, log=log)
    person.resume(log)
    return person.stopped and person.is_right and "mix-up" not in person.findings


SCENARIOS = {
    "typed_mass_is_out_of_line": a_pile_is_typed_too_heavy,
    "typed_reject_is_unlike_the_others": a_good_item_is_typed_as_a_reject,
    "typed_part_passes_but_is_odd": a_good_part_is_typed_as_a_light_one,
    "typed_zero_is_out_of_line": the_last_zero_is_mistyped,
    "close_call_in_cup": the_scale_reads_piles_a_little_high,
    "offset_may_make_rejects": an_offset_makes_every_item_a_reject,
    "round_figures_are_frequent": the_display_snaps_to_tens,
    "rounding_may_have_placed_an_item": the_display_stays_coarse_after_a_heavy_load,
    "scale_is_unproved": an_offset_lifts_rejects_over_their_limit,
    "reads_a_round_figure": the_display_snaps_to_tens,
    "may_be_a_held_reading": the_display_begins_to_hold_its_value,
    "heavy_load_may_linger": a_heavy_sum_lingers_in_the_next_pile,
    "may_be_mistyped": a_typed_figure_hides_a_reject,
    "round_sum_proves_nothing": the_display_snaps_to_tens,
    "empty_pack_may_hide_miscount": hands_miscount_among_empty_packs,
    "correction_is_unconfirmed": hands_miscount_among_empty_packs,
    "streak_of_uncleared_piles": zero_is_off_for_a_while(-0.7, []),
    "zero_is_drifting": the_zero_drifts,
    "item_is_odd": zero_is_off_for_a_while(0.4, [6.9]),
    "rejects_read_alike": the_display_snaps_every_good_item_onto_its_limit,
    "pan_may_hold_a_twin": a_resume_meets_a_twin,
}


def test_every_guard_has_its_scenario():
    functions = inspect.getmembers(guards, inspect.isfunction)
    assert {name for name, each in functions if each.__module__ == guards.__name__ and name[0] != "_"} == set(SCENARIOS)


@pytest.mark.parametrize("guard", SCENARIOS)
def test_without_this_guard_its_scenario_goes_wrong(guard, monkeypatch, tmp_path):
    monkeypatch.setattr(writer, "sync", lambda descriptor: None)

    def goes_well(seed, name):
        needs_log = "log" in inspect.signature(SCENARIOS[guard]).parameters
        return SCENARIOS[guard](seed, *[tmp_path / f"{name}{seed}.jsonl"] * needs_log)

    for seed in range(MOST_SEEDS):
        assert goes_well(seed, "with"), f"seed {seed} goes wrong even with the guard"
        with monkeypatch.context() as switched:
            switched.setattr(guards, guard, lambda *_: False)
            if not goes_well(seed, "without"):
                return
    pytest.fail("the scenario goes well without the guard")
