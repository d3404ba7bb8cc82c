"""Logs of release 0.1.0 are confirmed and resumed from their facts, whatever today's procedure would have done."""

import json
import shutil
from pathlib import Path

import pytest

from controller.api import ContradictionError, ScaleInfo, replay, resume
from controller.jobs.run.procedure import attempt, quantiser
from controller.measuring import budget
from tests.report.logs import call
from tests.runlog.logs import forge, records_of
from tests.support.robot import dial, drive
from tests.support.scripted import Bench

RELEASED = Path(__file__).parents[1] / "runlog" / "formats" / "procedure-1"
RESULTS = json.loads((RELEASED / "results.json").read_text())
CUT = [name for name in RESULTS if name.endswith("-cut")]


def copy_of(name, folder):
    return Path(shutil.copy(RELEASED / f"{name}.jsonl", folder))


def hidden_in(name):
    return {int(coin): weight for coin, weight in RESULTS[name.removesuffix("-cut")]["weights"].items()}


def bench_for(log, hidden):
    bench = Bench(hidden)
    bench.info = ScaleInfo(records_of(log)[0]["device"]["identity"], streams=False)
    return bench


def test_each_replays_as_its_release_did(coinscale):
    replayed = json.loads(coinscale("replay", RELEASED, "--json").stdout)
    assert replayed["confirmed"] == len(RESULTS)
    for result in replayed["results"]:
        assert RESULTS[Path(result["log"]).stem].items() <= result.items()


def test_a_person_is_told_that_the_earlier_rule_was_weaker(coinscale, tmp_path):
    assert "earlier, weaker rule" in coinscale("replay", RELEASED / "nested.jsonl").stdout
    assert "earlier, weaker rule" in call("report", RELEASED / "nested.jsonl", "--output", "-").stdout
    resumed = copy_of("nested-cut", tmp_path)
    drive(["resume", resumed], lambda load: None, tmp_path)
    assert "weaker" not in coinscale("replay", resumed).stdout


@pytest.mark.parametrize("band_steps", [0.001, 0.49])
def test_each_is_confirmed_under_another_procedure_and_band(band_steps, monkeypatch):
    monkeypatch.setattr(attempt, "VERSION", attempt.VERSION + 1)
    for module, name in ((budget, "NARROWEST_BAND"), (budget, "WIDEST_BAND"), (quantiser, "NARROWEST_BAND")):
        monkeypatch.setattr(module, name, band_steps)
    assert {name: replay(RELEASED / f"{name}.jsonl").status for name in RESULTS} == {
        name: result["status"] for name, result in RESULTS.items()
    }


def test_they_are_reported_and_exported(coinscale, tmp_path):
    for log in (RELEASED, RELEASED / "faults.jsonl", RELEASED / "typed-cut.jsonl"):
        assert call("report", log, "--output", tmp_path / f"{log.stem}.html").returncode == 0
    assert "Coin 11" in (tmp_path / "faults.html").read_text(encoding="utf-8")
    loads = sum(result["weighings"] + result["checks"] for result in RESULTS.values())
    assert len(coinscale("export", RELEASED).stdout.splitlines()) == 1 + loads


@pytest.mark.parametrize("name", CUT)
def test_a_cut_one_resumes_without_asking_for_a_weighing_that_stood(name, tmp_path):
    log = copy_of(name, tmp_path)
    resumed = drive(["resume", log], dial(hidden_in(name)) if "typed" in name else lambda load: None, tmp_path)
    whole, stood = RESULTS[name.removesuffix("-cut")], RESULTS[name]["steps"]
    assert (resumed.result["weights"], resumed.result["verified"]) == (whole["weights"], True)
    assert resumed.loads[0]["purpose"] == "zero"
    assert replay(log).weights == hidden_in(name)
    # In this one a wrong coin was on the pan, so a weighing that stood has to be superseded.
    if name != "faults-cut":
        assert resumed.result["steps"][: len(stood)] == stood
        asked = [load["coins"] for load in resumed.loads if load["purpose"] == "weigh"]
        assert asked == [step["coins"] for step in whole["steps"][len(stood) :]]


