import operator
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hcbench as hc
from hcbench.cli.main import main
from hcbench.core.resources import CODE_ROOT as ROOT
from hcbench.study.regression import probes, revisions
from hcbench.study.regression.__main__ import main as regression_main
from hcbench.study.regression.comparing import load, renew_baseline
from hcbench.study.regression.gate import Gate
from hcbench.study.regression.history import extend_history
from hcbench.study.regression.measuring import table_path
from hcbench.study.regression.quality import judge_quality
from hcbench.study.regression.speed import judge_runs, shift
from hcbench.study.regression.verdict import Finding, Measure, Verdict, unjudged
from hcbench.study.runner.answers import clustering_digest
from hcbench.study.store.tables import read_table, write_table

METHODS = ("linkage", "tsplit", "kary", "bhc", "kmeans", "som")


def tables(seed=0):
    rng = np.random.default_rng(seed)
    keys = pd.DataFrame(
        [(data, method, method, run) for data in ("iris", "blobs") for method in METHODS for run in (0, 1)],
        columns=["dataset", "variant", "method", "seed"],
    )
    runs = keys.assign(
        status="ok",
        cpu="one",
        clustering_sha256="old",
        message="",
        seconds=rng.lognormal(0, 0.02, len(keys)),
    )
    scores = pd.concat(
        [keys.assign(metric="adjusted_rand", value=0.8), keys.assign(metric="order_cost", value=50.0)]
    )
    timings = pd.DataFrame({"probe": ["linkage", "tsplit"] * 11, "message": "", "version": 1, "cpu": "one"})
    timings = timings.assign(seconds=rng.lognormal(0, 0.03, 22), yardstick=rng.lognormal(0, 0.03, 22))
    return {"runs": runs, "scores": scores.reset_index(drop=True), "timings": timings}


def move(new, metric, change):
    """TSplit finds other clusterings, which score otherwise."""
    new["scores"].loc[tsplit(new["scores"], metric), "value"] += change
    new["runs"].loc[tsplit(new["runs"]), "clustering_sha256"] = "new"


def write(folder, content):
    folder.mkdir(exist_ok=True)
    for name, table in content.items():
        write_table(table, table_path(folder, name))
    return folder


@pytest.fixture
def new():
    return tables(1)


@pytest.fixture
def judge(tmp_path, capsys):
    def run(new, *options):
        base = write(tmp_path / "base", tables())
        code = main(["compare", str(base), str(write(tmp_path / "new", new)), *options])
        return code, capsys.readouterr().out

    return run


def tsplit(table, metric=None):
    return (table["variant"] == "tsplit") & (table["metric"] == metric if metric else True)


def test_the_same_code_passes_with_one_line(judge, new):
    assert judge(new) == (0, "No regression. Compared 48 scores and the speed of 2 probes.\n")


@pytest.mark.parametrize(
    ("metric", "change", "code", "start"),
    [
        ("adjusted_rand", -0.02, 1, "worse        tsplit: adjusted_rand 0.800 -> 0.780"),
        ("adjusted_rand", 0.02, 0, "better"),
        ("adjusted_rand", -1e-6, 0, "note         tsplit: another clustering"),
        ("adjusted_rand", np.nan, 1, "worse        tsplit: adjusted_rand became undefined"),
        ("order_cost", 1.0, 1, "worse"),
        ("order_cost", 0.1, 0, "note         tsplit: another clustering"),
        ("order_cost", -1.0, 0, "better"),
    ],
)
def test_a_score_that_moves(judge, new, metric, change, code, start):
    move(new, metric, change)
    found, text = judge(new)
    assert (found, text[: len(start)]) == (code, start)


def test_seeds_that_disagree_are_shown_but_raise_no_alarm(judge, new):
    move(new, "adjusted_rand", [0.05, -0.1] * 2)
    code, text = judge(new)
    assert code == 0 and "the seeds disagree" in text


@pytest.mark.parametrize(("status", "code"), [("error", 1), ("timeout", 1), ("memory", 1), ("skipped", 2)])
def test_a_run_that_stops_working(judge, new, status, code):
    new["runs"].loc[tsplit(new["runs"]), ["status", "message"]] = [status, "the reason"]
    new["scores"] = new["scores"][~tsplit(new["scores"])]
    found, text = judge(new)
    assert found == code and "on blobs, iris: the reason" in text


