"""Whole hands-free runs and sifts, and what follows when the hands slip."""

import pytest

from controller.base.errors import UsageError
from controller.config.settings import Settings
from controller.jobs import catalogue
from controller.model.operator import Answer, Reply
from controller.model.places import PAN
from controller.runner import launch
from tests.hands_free.hands import HIDDEN, Hands, assert_sorted, once, run, sift, tips_a_pile_into_good
from tests.runlog.logs import records_of


def test_a_run_needs_no_key_and_has_the_weighings_of_a_keyed_one(log, tmp_path):
    outcome = run(log, hands := Hands())
    assert (outcome.weights, outcome.verified, hands.keys) == (HIDDEN, True, [])
    assert outcome.steps == run(tmp_path / "keyed.jsonl", Hands(), hands_free=False).steps
    assert not any(load.add and load.remove for load in hands.prompts)
    assert sum(load.purpose == "weigh" for load in hands.prompts) == outcome.weighings
    assert len(hands.prompts) > len(hands.weighings)
    assert {each["confirmed_by"] for each in records_of(log) if each["record"] == "weighing"} == {"scale"}


def test_a_sift_of_a_counted_batch_needs_no_key_and_every_prompt_is_true(log):
    def check(hands, load):
        assert len(hands.scale.jar.places[PAN]) == load.held_before
        assert len({move.source == PAN for move in load.loose.moves if PAN in move[:2]}) <= 1

    assert_sorted(sift(log, hands := Hands(check)), hands)
    assert hands.keys == []


def test_an_uncounted_batch_needs_one_key_and_its_piles_go_by_way_of_a_sum(log):
    assert_sorted(sift(log, hands := Hands(), count=None), hands)
    assert [load.task.role for load in hands.keys] == ["draw"]
    drawn = [each.step for each in hands.weighings if each.step.role == "draw" and each.sighting.samples]
    assert {ruling.to for each in drawn for ruling in each.rulings if ruling.count > 1} == {"cup D"}


@pytest.mark.parametrize("direction", ["light", "either"])
def test_an_item_too_many_is_put_right(log, direction):
    def one_more(hands, load):
        hands.move("batch", PAN, load.items + 1)
        hands.look(load, 5)
        return Answer()

    hands = Hands(once(lambda load: load.purpose == "weigh" and load.task.role == "draw" and load.items > 1, one_more))
    assert_sorted(sift(log, hands, items=200, direction=direction), hands, items=200)
    assert [load.advice for load in hands.prompts if "1 item too many" in (load.advice or "")]
    assert hands.keys == []
    (slip, seen, wanted), *others = (slip for each in records_of(log) for slip in each.get("corrections", ()))
    assert (slip, seen - wanted, others) == ("too far", 1, [])


@pytest.mark.parametrize("tipped", [False, True])
def test_an_item_that_lands_after_the_confirmation_never_passes_unweighed(log, tipped):
    def drop_late(hands, load):
        hands.move("batch", PAN, 1)
        hands.look(load, 1)
        assert load.watch.over
        if tipped:
            hands.move(PAN, "good", None)
        return Answer()

    assert_sorted(sift(log, hands := Hands(once(tips_a_pile_into_good, drop_late))), hands)
    assert any(each.get("action") == "spilled" for each in records_of(log)) == tipped


def test_a_reading_is_voided_by_a_second_late_coin_as_by_the_first(log):
    def slip_twice(hands, load):
        cell, number = hands.rig.cell, len(hands.prompts) - hands.first
        if not hands.first and load.purpose == "move":
            hands.first, hands.pan_g, number = len(hands.prompts), cell.load_g, 0
        if not hands.first or number > 3:
            return None
        # A coin lands late and is taken off. Then another does, and the operator vouches for the pan with it.
        cell.place(hands.pan_g + (0 if number == 1 else 5.3), hands.rig.now_s)
        hands.look(load, 2)
        return Answer()

    hands = Hands(lambda hands, load: Answer(Reply.STOP) if "void" in (load.advice or "") else slip_twice(hands, load))
    hands.first = 0
    run(log, hands)
    assert [each["action"] for each in records_of(log) if each["record"] == "action"] == ["back"]


def test_an_empty_pan_on_the_way_finds_a_zero_that_has_moved(log, tmp_path):
    def zeros(path, shift_g):
        hands = Hands(once(tips_a_pile_into_good, lambda hands, load: hands.rig.cell.shift_zero(shift_g)))
        assert_sorted(sift(path, hands, items=80), hands, items=80)
        roles = [each.step.role for each in hands.weighings]
        on_the_way = [at for at, each in enumerate(hands.weighings) if each.sighting.empty_g is not None]
        assert len(on_the_way) > 3
        return roles.count("zero")

    assert zeros(log, -0.12) > zeros(tmp_path / "still.jsonl", 0.0)


def test_massless_coins_are_confirmed_by_key(log):
    outcome = run(log, hands := Hands(), {"nominal_g": 0.0})
    assert outcome.weights == HIDDEN
    assert hands.keys == hands.prompts[1:]


@pytest.mark.parametrize("reply", [Reply.REPEAT, Reply.BACK])
def test_a_prompt_can_be_given_up_halfway(log, reply):
    def give_up(hands, load):
        hands.scale.ask(load)
        hands.look(load, 1.2)
        return Answer(reply)

    hands = Hands(once(lambda load: load.steps and load.add.size == 2, give_up))
    assert run(log, hands).weights == HIDDEN
    assert (hands.meddle.done, hands.keys) == (True, [])
    assert not any(load.add and load.remove for load in hands.prompts)


def test_a_dial_cannot_work_hands_free(log):
    with pytest.raises(UsageError, match="--no-hands-free"):
        launch.start(
            catalogue.JOBS["run"],
            Settings.model_validate({"scale": {"backend": "manual"}, "hands_free": True}),
            log,
            None,
            None,
        )
    assert not log.exists()
