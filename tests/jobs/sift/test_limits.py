"""Sifts by classes, bins, a lone limit or a learned nominal mass, and of batches that are not as described."""

import random

import pytest

from benchmarks.sift_slips import cents_g
from benchmarks.sift_trials import normal_g
from controller import api
from controller.base.messages import Message
from controller.model.operator import Reply
from controller.runlog import writer
from tests.runlog.logs import forge, records_of
from tests.support.jars import euros
from tests.support.sifting import CENT_CLASSES, Typist, typed_settings

CENTS = typed_settings(classes=CENT_CLASSES)
LIGHT = typed_settings(nominal_g=7.5, tolerance_g=0.5, direction="light")
LEARN = typed_settings(nominal="learn", tolerance="6%", direction="light")


@pytest.fixture(autouse=True)
def _no_syncing(monkeypatch):
    monkeypatch.setattr(writer, "sync", lambda descriptor: None)


def sifted(masses_g, settings, log=None, **hands):
    person = Typist(masses_g, **hands)
    person.sift(settings, log=log)
    person.assert_right()
    return person


def test_300_cents_part_into_two_classes_in_either_order():
    swapped = typed_settings(classes=dict(reversed(CENT_CLASSES.items())))
    first, second = (sifted(cents_g(60, 240, 1), settings).outcome for settings in (CENTS, swapped))
    assert (first.classes, first.pooled, first.rejects) == ({"zinc": 240, "copper": 60}, "zinc", [])
    assert first.loads == second.loads <= 250


def test_another_class_is_pooled_once_it_proves_commoner(tmp_path):
    person = sifted(cents_g(15, 0, 1) + cents_g(5, 150, 2), CENTS, tmp_path / "log", stirred=False)
    assert [each.step.aim.place for each in person.weighings if each.step.aim and each.step.aim.place] == [
        "copper",
        "zinc",
    ]
    assert person.outcome.loads < 120
    assert api.replay(tmp_path / "log").classes == {"zinc": 150, "copper": 20}


def test_numbered_items_are_listed_by_class():
    masses_g = cents_g(6, 34, 1)
    outcome = sifted(masses_g, typed_settings(classes=CENT_CLASSES, loose=False, count=40)).outcome
    assert list(outcome.numbers["copper"]) == [number for number, mass_g in enumerate(masses_g, 1) if mass_g > 2.8]


def test_a_copper_that_is_tipped_in_with_the_zinc_is_missed_at_the_last_check():
    class Careless(Typist):
        tips = 0

        def load(self, load):
            if ("pan", "copper", None) in load.task.moves and load.task.role == "draw" and load.task.done > 30:
                self.tips += 1
                self.jar.load([("pan", "zinc", None)] * (self.tips == 1))
            return super().load(load)

    person = Careless(cents_g(12, 70, 1))
    person.sift(CENTS)
    person.assert_right()
    assert "mix-up" in person.findings


def test_a_log_that_puts_an_item_in_another_class_is_refused(tmp_path):
    log = tmp_path / "log"
    sifted(cents_g(5, 15, 1), CENTS, log)
    records = records_of(log)
    records[0]["procedure"] = 99
    ruling = next(each for record in records for each in record.get("rulings", ()) if each["to"] == "copper")
    ruling["to"] = "zinc"
    forge(log, records)
    with pytest.raises(api.ContradictionError, match="belongs elsewhere"):
        api.replay(log)


def test_bins_are_listed_from_light_to_heavy_and_need_no_cups():
    person = sifted(normal_g(random.Random(1), 40, 9.27, 0.06), typed_settings(bins="0.05 g"))
    assert list(person.outcome.classes) == sorted(person.outcome.classes)
    assert (sum(person.outcome.classes.values()), person.cups) == (40, set())


def test_with_a_minimum_alone_piles_are_used_and_a_heavy_item_is_good():
    outcome = sifted(euros(150, [6.8, 6.99, 7.0, 8.1], seed=2), typed_settings(min="7 g")).outcome
    assert sorted(reject.mass_g for reject in outcome.rejects) == [6.8, 6.99]
    assert len(outcome.items) < outcome.count


@pytest.mark.parametrize(("guard", "place"), [(False, "good"), (True, "rejects")])
def test_an_item_on_the_limit_is_too_close_to_call_and_a_guard_rejects_it(guard, place):
    outcome = sifted([50.2, 48.0, 50.3, 47.9], typed_settings(min="48 g", max="52.5 g", guard=guard)).outcome
    assert [(item.mass_g, item.place) for item in outcome.too_close] == [(48.0, place)]


@pytest.mark.parametrize("first_g", [[], [6.8], [6.8] * 25], ids=["good", "a fake", "a roll of fakes"])
def test_a_nominal_mass_is_learned_whatever_comes_first(first_g, tmp_path):
    outcome = sifted([*first_g, *euros(80)], LEARN, tmp_path / "log", stirred=False).outcome
    assert outcome.limits.nominal_g == pytest.approx(7.521, abs=0.04)
    assert len(outcome.rejects) == len(first_g)
    assert api.replay(tmp_path / "log").limits == outcome.limits