@pytest.mark.parametrize("name", ["nested", "balanced", "typed"])
def test_the_weighings_of_a_strategy_that_is_gone_are_kept_too(name, tmp_path):
    log = copy_of(name, tmp_path)
    records = records_of(log)
    records[0]["strategy"] = {"name": "balanced" if name == "nested" else "nested", "version": 0}
    for kept in range(1, len(records)):
        forge(log, records[:kept])
        stood, bench = replay(log).steps, bench_for(log, hidden_in(name))
        outcome = resume(log, bench, bench)
        assert (outcome.weights, outcome.steps[: len(stood)], outcome) == (hidden_in(name), stood, replay(log))
        assert not {load.coins for load in bench.loads if load.purpose == "weigh"} & {step.coins for step in stood}


def without(records, *roles):
    """As a careful forger would: the loads are numbered and counted again."""
    records[:] = [record for record in records if record.get("role") not in roles]
    loads = [record for record in records if record["record"] == "weighing"]
    for number, load in enumerate(loads, 1):
        load["number"] = number
    records[-1]["checks"] = len(loads) - records[-1]["weighings"]


def nothing_but_steps_at_999_g(records):
    without(records, "zero", "found", "beside", "rest")
    for record in records[1:-1]:
        record["samples"] = [[sample[0], 999.0] for sample in record["samples"]]


def last(records, role):
    return [record for record in records if record.get("role") == role][-1]


def off_by_045_g(record):
    record.update(samples=[[0.0, record["gross_g"] + 0.45]], gross_g=record["gross_g"] + 0.45)
    record["mass_g"] = record["gross_g"] - record["zero_g"]


def with_later_samples(record):
    record["samples"] += [[record["samples"][-1][0] + later_s, 999.0] for later_s in (1, 2, 3)]


def with_the_same_mean(record):
    for at, change in zip(record["window"], (1e5, -1e5), strict=False):
        record["samples"][at][1] += change


@pytest.mark.parametrize("procedure", [0, 1, 99])
@pytest.mark.parametrize(
    ("name", "change", "finding"),
    [
        ("nested", nothing_but_steps_at_999_g, "its samples give 999 g"),
        ("nested", lambda records: without(records, "zero"), "rests on no logged zero"),
        ("nested", lambda records: without(records, "found"), "says verified, but coin 2"),
        ("nested", lambda records: without(records, "beside"), "says verified, but coin 1"),
        ("balanced", lambda records: without(records, "rest"), "says verified"),
        ("unverified", lambda records: records[-1].update(verified=True), "says verified"),
        ("nested", lambda records: records[-1].update(total_measured=True), "says verified"),
        ("nested", lambda records: records[-1].update(weighings=1), "its counts"),
        ("nested", lambda records: last(records, "search").update(window=[]), "no samples"),
        ("nested", lambda records: off_by_045_g(last(records, "search")), "its samples give"),
        ("nested", lambda records: last(records, "found").update(expected=0), "was expected"),
        ("nested", lambda records: last(records, "found").update(coins="3"), "contradicts its answer"),
        ("nested", lambda records: last(records, "found").update(supersedes=[2]), "without cause"),
        ("nested", lambda records: records.append(dict(records[-2])), "had ended"),
        ("nested", lambda records: records[0]["settings"]["coins"].update(count=99), "not that of its settings"),
        ("karimi", lambda records: with_later_samples(last(records, "search")), "leaves out the newest"),
        ("karimi", lambda records: with_the_same_mean(last(records, "zero")), "scatter more"),
        ("karimi", lambda records: last(records, "search").update(window=[0]), "steady samples"),
    ],
)
def test_a_forgery_of_any_procedure_is_refused(procedure, name, change, finding, tmp_path):
    log = copy_of(name, tmp_path)
    records = records_of(log)
    records[0]["procedure"] = procedure
    forge(log, records)
    assert replay(log).status == "solved"
    change(records)
    forge(log, records)
    with pytest.raises(ContradictionError, match=finding):
        replay(log)