@pytest.mark.parametrize("name", ["runs", "scores", "timings"])
@pytest.mark.parametrize(
    "harm",
    [lambda t: t.iloc[:0], lambda t: t.iloc[:9], lambda t: t.iloc[:, :2]],
    ids=["empty", "part", "columns"],
)
def test_what_was_not_measured_never_passes(judge, new, name, harm):
    assert judge({**new, name: harm(new[name])})[0] == 2


def test_an_empty_folder_and_a_damaged_table_cannot_be_judged(judge, new, tmp_path):
    code, text = judge({})
    assert code == 2 and "Nothing was measured" in text
    table_path(write(tmp_path / "new", new), "scores").write_bytes(b"PAR1")
    code, text = judge({})
    assert code == 2 and "truncated" in text


def test_a_slowdown_is_caught_on_a_faster_machine_too(judge, new):
    new["timings"][["seconds", "yardstick"]] *= 0.5
    assert judge(new)[0] == 0
    new["timings"].loc[new["timings"]["probe"] == "tsplit", "seconds"] *= 1.3
    code, text = judge(new)
    assert code == 1 and text.startswith("worse        tsplit: takes 1.") and "linkage" not in text
    assert judge(new, "--quality-only")[0] == 0


@pytest.mark.parametrize("factor", [0.5, 1, 2])
@pytest.mark.parametrize("has_probes", [False, True])
def test_times_from_another_processor_are_never_judged(judge, new, factor, has_probes):
    new = {name: table.assign(cpu="two") for name, table in new.items() if has_probes or name != "timings"}
    new["runs"].loc[tsplit(new["runs"]), "seconds"] *= factor**3
    if has_probes:
        new["timings"]["seconds"] *= factor
    code, text = judge(new)
    assert code == 2 and "different processors" in text and "better" not in text


def with_checksums(runs, changed=()):
    return runs.assign(clustering_sha256=np.where(runs["variant"].isin(changed), "new", "old"))


@pytest.mark.parametrize("change", [0.1, -0.1, 1e-4])
def test_a_score_that_moves_on_the_same_clustering_blames_the_metric(new, change):
    base, scores = tables(), new["scores"]
    scores.loc[scores["metric"] == "adjusted_rand", "value"] += change
    verdict = judge_quality(
        with_checksums(base["runs"]), base["scores"], with_checksums(new["runs"], ["tsplit"]), scores
    )
    assert [(each.kind, each.subject) for each in verdict.findings] == [
        ("worse", "adjusted_rand"),
        ("note", "tsplit"),
    ]


def test_without_checksums_a_better_score_is_not_believed(judge, new):
    new["scores"].loc[tsplit(new["scores"], "adjusted_rand"), "value"] += 0.1
    code, text = judge({**new, "runs": new["runs"].drop(columns="clustering_sha256")})
    assert code == 2 and "may come from a changed metric" in text


def test_a_choice_of_subjects_keeps_what_could_not_be_judged():
    slow = Verdict([Finding("worse", "tsplit, large", "")], ["times"], [Measure("time", "kary", 1.0)])
    assert [slow.about(names).exit_code for names in (["tsplit"], ["kary"], ["typo"], [])] == [1, 0, 2, 1]
    assert (slow + unjudged("quality", "no table")).about(["kary"]).exit_code == 2


def test_a_history_goes_on_from_the_last_commit_in_which_nothing_failed(tmp_path, monkeypatch):
    seconds, links = {"a": 1.0, "b": None, "c": 2.0, "d": 3.0}, []

    def between(_, older, newer):
        links.append(older + newer)
        if seconds[newer] is None:
            return Verdict(
                [Finding("worse", "kary", "now fails", "time")], ["times"], [Measure("time", "bhc", 1)]
            )
        return Verdict([], ["times"], [Measure("time", "kary", seconds[newer] / seconds[older])])

    monkeypatch.setattr(Gate, "between", between)
    monkeypatch.setattr(revisions, "is_ancestor", operator.lt)
    list(extend_history(path := tmp_path / "history.parquet", Gate(tmp_path), list(seconds)))
    assert links == ["aa", "ab", "ac", "cd"]
    assert read_table(path).query("subject == 'kary'")["value"].fillna(0).tolist() == [1, 0, 2, 3]
    with pytest.raises(ValueError, match="does not lead to"):
        list(extend_history(path, Gate(tmp_path), ["cc"]))