def test_a_roll_of_fakes_on_top_has_it_ask_once_and_go_on():
    person = sifted([6.8] * 25 + euros(100), LIGHT, stirred=False)
    (asked,) = [load for load in person.loads if load.task.question]
    assert asked.advice == asked.task.question
    assert "all of the first 12 items are rejects. They weigh about 6.8 g" in asked.advice


def test_stopping_at_the_question_leaves_a_sift_that_can_go_on(tmp_path):
    class Doubtful(Typist):
        def load(self, load):
            return Reply.STOP if load.task.question else super().load(load)

    person = Doubtful(euros(30, mean_g=5.67))
    assert person.sift(typed_settings(nominal_g=7.5, tolerance_g=0.5, count=30), log=tmp_path / "log").count == 12
    person.resume(tmp_path / "log")
    person.assert_right()


@pytest.mark.parametrize(
    ("masses_g", "remark"),
    [
        (euros(80, [6.5] * 60), "mostly rejects"),
        (euros(120, spread_g=0.5), "differ too much"),
        (euros(80, [6.8], mean_g=7.8), "off its target"),
    ],
)
def test_an_odd_batch_is_sorted_with_a_remark_early_and_in_the_result(masses_g, remark):
    person = sifted(masses_g, LIGHT)
    assert sum(remark in advice for advice in person.advice) == 1
    assert [each for each in person.outcome.warnings if remark in each]
    assert not any(load.task.question for load in person.loads)


def test_the_cut_that_is_offered_for_a_population_on_the_limit_parts_it_cleanly():
    masses_g = cents_g(20, 80, 1)
    person = Typist(masses_g)
    person.sift(typed_settings(nominal_g=2.5, tolerance_g=0.6, direction="heavy"))
    (load,) = [load for load in person.loads if Message.of(load.advice or "").code == "on-limit"]
    assert load.task.done < 60
    tolerance = load.advice.remedies[0].settings["coins.tolerance"]
    assert len(sifted(masses_g, typed_settings(nominal_g=2.5, tolerance=tolerance)).outcome.rejects) == 20


def test_where_piles_do_not_pay_it_says_so_and_uses_no_cup():
    person = sifted(euros(80, [6.6], spread_g=0.25), LIGHT)
    assert (person.cups, person.findings.count("item-by-item")) == (set(), 1)
    assert person.outcome.loads <= 80 + 6


def test_an_overload_is_met_once_or_twice_and_remembered_by_a_resume(tmp_path):
    class Stopping(Typist):
        stopped = False

        def load(self, load):
            if "too-heavy" in self.findings and not self.stopped:
                self.stopped = True
                return Reply.STOP
            return super().load(load)

    person = Stopping(euros(120, [6.8] * 12), capacity_g=60)
    person.sift(typed_settings(nominal_g=7.5, tolerance_g=0.5, direction="light", count=120), log=tmp_path / "log")
    person.resume(tmp_path / "log")
    person.assert_right()
    assert 1 <= person.findings.count("too-heavy") <= 2


def test_an_item_that_overloads_the_scale_alone_is_named_and_the_sift_goes_on_without_it(tmp_path):
    person = Typist([7.5, 150.0, *euros(10)], capacity_g=100, stirred=False)
    assert Message.of(person.sift(LIGHT, log=tmp_path / "log").error).code == "item-too-heavy"
    assert person.jar.places["pan"].pop().mass_g == 150.0
    outcome = person.resume(tmp_path / "log")
    assert (outcome.error, outcome.count, len(person.jar.places["good"])) == (None, 11, 11)


@pytest.mark.parametrize("loose", [True, False])
def test_a_roll_of_fakes_that_taught_a_wrong_nominal_mass_has_no_item_weighed_twice(loose, tmp_path):
    settings = typed_settings(nominal="learn", tolerance="3%", loose=loose, count=62)
    outcome = sifted([6.9] * 12 + euros(50, spread_g=0.02), settings, tmp_path / "log", stirred=False).outcome
    assert [each.off_g for each in outcome.rejects] == pytest.approx([-0.62] * 12, abs=0.02)
    assert outcome.loads <= 62 + 8
    assert api.replay(tmp_path / "log") == outcome


@pytest.mark.parametrize("made", [1, 2, 3, 9])
def test_a_stop_while_the_good_items_and_the_rejects_change_places_misplaces_none(made, tmp_path):
    class CutOff(Typist):
        stopped = False

        def load(self, load):
            if self.stopped or ("rejects", "good", None) not in load.task.moves:
                return super().load(load)
            self.stopped = True
            self.jar.load(load.task.moves[: 1 + made])
            raise KeyboardInterrupt

    person = CutOff([6.9] * 12 + euros(30, spread_g=0.02), stirred=False)
    assert person.sift(typed_settings(nominal="learn", tolerance="3%"), log=tmp_path / "log").status == "unfinished"
    person.resume(tmp_path / "log")
    person.assert_right()


def test_piles_are_soon_given_up_where_half_the_items_are_rejects():
    assert sifted(euros(120, [6.9] * 60), LIGHT).outcome.loads <= 120 + 11
