"""Simulated hands that a test can meddle with, and whole hands-free jobs in virtual time."""

from contextlib import nullcontext

from benchmarks.hands_free_trials import sift_job
from benchmarks.trials import reference_rig
from controller.jobs import catalogue
from controller.model.places import PAN
from controller.runner import launch
from controller.runner.simulated_hands import SimulatedHands
from sim.one_by_one import Manner, OneByOne

HIDDEN = {3: 1, 6: 1}
UNHURRIED = Manner(per_item_s=(0.7, 0.9), touch=0.0, tip=1.0)


class Hands(SimulatedHands):
    """`meddle(hands, load)` comes before each prompt, and may answer it."""

    def __init__(self, meddle=None):
        self.meddle = meddle or (lambda hands, load: None)
        self.prompts, self.keys, self.weighings = [], [], []

    def attend(self, bench):
        scale = bench.scale
        super().__init__(scale)
        self.scale, self.rig = scale, scale.rig
        if old := self.rig.one_by_one:
            self.rig.one_by_one = OneByOne(old.bench, self.rig.cell, UNHURRIED, self.rig.batch.nominal_g, seed=1)
        return nullcontext(self)

    def load(self, load):
        self.prompts.append(load)
        if answer := self.meddle(self, load):
            return answer
        answer = super().load(load)
        if load.watch and not load.watch.over:
            self.keys.append(load)
        return answer

    def weighed(self, weighing):
        self.weighings.append(weighing)

    def move(self, source, target, count):
        self.scale.jar.load([(source, target, count)])
        self.rig.cell.place(self.scale.jar.pan_g, self.rig.now_s)

    def look(self, load, for_s):
        until_s = self.rig.now_s + for_s
        while self.rig.now_s < until_s and not load.watch.over:
            load.watch.look()


def run(log, hands, coins=None, **settings):
    job = reference_rig({"count": 8, **(coins or {})}, {"seed": 1, "hidden": [3, 6]}, **{"hands_free": True} | settings)
    ended = launch.start(catalogue.JOBS["run"], job, log, None, hands.attend)
    assert catalogue.verify(log).outcome.status == ended.outcome.status
    return ended.outcome


def sift(log, hands, items=40, **coins):
    ended = launch.start(catalogue.JOBS["sift"], sift_job(items, 2, coins, seed=2), log, None, hands.attend)
    assert catalogue.verify(log).outcome.status == ended.outcome.status
    return ended.outcome


def assert_sorted(outcome, hands, items=40):
    places = {place: [abs(each.mass_g - 7.5) >= 0.5 for each in held] for place, held in hands.scale.jar.places.items()}
    assert (outcome.status, outcome.count) == ("solved", items)
    assert (places["rejects"], places["good"]) == ([True] * 2, [False] * (items - 2))


def once(condition, act):
    def meddle(hands, load):
        if not meddle.done and condition(load):
            meddle.done = True
            return act(hands, load)
        return None

    meddle.done = False
    return meddle


def tips_a_pile_into_good(load):
    return load.loose.moves and load.loose.moves[0][:2] == (PAN, "good") and load.task.role == "draw"
