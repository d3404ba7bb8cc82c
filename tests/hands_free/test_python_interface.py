"""Hands-free work through `controller.api`."""

import pytest

from benchmarks.hands_free_trials import sift_job
from benchmarks.trials import reference_rig, setup_for
from controller import api
from controller.base.errors import UsageError
from controller.config.settings import Settings
from controller.jobs.sift import simulation as sift_simulation
from controller.jobs.sift.procedure.preparation import job_of
from controller.runner import simulation
from sim.benches import Order
from tests.hands_free.hands import HIDDEN
from tests.runlog.logs import records_of


class Robot(api.Operator):
    """It knows only the Python interface, and never says that a load is done."""

    def __init__(self, scale, stop_at=None):
        self.scale, self.stop_at, self.prompts = scale, stop_at, 0

    def load(self, load):
        self.prompts += 1
        if self.prompts == self.stop_at:
            return api.Reply.STOP
        order = Order(load.coins.ranges)
        self.scale.rig.ask(order._replace(moves=load.sift.moves, on_pan=load.items) if load.sift else order)
        while not load.watch.over:
            assert not load.watch.look().needs_answer
        return api.Reply.LOADED


@pytest.mark.parametrize("job", [api.solve, api.sift])
def test_the_python_interface_works_hands_free_and_resumes_so(log, job):
    if job is api.solve:
        rig = settings = reference_rig({"count": 8}, {"seed": 1, "hidden": [3, 6]}, hands_free=True)
        scale = simulation.hx711_scale(settings)
    else:
        settings = sift_job(20, 2, {}, seed=2)
        rig = sift_simulation.rig_settings(settings)
        scale = sift_simulation.simulated_scale(settings, job_of(settings))
    stopped = job(settings, scale, Robot(scale, stop_at=5), log=log, calibration=setup_for(rig).calibration)
    outcome = api.resume(log, scale, Robot(scale))
    assert (stopped.status, outcome.status, api.replay(log).status) == ("unfinished", "solved", "solved")
    assert outcome.weights == HIDDEN if job is api.solve else len(outcome.rejects) == 2
    assert {each["confirmed_by"] for each in records_of(log) if each["record"] == "weighing"} == {"scale"}


@pytest.mark.parametrize("job", [api.solve, api.sift])
def test_the_python_interface_refuses_hands_free_on_a_scale_that_does_not_stream(log, job):
    class Dial(api.Scale):
        info = api.ScaleInfo("dial", streams=False, resolution_g=0.01)
        read = None

    coins = {"count": 8, "nominal_g": 7.5} | ({"tolerance_g": 0.5} if job is api.sift else {})
    with pytest.raises(UsageError, match="set hands_free to false"):
        job(Settings.model_validate({"coins": coins, "hands_free": True}), Dial(), None, log=log)
    assert not log.exists()