def test_a_mistake_ends_a_bisection_and_blames_no_commit():
    assert regression_main(["bisect", "HEAD", "--no-such-flag"]) == 128


def test_a_score_that_moves_with_its_clustering_is_the_methods(new):
    base = tables()
    new["scores"].loc[tsplit(new["scores"], "adjusted_rand"), "value"] += 0.1
    new["scores"]["value"] *= 1 + 1e-12
    verdict = judge_quality(
        with_checksums(base["runs"]), base["scores"], with_checksums(new["runs"], ["tsplit"]), new["scores"]
    )
    assert [(each.kind, each.subject) for each in verdict.findings] == [("better", "tsplit")]


def test_the_checksum_sees_labels_order_and_modules_but_not_rounding():
    tree = hc.Tree.from_children(4, [[0, 1], [2, 3], [4, 5]], [1.0, 2.0, 3.0])
    others = [
        hc.Clustering(tree),
        hc.Clustering(tree, np.array([0, 0, 1, 1])),
        hc.Clustering(tree, np.array([0, 0, 1, -1])),
        hc.Clustering(tree.with_leaf_order([1, 0, 2, 3])),
        hc.Clustering(hc.Tree(4, tree.offsets, tree.children, np.array([2.0, 1.0, 3.0]))),
        hc.Clustering(tree, info={"modules": [[0, 1], [2]]}),
        hc.Clustering(tree, info={"modules": [[0], [1, 2]]}),
    ]
    assert len(set(map(clustering_digest, others))) == len(others)
    rounded = hc.Tree(4, tree.offsets, tree.children, tree.heights + 1e-12)
    assert clustering_digest(hc.Clustering(rounded, info={"seconds": 1})) == clustering_digest(others[0])


def test_a_released_folder_gets_its_checksums_from_its_stored_clusterings():
    runs = load(ROOT / "tests/released/aa20f21/stored", "runs")
    assert (runs["clustering_sha256"] != "").tolist() == (runs["status"] == "ok").tolist()


@pytest.mark.parametrize("message", ["the data set is unavailable: offline", "igraph is not installed"])
def test_only_our_gate_may_do_without_what_this_machine_lacks(new, message):
    base = tables()
    new["runs"].loc[tsplit(new["runs"]), ["status", "message"]] = ["skipped", message]
    sides = with_checksums(base["runs"]), base["scores"], with_checksums(new["runs"]), new["scores"]
    assert judge_quality(*sides).exit_code == 2
    lenient = judge_quality(*sides, as_at_hand=True)
    assert lenient.exit_code == 0 and "not judged" in str(lenient)
    # A run that fails with the same words was made, and is a regression.
    sides[2].loc[tsplit(sides[2]), "status"] = "error"
    assert judge_quality(*sides, as_at_hand=True).exit_code == 1


def test_noisy_timings_and_changed_probes_cannot_be_judged(judge, new):
    timings = new["timings"]
    assert judge({**new, "timings": timings.assign(seconds=np.geomspace(0.3, 3, 22))})[0] == 2
    assert judge({**new, "timings": timings.assign(version=2)})[0] == 2


def test_without_probes_the_libraries_are_the_yardstick(judge, new):
    del new["timings"]
    new["runs"]["seconds"] *= 3
    assert judge(new)[0] == 0
    new["runs"].loc[tsplit(new["runs"]), "seconds"] *= 1.3
    code, text = judge(new)
    assert code == 1 and text.startswith("worse        tsplit: takes")


def test_the_interval_ends_where_mann_whitney_turns_significant():
    base, new = np.random.default_rng(0).lognormal(0, 0.1, (2, 15))
    factor, low, high = shift(base, new)
    assert low < factor < high
    for end in (low, high):
        assert stats.mannwhitneyu(base * end, new, method="exact").pvalue == pytest.approx(0.01, abs=0.004)


