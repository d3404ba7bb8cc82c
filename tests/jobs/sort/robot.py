"""A program's operator for a sort, which passes the instructions on to simulated hands."""

from controller import api
from sim.sorting.hands import Told


class KilledError(Exception):
    pass


class Robot(api.Operator):
    """A program's operator. It is killed at its nth load, before or after it has heard the instructions."""

    def __init__(self, rig, killed_at=None, hears_first=False):
        self.rig, self.killed_at, self.hears_first = rig, killed_at, hears_first
        self.loads, self.items = 0, []

    def load(self, load):
        self.loads += 1
        hands, is_killed = self.rig.hands, self.loads == self.killed_at
        for each in load.instructions if self.hears_first or not is_killed else ():
            hands.tell(Told(each.do, each.to, each.most), self.rig.now_s)
        if is_killed:
            raise KilledError
        return api.Reply.FINISH if hands.says_finish() else api.Reply.LOADED

    def weighed(self, weighing):
        self.items += weighing.items
        if weighing.items:
            self.rig.hands.tick(self.rig.now_s)
