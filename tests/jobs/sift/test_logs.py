"""A sift's log: it resumes from any load, and replay sees through a forged one."""

import pytest

from benchmarks.sift_trials import DialHands, dial_settings
from controller import api
from controller.jobs.sift.procedure import attempt
from controller.jobs.sift.procedure.judging import PileJudge
from controller.model.operator import Reply
from controller.runlog import writer
from controller.scales.manual import ManualScale
from tests.runlog.logs import forge, records_of
from tests.support.jars import euros
from tests.support.sifting import Typist

MASSES_G = euros(36, [6.6, 0.0])
LIGHT = dial_settings(7.5, 0.5, "light")


@pytest.fixture(autouse=True)
def _no_syncing(monkeypatch):
    monkeypatch.setattr(writer, "sync", lambda descriptor: None)


class CutOff(DialHands):
    """Stops at one load, after `made` of its moves. From then on the dial may show `offset_g` more."""

    def __init__(self, masses_g, at, made, offset_g=0.0):
        super().__init__(masses_g, 1)
        self.at, self.made, self.offset_g = at, made, offset_g

    def load(self, load):
        if len(self.loads) != self.at:
            return super().load(load)
        self.at = None
        if not (load.coins or load.previous):
            self.jar.load(load.loose.moves[: self.made])
        raise KeyboardInterrupt

    def shown_g(self, mass_g):
        return super().shown_g(mass_g + (self.offset_g if self.at is None else 0.0))


def assert_in_place(outcome, hands, count=36):
    assert (outcome.error, outcome.count) == (None, count)
    assert sorted(each.mass_g for each in outcome.rejects) == pytest.approx([0.0, 6.6])
    assert sorted(item.mass_g for item in hands.jar.places["rejects"]) == [0.0, 6.6]
    assert len(hands.jar.places["good"]) == count - 2


@pytest.mark.parametrize(("made", "offset_g"), [(0, 0.0), (1, 0.0), (9, 0.0), (0, 3.0)])
def test_a_sift_that_is_cut_off_at_any_load_ends_right(tmp_path, made, offset_g):
    for at in range(api.sift(LIGHT, ManualScale(), DialHands(MASSES_G, 1)).loads):
        log, hands = tmp_path / f"{at}.jsonl", CutOff(MASSES_G, at, made, offset_g)
        assert api.sift(LIGHT, ManualScale(), hands, log=log).status == "unfinished"
        outcome = api.resume(log, ManualScale(), hands)
        assert_in_place(outcome, hands)
        # A resume has played the first part back already.
        assert at % 4 or api.replay(log) == outcome


class CutOffWhileTipping(DialHands):
    """Stops once, when one item of a good pile has left the pan."""

    left = None

    def load(self, load):
        if self.left is None and load.held_before > 1 and ("pan", "good", None) in load.loose.moves[:1]:
            self.jar.load([("pan", "good", 1)])
            self.left = load.held_before - 1
            raise KeyboardInterrupt
        return super().load(load)


@pytest.mark.parametrize("count", [36, None])
def test_a_good_pile_that_was_half_taken_off_is_not_silently_tallied_twice(tmp_path, count):
    log, hands = tmp_path / "log", CutOffWhileTipping(MASSES_G, 1)
    api.sift(dial_settings(7.5, 0.5, "light", count=count), ManualScale(), hands, log=log)
    outcome = api.resume(log, ManualScale(), hands)
    assert api.replay(log) == outcome
    if count:
        assert_in_place(outcome, hands)
    else:
        assert (outcome.count, len(hands.jar.places["good"])) == (36 + hands.left, 34)
        assert [each for each in outcome.warnings if "in doubt" in each and "may be 36;" in each]


class CutOffAtATwin(DialHands):
    """Stops once, when a good pile has been tipped and the pan holds as many new items, of the very same mass."""

    twins = 0

    def load(self, load):
        moves = load.loose.moves
        if not self.twins and load.task.done > 25 and moves[0] == ("pan", "good", None) and moves[-1][0] == "batch":
            pile = list(self.jar.places["pan"])
            self.twins = len(pile)
            self.jar.load([moves[0], ("batch", "pan", self.twins)])
            pairs = zip(self.jar.places["pan"], pile, strict=True)
            self.jar.places["pan"] = [new._replace(mass_g=old.mass_g) for new, old in pairs]
            raise KeyboardInterrupt
        return super().load(load)


@pytest.mark.parametrize("count", [70, None])
def test_a_new_pile_that_passes_for_the_old_one_leaves_no_wrong_count_in_silence(tmp_path, count):
    log, hands = tmp_path / "log", CutOffAtATwin(euros(70), 1)
    api.sift(dial_settings(7.5, 0.5, "light", count=count), ManualScale(), hands, log=log)
    outcome = api.resume(log, ManualScale(), hands)
    assert (outcome.error, len(hands.jar.places["good"]), hands.twins > 1) == (None, 70, True)
    if count:
        assert (outcome.count, outcome.warnings) == (70, [])
    else:
        assert (outcome.count, outcome.other_counts) == (70 - hands.twins, [70])
        assert "the count is in doubt" in outcome.warnings[0]