def test_probes_take_turns_with_the_yardstick_and_a_broken_one_is_a_row(monkeypatch):
    clock, calls = [0.0], []

    def job(name, seconds):
        return lambda: (calls.append(name), clock.append(clock[-1] + seconds))

    monkeypatch.setattr(time, "perf_counter", lambda: clock[-1])
    rows = probes.time_rounds(job("y", 2.0), {"a": job("a", 6.0), "broken": lambda: 1 / 0}, rounds=2)
    assert "".join(calls) == "ay" + "yayay"
    assert rows[0]["message"].startswith("ZeroDivisionError")
    assert [(row["seconds"], row["yardstick"]) for row in rows[1:]] == [(6.0, 2.0)] * 2


def test_comparisons_append_to_a_history_with_a_figure(judge, new, tmp_path):
    path = tmp_path / "history.parquet"
    judge(new, "--history", str(path))
    new["scores"].loc[tsplit(new["scores"], "adjusted_rand"), "value"] = 0.5
    judge(new, "--history", str(path))
    rows = read_table(path).query("subject == 'tsplit' and quantity == 'adjusted_rand'")
    assert rows[["entry", "outcome", "value"]].to_numpy().tolist() == [
        [1, "no regression", 0.8],
        [2, "regression", 0.5],
    ]
    assert (tmp_path / "history_trend.png").read_bytes().startswith(b"\x89PNG")


def test_a_baseline_refuses_failures(new, tmp_path):
    renew_baseline(write(tmp_path / "new", new), tmp_path / "baseline")
    new["runs"].loc[0, "status"] = "error"
    with pytest.raises(ValueError, match="these failed: linkage"):
        renew_baseline(write(tmp_path / "new", new), tmp_path / "baseline")
    assert set(load(tmp_path / "baseline", "runs")["status"]) == {"ok"}


def test_a_revision_is_measured_with_its_own_code(new, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "new", new)
    assert main(["compare", "no-such-revision", "new"]) == 2
    assert "neither a results folder nor a git revision" in capsys.readouterr().out

    (tmp_path / "hcbench").mkdir()
    (tmp_path / "hcbench" / "__init__.py").write_text("raise SystemExit('the committed code ran')")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "hcbench"], ["commit", "-m", "first"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    (tmp_path / "hcbench" / "__init__.py").write_text("")
    assert main(["compare", "HEAD", "new", "--speed-only"]) == 2
    assert "the committed code ran" in capsys.readouterr().out


@pytest.mark.parametrize(("changes", "code"), [([-0.7, 0.02], 1), ([-0.3, 0.15], 2)])
def test_a_large_loss_does_not_pass_because_one_seed_rose(judge, new, changes, code):
    move(new, "adjusted_rand", changes * 2)
    assert judge(new)[0] == code


@pytest.mark.parametrize("probes", [False, True])
@pytest.mark.parametrize("variant", ["tsplit", "som"])
def test_a_gross_slowdown_of_any_variant_is_caught_and_blames_no_other(judge, new, variant, probes):
    new["runs"].loc[new["runs"]["variant"] == variant, "seconds"] *= 10
    code, text = judge(new if probes else {name: new[name] for name in ("runs", "scores")})
    assert code == 1 and text.startswith(f"worse        {variant}: takes") and len(text.splitlines()) == 2


def test_of_two_variants_one_getting_faster_does_not_make_the_other_slower():
    base = tables()["runs"].query("variant in ('tsplit', 'kary')").assign(cpu="one")
    faster = base.assign(seconds=base["seconds"].mask(tsplit(base), base["seconds"] / 2))
    assert [(finding.kind, finding.subject) for finding in judge_runs(base, faster).findings] == [
        ("better", "tsplit")
    ]
    assert judge_runs(faster, base).exit_code == 1
    assert judge_runs(base, faster.assign(cpu="two")).exit_code == 2


def test_probe_timings_from_before_the_runs_do_not_vouch_for_them(judge, new, tmp_path):
    timings = new.pop("timings")
    write_table(timings, table_path(tmp_path / "new", "timings"), {"finished": "2020-01-01"})
    assert "probes" in judge({**new, "runs": new["runs"].assign(finished="2019-01-01")})[1]
    assert "single runs" in judge({**new, "runs": new["runs"].assign(finished="2021-01-01")})[1]


@pytest.mark.parametrize("harm", [{"seconds": "slow"}, {"status": "failed"}])
def test_a_table_with_strange_values_cannot_be_judged(judge, new, harm):
    assert judge({**new, "runs": new["runs"].assign(**harm)})[0] == 2
