import math
import operator
import os
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

import hcbench as hc
from hcbench.core.genesets import GeneSets
from hcbench.datasets import Unavailable
from hcbench.methods.table import version_of
from hcbench.study.report.blocks import Image, Table
from hcbench.study.report.speed import chapter
from hcbench.study.runner.supervisor import Failure, Supervisor
from hcbench.study.speed import checks, inputs, peers
from hcbench.study.speed.__main__ import main
from hcbench.study.speed.case import Case, Contender, take_turn
from hcbench.study.speed.cases import CASES, GRAM, OURS
from hcbench.study.speed.measure import THREADS, measure
from hcbench.study.speed.targets import TARGETS, judge
from hcbench.study.store.tables import read_table

X = np.random.default_rng(0).standard_normal((60, 8))


def program(source):
    """A contender that another process can unpickle: it evaluates ``source`` on the inputs."""
    return partial(eval, source, {})


def timings(case, seconds, **columns):
    rows = [(name, size, threads, value) for (name, size, threads), value in seconds.items()]
    plain = {
        "status": "ok",
        "message": "",
        "peak_mb": 100.0,
        "agrees": True,
        "evidence": "",
        "figure": np.nan,
    }
    frame = pd.DataFrame(rows, columns=["contender", "size", "threads", "seconds"])
    return frame.assign(case=case, **{**plain, "quick": False, **columns})


def verdicts(table):
    return judge(table).query("case == @table.case.iloc[0]")


@pytest.mark.parametrize(
    ("peer", "columns", "expected"),
    [
        (5.0, {}, ["met", "met"]),
        (4.9, {"peak_mb": 500.0}, ["missed", "missed"]),
        (50.0, {"agrees": False}, ["missed", "missed"]),
        (50.0, {"status": "error"}, ["missed", "missed"]),
        (50.0, {"quick": True}, ["not judged", "not judged"]),
        (np.nan, {}, ["not measured", "met"]),
    ],
)
def test_verdicts_are_computed(peer, columns, expected):
    table = timings(
        "hsmm",
        {(OURS, 100, 2): 1.0, (OURS, 100, 1): 9.0, (OURS, 10, 2): 0.1, (GRAM, 100, 2): peer},
        **columns,
    )
    assert verdicts(table)["verdict"].tolist() == expected
    assert set(judge(table).query("case != 'hsmm'")["verdict"]) == {"not measured"}


def test_the_fastest_peer_counts():
    seconds = {
        (OURS, 9, 2): 1.0,
        ("fastcluster.linkage", 9, 2): 9.0,
        ("fastcluster.linkage_vector", 9, 2): 3.0,
    }
    assert verdicts(timings("ward", seconds))["value"].tolist() == [3.0]


def test_growth_and_the_second_core():
    table = timings("happieclust", {(OURS, 1000, 2): 100.0, (OURS, 100, 2): 1.0}, figure=0.25)
    assert verdicts(table)["value"].tolist() == pytest.approx([2.0, 25.0])
    table = timings("tsplit", {("buffer", 1000, 2): 50.0, ("buffer", 100, 2): 2.0, ("buffer", 100, 1): 3.0})
    assert verdicts(table).set_index("quantity").at["buffer: gain from the second core", "value"] == 1.5


def test_every_target_can_be_measured_and_every_case_spans_tenfold():
    for target in TARGETS:
        assert target.who in [each.name for each in CASES[target.case].contenders]
    every = [
        timings(
            case.key,
            {(c.name, n, t): 1.0 for c in case.contenders for n in case.sizes for t in (1, 2)},
            figure=0.5,
        )
        for case in CASES.values()
    ]
    assert judge(pd.concat(every))["value"].notna().all()
    assert {case.key for case in CASES.values() if case.sizes[0] < 10 * case.sizes[-1]} == {"startup"}


def test_a_greedy_mistake_fails_the_check_that_needs_no_peer():
    exact = hc.linkage(X).tree
    assert checks.exact_average({"X": X}, exact, {OURS: exact}).agrees
    # Another tree, with heights that are its own true average distances: only its choices are wrong.
    Z, D = hierarchy.linkage(X, "complete", "correlation"), 1 - np.corrcoef(X)
    other = hc.Tree.from_linkage(Z)
    Z[:, 2] = [D[np.ix_(other.members(int(a)), other.members(int(b)))].mean() for a, b in Z[:, :2]]
    other = hc.Tree.from_linkage(Z)
    assert checks.exact_average({"X": X}, other, {OURS: other}).agrees is False


@pytest.mark.parametrize(("method", "metric"), [("average", "correlation"), ("complete", "euclidean")])
def test_the_gram_peer_is_right_and_float32_heights_would_be_noticed(method, metric):
    pytest.importorskip("fastcluster")
    answers = {GRAM: peers.gram_fastcluster({"X": X}, method, metric)}
    Z = hierarchy.linkage(X, method, metric)
    assert checks.same_heights({}, hc.Tree.from_linkage(Z), answers).agrees
    assert (
        checks.same_heights({}, hc.Tree.from_linkage(Z.astype(np.float32).astype(float)), answers).agrees
        is False
    )


def test_an_order_must_fit_the_tree_and_be_the_cheapest():
    tree = hc.linkage(X).tree
    given, best = {"X": X, "tree": tree}, hc.order_leaves(tree, X).leaves()
    assert checks.least_cost_order(given, best, {"peer": tree.leaves()}).agrees
    assert not checks.least_cost_order(given, tree.leaves(), {"peer": best}).agrees
    assert checks.least_cost_order(given, np.roll(best, 1), {}).evidence == "the order splits a subtree"