def test_numbered_items_resume_too(tmp_path):
    settings = dial_settings(7.5, 0.5, "either", count=36, loose=False)
    for at in range(1, 40, 8):
        log, hands = tmp_path / f"{at}.jsonl", CutOff(MASSES_G, at, 0)
        api.sift(settings, ManualScale(), hands, log=log)
        named = {each.coin for each in api.resume(log, ManualScale(), hands).rejects}
        assert named == {MASSES_G.index(6.6) + 1, MASSES_G.index(0.0) + 1}


def test_a_resume_first_says_what_the_places_hold_and_checks_the_pan(tmp_path):
    hands = CutOff(MASSES_G, 12, 0)
    api.sift(LIGHT, ManualScale(), hands, log=tmp_path / "log")
    held = {place: len(items) for place, items in hands.jar.places.items() if place != "batch"}
    api.resume(tmp_path / "log", ManualScale(), hands)
    first = hands.loads[12]
    assert (first.loose.moves, first.count_pan) == ([], True)
    assert [place for place, count in held.items() if count and f"{place}: {count}" not in first.advice] == []


def test_a_tally_that_misses_the_count_stands_only_when_a_second_sift_agrees(tmp_path):
    hands, log = DialHands(MASSES_G, 1), tmp_path / "log"
    failed = api.sift(dial_settings(7.5, 0.5, "light", count=37), ManualScale(), hands, log=log)
    assert "the tally is 36 items, not 37" in failed.error
    assert api.resume(log, ManualScale(), hands).status == "failed"
    outcome = api.resume(log, ManualScale(), hands, retry=True)
    assert_in_place(outcome, hands)
    assert outcome.warnings == ["two sifts both tallied 36 items, not 37"]


def test_the_log_of_another_release_is_confirmed_and_resumed_from_its_facts(tmp_path, monkeypatch):
    hands, log = CutOff(MASSES_G, 15, 9), tmp_path / "log"
    api.sift(LIGHT, ManualScale(), hands, log=log)
    monkeypatch.setattr(attempt, "VERSION", attempt.VERSION + 1)
    monkeypatch.setattr("controller.jobs.sift.procedure.odds.passes._LAST_PASS_SHARES", (1e-4, 1e-5))
    assert_in_place(api.resume(log, ManualScale(), hands), hands)
    assert api.replay(log).status == "solved"


def pass_the_reject(records):
    ruling = next(each for record in records for each in record.get("rulings", ()) if each["kind"] == "reject")
    ruling.update(kind="cleared", to="good")


def change_a_mass(records):
    records[3]["samples"][0][1] += 0.2


def drop_the_closing_loads(records):
    del records[-3:-1]
    records[-1]["loads"] -= 2


def drop_a_reject(records):
    records[-1]["rejects"].pop()


@pytest.mark.parametrize("procedure", [attempt.VERSION, 99])
@pytest.mark.parametrize("tamper", [pass_the_reject, change_a_mass, drop_the_closing_loads, drop_a_reject])
def test_a_forged_log_is_refused_with_or_without_playback(tmp_path, tamper, procedure):
    log = tmp_path / "log"
    api.sift(LIGHT, ManualScale(), DialHands(MASSES_G, 1), log=log)
    records = records_of(log)
    records[0]["procedure"] = procedure
    forge(log, records)
    assert api.replay(log).status == "solved"
    tamper(records)
    forge(log, records)
    with pytest.raises(api.ContradictionError, match="differs"):
        api.replay(log)


def test_a_load_with_a_finding_leaves_a_second_one_to_the_next_load(tmp_path, monkeypatch):
    class Losing(Typist):
        """Loses one item in the second pass."""

        kept = None

        def load(self, load):
            if self.kept is None and load.task.pass_number == 2 and load.task.done > 0:
                self.kept = self.jar.places["batch"].pop()
            return Reply.STOP if "mix-up" in self.findings else super().load(load)

    def with_a_misreading_at_the_end(judge):
        ledger, judgement = judge._ledger, judged(judge)
        return judgement._replace(finding="misread") if len(ledger.passes) == 2 and ledger.batch_empty else judgement

    judged = PileJudge.judgement
    monkeypatch.setattr(PileJudge, "judgement", with_a_misreading_at_the_end)
    settings = dial_settings(7.5, 0.5, "either", count=150)
    Losing(euros(150, spread_g=0.01)).sift(settings, log=tmp_path / "log")
    assert [each["finding"] for each in records_of(tmp_path / "log")[-3:-1]] == ["misread", "mix-up"]
