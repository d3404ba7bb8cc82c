"""The logs of hands-free work: resumed, and replayed from their samples."""

from contextlib import nullcontext

import pytest

from benchmarks.hands_free_trials import behind, sift_job
from benchmarks.trials import reference_rig
from controller import api
from controller.base.errors import StoppedError
from controller.config.loading import Override
from controller.jobs import catalogue
from controller.model.operator import Answer, Reply
from controller.runlog.log import DamagedLogError
from controller.runner import launch, simulation
from controller.runner.simulated_hands import SimulatedHands
from tests.hands_free.hands import HIDDEN, Hands, run, sift
from tests.runlog.logs import forge, records_of


@pytest.mark.parametrize("job", [run, sift])
def test_a_keyed_attempt_is_resumed_hands_free(log, job):
    settings = reference_rig({"count": 8}, {"seed": 1, "hidden": [3, 6]}) if job is run else sift_job(40, 2, {}, seed=2)
    first = Hands(lambda hands, load: Answer(Reply.STOP) if len(hands.prompts) == 4 else None)
    keyed = settings.model_copy(update={"hands_free": False})
    launch.start(catalogue.JOBS["run" if job is run else "sift"], keyed, log, None, first.attend)
    ended = launch.resume(
        log, catalogue.job_of_start, (hands := Hands()).attend, changes=[Override("hands_free", "true", "--hands-free")]
    )
    assert (ended.outcome.status, hands.keys) == ("solved", [])
    assert catalogue.verify(log).played_back


class Interrupted(SimulatedHands):
    """The rig's own hands. They note where the items lie, and leave after so many loads."""

    def __init__(self, loads, press=None):
        self.loads, self.press = loads, press

    def attend(self, bench):
        scale = bench.scale
        super().__init__(scale)
        self.jar = scale.jar
        self.found = self.places()
        return nullcontext(self)

    def places(self):
        return {place: sorted(held) for place, held in self.jar.places.items() if held}

    def load(self, load):
        if self.press and self.loads == 3:
            reply, self.press = self.press, None
            return Answer(reply)
        return super().load(load)

    def weighed(self, weighing):
        self.loads -= 1
        if not self.loads:
            raise StoppedError("gone")


def resumed(log, loads, hands_free="true"):
    hands, changes = Interrupted(loads), [Override("hands_free", hands_free, "a flag")]
    return hands, launch.resume(log, catalogue.job_of_start, hands.attend, changes=changes).outcome


def test_a_simulated_jar_is_resumed_with_each_item_where_steady_hands_left_it(log):
    launch.start(catalogue.JOBS["sift"], sift_job(100, 3, {}, seed=1), log, None, (before := Interrupted(14)).attend)
    for hands_free in ("false", "true", "true"):
        after, _ = resumed(log, 3, hands_free)
        assert after.found == before.places()
        before = after


@pytest.mark.parametrize(("seed", "press"), [(0, None), (1, None), (2, None), (3, None), (4, Reply.REPEAT)])
def test_a_simulated_jar_is_resumed_as_its_log_has_it_after_slips_and_keys(log, seed, press):
    settings = sift_job(100, 4, {}, seed=seed, hands="miscounting")
    launch.start(catalogue.JOBS["sift"], settings, log, None, Interrupted(14 + 3 * seed, press).attend)
    logged = {place: count for place, count in catalogue.verify(log).outcome.places.items() if count}
    hands, outcome = resumed(log, 1000, "false")
    assert {place: len(held) for place, held in hands.found.items()} == logged
    assert (outcome.status, outcome.count) == ("solved", 100)
    true_rejects_g = sorted(item.mass_g for held in hands.found.values() for item in held if item.mass_g < 7)
    assert sorted(each.mass_g for each in outcome.rejects) == pytest.approx(true_rejects_g, abs=0.1)
    assert sorted(item.mass_g for item in hands.jar.places["rejects"]) == true_rejects_g


def test_replay_checks_the_confirmation_from_the_samples_and_so_do_the_facts(log):
    run(log, Hands())
    records = records_of(log)
    weighing = next(each for each in records if each.get("role") == "search")
    items, gross_g = weighing["counted_from"]
    weighing["counted_from"] = [items - 1, gross_g]
    forge(log, records)
    with pytest.raises(DamagedLogError, match="its samples do not"):
        catalogue.verify(log)
    records[0]["procedure"] = 99
    forge(log, records)
    assert not catalogue.verify(log).played_back
    weighing["counted_from"] = [items, weighing["gross_g"]]
    forge(log, records)
    with pytest.raises(DamagedLogError, match="the reading has not moved"):
        catalogue.verify(log)


def test_replay_takes_no_count_from_the_scale_that_a_person_had_to_give(log):
    launch.start(catalogue.JOBS["sift"], sift_job(20, 1, {}, empties=1, seed=2), log, None, Hands().attend)
    records = records_of(log)
    recount = next(each for each in records if each.get("role") == "recount" and each["count_pan"])
    recount |= {"confirmed_by": "scale", "counted_from": [recount["counted"], recount["gross_g"]]}
    forge(log, records)
    with pytest.raises(DamagedLogError, match="its samples do not"):
        catalogue.verify(log)


def test_the_lag_of_a_balance_is_learned_and_logged_and_replay_judges_by_it(log):
    settings = reference_rig({"count": 16}, {"seed": 1, "hidden": [3, 6]}, hands_free=True)
    simulated = simulation.hx711_scale(settings)
    scale = behind("ohaus", simulated.rig)
    assert api.solve(settings, scale, SimulatedHands(simulated), log=log).weights == HIDDEN
    lags_s = [each["lag_s"] for each in records_of(log) if each["record"] == "weighing"]
    assert (scale.info.lag_s, lags_s[0]) == (2.5, None)
    assert 0.6 <= lags_s[-1] <= 1.0
    assert api.replay(log).weights == HIDDEN