def test_partitions_much_worse_than_the_peers_fail():
    truth, mixed = np.arange(60) // 20, np.arange(60) % 3
    given = {"truth": truth, "distances": np.abs(truth[:, None] - truth) + 0.1}
    for check in (checks.as_accurate, checks.as_tight):
        assert check(given, truth, {"peer": mixed}, "peer").agrees
        assert check(given, mixed, {"peer": truth}, "peer").agrees is False
        assert check(given, mixed, {}, "peer").agrees is None


@pytest.mark.parametrize("budget", [{}, {"n_distances": 5000}])
@pytest.mark.parametrize("with_exact", [True, False])
def test_an_approximate_tree_must_be_far_better_than_a_random_one(budget, with_exact, monkeypatch):
    monkeypatch.setattr(checks, "_SAMPLE", 200)
    X = inputs.gaussians(600, 50, 2.0)["X"]
    exact = hc.linkage(X).tree
    answers = {"exact": exact} if with_exact else {}

    def check(result):
        return checks.near_exact({"X": X, **budget}, result.tree, answers, "exact")

    good = check(hc.happieclust(X, **budget) if budget else hc.fast_linkage(X, exact_below=60))
    assert good.agrees
    if with_exact and not budget:
        assert good.figure == pytest.approx(hc.metrics.jdr(hc.fast_linkage(X, exact_below=60).tree, exact, X))
    assert check(hc.happieclust(X, n_distances=0)).agrees is False
    assert check(hc.linkage(X[::-1])).agrees is False
    assert check(hc.happieclust(X, n_distances=5000)).agrees is bool(budget)


def test_r_finds_the_same_least_cost(real_data):
    if not version_of("R:seriation"):
        pytest.skip("Rscript with the seriation package is not installed")
    real_data("eisen")
    given = inputs.tree_of(80, "eisen", with_distances=True)
    orders = peers.seriation_order(given).value, hc.order_leaves(given["tree"], given["X"]).leaves()
    assert math.isclose(*(hc.metrics.order_cost(order, given["X"]) for order in orders))


def test_a_brief_peak_is_seen_and_a_hang_is_ended():
    call = program("__import__('time').sleep(wait) or len(b'x' * 200_000_000)")
    with Supervisor(600) as worker:
        assert worker.call(take_turn, call, 1, {"wait": 0}).peak_mb == pytest.approx(200, abs=10)
        worker.timeout_seconds = 0.1
        with pytest.raises(Failure, match=r"stopped at the limit of 0\.1 s"):
            worker.call(take_turn, call, 1, {"wait": 6000})


def test_missing_crashing_and_unsteady_contenders_get_rows():
    contenders = (
        Contender("steady", operator.itemgetter("n"), ours=True),
        Contender("unsteady", program("__import__('numba').get_num_threads()"), ours=True),
        Contender("crashing", program("__import__('os')._exit(3)")),
        Contender("absent", len, needs="no_such_peer"),
    )
    table = measure(Case("toy", "", lambda n: {"n": n}, (), contenders), quick=True).set_index("contender")
    assert table.loc["absent", ["status", "message"]].tolist() == [
        "not installed",
        "no_such_peer is not installed",
    ]
    assert table.loc["crashing", ["status", "message"]].tolist() == [
        "error",
        "the interpreter crashed: exit code 3",
    ]
    steady = table.loc["steady"]
    assert set(zip(steady["size"], steady["threads"], strict=True)) == {
        (400, THREADS),
        (400, 1),
        (200, THREADS),
    }
    assert steady["agrees"].isna().all()
    if THREADS > 1 and os.environ.get("NUMBA_NUM_THREADS") != "1":
        assert not table.loc["unsteady", "agrees"].iloc[0]


def test_one_case_reruns_alone_and_missing_data_is_a_row(tmp_path, monkeypatch, capsys):
    def unavailable(n):
        raise Unavailable("no network")

    monkeypatch.setitem(CASES, "gaps", replace(CASES["gaps"], inputs=unavailable))
    assert main([str(tmp_path), "--quick", "--only", "complete"]) == 0
    assert main([str(tmp_path), "--quick", "--only", "gaps"]) == 0
    table = read_table(tmp_path / "tables" / "speed.parquet")
    assert set(table.query("case == 'gaps'")["status"]) == {"skipped"}
    ours = table.query("case == 'complete' and ours")
    assert set(ours["status"]) == {"ok"} and ours["agrees"].all()

    blocks = chapter(tmp_path).blocks
    _, targets, _ = (block.frame for block in blocks if isinstance(block, Table))
    assert "no network" in set(targets["note"])
    assert [block.path.exists() for block in blocks if isinstance(block, Image)] == [True]
    capsys.readouterr()
    main([str(tmp_path), "--markdown"])
    printed = capsys.readouterr().out
    assert "This was a quick run" in printed and CASES["gaps"].title not in printed


def test_modules_much_worse_than_the_peers_fail():
    genes, truth = [f"g{row}" for row in range(60)], np.arange(60) // 20
    known = GeneSets.from_dict({str(start): genes[start : start + 20] for start in (0, 20, 40)})
    given, mixed = {"modules": known.align(genes)}, np.arange(60) % 3
    assert checks.as_good_modules(given, truth, {"peer": mixed}, "peer").agrees
    assert not checks.as_good_modules(given, mixed, {"peer": truth}, "peer").agrees
