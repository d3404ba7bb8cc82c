"""A wrong typed figure: corrected, asked for again, or found later at a small cost."""

import pytest

from benchmarks.sift_slips import COPPER_JAR, ZINC_JAR, cents_g, slip_costs
from controller import api
from controller.model.operator import Answer, Reply
from controller.runlog import writer
from tests.support.jars import euros
from tests.support.sifting import CENT_CLASSES, Typist, typed_settings

LIMITS = {"nominal_g": 7.5, "tolerance_g": 0.5, "direction": "light"}


class Correcting(Typist):
    """Notices each slip as soon as it is typed."""

    def __init__(self, masses_g, at, reply=Reply.CORRECT):
        super().__init__(masses_g, slips_g={at: -0.7})
        self.at, self.reply = at, reply

    def load(self, load):
        if self.readings == self.at and load.can_correct:
            return Answer(self.reply)
        return super().load(load)


@pytest.mark.parametrize(
    ("limits", "masses_g"),
    [
        (LIMITS, euros(24, [6.8])),
        (LIMITS | {"loose": False, "count": 24}, euros(24, [6.8])),
        ({"classes": CENT_CLASSES}, cents_g(3, 13, 1)),
    ],
    ids=["loose", "numbered", "classes"],
)
def test_a_correction_at_any_load_costs_that_one_reading(limits, masses_g):
    settings, careful = typed_settings(**limits), Typist(masses_g)
    careful.sift(settings)
    for at in range(1, careful.outcome.loads):
        person = Correcting(masses_g, at)
        person.sift(settings)
        person.assert_right()
        assert person.loads[at].task.moves == []
        assert person.outcome.rejects == careful.outcome.rejects
        assert person.outcome.loads <= careful.outcome.loads + 2


@pytest.mark.parametrize("reply", [Reply.CORRECT, Reply.REPEAT, Reply.BACK])
def test_a_corrected_log_replays_and_resumes(reply, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "sync", lambda descriptor: None)

    class Stopping(Correcting):
        stops_at = 12

        def load(self, load):
            if self.readings == self.stops_at:
                self.stops_at = None
                return Reply.STOP
            return super().load(load)

    person, log = Stopping(euros(40, [6.8]), 4, reply), tmp_path / "log"
    assert person.sift(typed_settings(**LIMITS, count=40), log=log).status == "unfinished"
    assert person.resume(log).rejects == api.replay(log).rejects == [(None, 6.8, pytest.approx(-0.7))]
    person.assert_right()


@pytest.mark.parametrize("jar", [COPPER_JAR, ZINC_JAR], ids=lambda jar: jar.name)
def test_one_wrong_reading_costs_a_few_loads_and_misplaces_nothing(jar):
    costs = slip_costs(jar, 0.7, seed=1, slips=5)
    assert all(is_right for _, is_right in costs)
    assert sum(more for more, _ in costs) / len(costs) <= 15
    assert max(more for more, _ in costs) <= 50


@pytest.mark.parametrize("loose", [True, False])
@pytest.mark.parametrize("rejects_g", [[6.8] * 16, [5.4 + 0.09 * step for step in range(16)]], ids=["alike", "ragged"])
def test_a_good_item_that_was_typed_as_a_reject_is_found_among_the_rejects(rejects_g, loose, tmp_path):
    person = Typist([7.5, *euros(60, rejects_g)], slips_g={2: -0.7}, stirred=False)
    person.sift(typed_settings(**LIMITS, loose=loose, count=61), log=tmp_path / "log")
    person.assert_right()
    after_audit = [load.task.role for load in person.loads].index("audit")
    assert len(person.loads) - after_audit <= (14 if len(set(rejects_g)) == 1 else 28)
    assert api.replay(tmp_path / "log").rejects == person.outcome.rejects


def test_a_slip_in_a_large_pile_has_only_that_pile_weighed_again():
    masses_g, settings = euros(300, [6.8] * 2), typed_settings(**LIMITS)
    careful = Typist(masses_g, stirred=False)
    careful.sift(settings)
    last_draws = [at for at, load in enumerate(careful.loads, 1) if load.task.role == "draw"][-8:-1:3]
    for at in last_draws:
        person = Typist(masses_g, slips_g={at: -0.7}, stirred=False)
        person.sift(settings)
        person.assert_right()
        assert "misread" in person.findings
        assert person.outcome.loads <= careful.outcome.loads + 15


def test_a_reading_is_corrected_far_into_a_long_sift():
    person = Correcting(euros(215, [6.8]), at=210)
    outcome = person.sift(typed_settings({"max_on_pan": 1}, **LIMITS))
    person.assert_right()
    assert (person.loads[210].task.moves, len(outcome.items)) == ([], 215)
