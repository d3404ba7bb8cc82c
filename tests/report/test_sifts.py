"""The logs of sifts in reports, tables and the analysis."""

import json

import pytest

from tests.report import logs
from tests.report.logs import call
from tests.report.test_export import table


def test_the_export_of_a_mixed_folder_is_one_table_that_holds_the_rejects(tmp_path):
    run = logs.make(tmp_path / "a.jsonl")
    records = logs.records_of(logs.make_sift(tmp_path / "b.jsonl"))
    alone, rows = table(call("export", run).stdout), table(call("export", tmp_path).stdout)
    assert "ruling" not in alone[0]
    assert [{name: row[name] for name in alone[0]} for row in rows[: len(alone)]] == alone
    sifted = rows[len(alone) :]
    assert (len(sifted), {row["strategy"] for row in sifted}) == (records[-1]["loads"], {"sift"})
    rejects = [(float(row["mass_g"]), float(row["off_g"])) for row in sifted if row["ruling"] == "reject"]
    assert rejects == [(round(each["mass_g"], 9), round(each["off_g"], 9)) for each in records[-1]["rejects"]]
    for row in (row for row in sifted if row["ruling"]):
        within = float(row["least_clear_g"]) < float(row["mass_g"]) < float(row["most_clear_g"])
        assert within == (row["ruling"] == "cleared")
    samples = table(call("export", tmp_path / "b.jsonl", "--samples").stdout)
    assert len(samples) == sum(len(record.get("samples", ())) for record in records)


def test_a_reject_that_was_sifted_again_is_listed_once(tmp_path):
    for seed in range(50):
        path = logs.make_sift(tmp_path / f"{seed}.jsonl", "--mix-ups", 0.03, "--seed", seed)
        rows = [row for row in table(call("export", path).stdout) if row["ruling"] == "reject"]
        standing = [float(row["mass_g"]) for row in rows if row["fate"] != "superseded"]
        assert standing == [round(each["mass_g"], 9) for each in logs.records_of(path)[-1]["rejects"]]
        if len(standing) < len(rows):
            return
    pytest.fail("no seed had a reject sifted again")


def test_the_analysis_keeps_sifts_apart_from_runs(tmp_path):
    logs.make(tmp_path / "run.jsonl")
    stops = [logs.records_of(logs.make_sift(tmp_path / f"{seed}.jsonl", "--seed", seed))[-1] for seed in (1, 2)]
    logs.rewrite(tmp_path / "cut.jsonl", logs.records_of(tmp_path / "1.jsonl")[:9])
    done = call("analyse", "--logs", tmp_path, "--json")
    result = json.loads(done.stdout)
    (group,) = result["sifts"]
    assert (done.returncode, len(result["groups"]), group["statuses"]) == (0, 1, {"solved": 2, "unfinished": 1})
    measured = group["measured"]
    assert (measured["total"], measured["rejects"], measured["missed"]) == (sum(s["loads"] for s in stops), 6, 0)
    assert group["predicted"]["mean"] == pytest.approx(measured["mean"], rel=0.35)
    assert "Found: 6 of 6 simulated rejects" in call("analyse", "--logs", tmp_path).stdout


def test_a_simulated_sift_that_passed_a_reject_is_wrong(tmp_path):
    records = logs.records_of(logs.make_sift(tmp_path / "a.jsonl", "--numbered", "--hidden", "7", rejects=None))
    records[0]["settings"]["sim"]["hidden"] = [7, 9]
    done = call("analyse", "--logs", logs.rewrite(tmp_path / "a.jsonl", records))
    assert (done.returncode, "it passed 1 reject and rejected 0 good items" in done.stdout) == (1, True)


def test_loose_items_are_judged_by_where_the_hands_put_them(tmp_path):
    records = logs.records_of(logs.make_sift(tmp_path / "a.jsonl"))
    records[0]["settings"]["sim"]["jar"]["mix_ups"] = 0.5
    done = call("analyse", "--logs", logs.rewrite(tmp_path / "a.jsonl", records))
    assert (done.returncode, done.stdout.startswith("wrong: ")) == (1, True)


def test_a_hands_free_sift_is_judged_by_the_masses_that_it_found(tmp_path):
    flags = ("--scale", "hx711-sim", "--hands-free", "--hands", "miscounting", "--coins", 40, "--seed", 4)
    records = logs.records_of(logs.make_sift(tmp_path / "a.jsonl", *flags, rejects=2))
    assert "Found: 2 of 2 " in call("analyse", "--logs", tmp_path).stdout
    records[0]["settings"]["sim"]["jar"]["rejects"] = 3
    assert call("analyse", "--logs", logs.rewrite(tmp_path / "a.jsonl", records)).returncode == 1


@pytest.mark.parametrize("kept", [1, 2, 3, 12])
def test_a_sift_that_was_cut_off_has_a_report_with_no_answer(tmp_path, kept):
    logs.rewrite(tmp_path / "a.jsonl", logs.records_of(logs.make_sift(tmp_path / "a.jsonl"))[:kept])
    page = call("report", "a.jsonl", "-o", "-").stdout
    assert ("Unfinished: no answer" in page, "banner good" in page) == (True, False)


@pytest.mark.parametrize("direction", ["light", "either"])
def test_no_item_is_listed_twice_however_often_it_was_sifted(tmp_path, direction):
    for seed in range(3):
        flags = ("--mix-ups", 0.04, "--miscounts", 0.04, "--seed", seed, "--direction", direction, "--coins", 40)
        path = logs.make_sift(tmp_path / f"{seed}.jsonl", *flags, rejects=8)
        stop, rows = logs.records_of(path)[-1], table(call("export", path, "--items").stdout)
        rejects_g = [float(row["mass"]) for row in rows if row["class"] == "rejects"]
        assert sorted(rejects_g) == pytest.approx(sorted(each["mass_g"] for each in stop["rejects"]), abs=1e-4)
        weighed = [row["mass"] for row in rows if row["mass"]]
        assert (len(rows), len(set(weighed))) == (stop["count"], pytest.approx(len(weighed), abs=1))
