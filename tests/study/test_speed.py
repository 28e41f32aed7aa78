import math
import operator
import os
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

import hcbench as hc
from hcbench.core.genesets import GeneSets
from hcbench.core.parallel import n_threads
from hcbench.datasets import Unavailable
from hcbench.methods.table import version_of
from hcbench.study.report.blocks import Image, Table
from hcbench.study.report.speed import chapter, ratios, tables_for_manual, times
from hcbench.study.runner.supervisor import Failure, Supervisor
from hcbench.study.speed import case as case_module
from hcbench.study.speed import checks, inputs, peers, vectors
from hcbench.study.speed.__main__ import main
from hcbench.study.speed.case import Answer, Case, Contender, take_turn
from hcbench.study.speed.cases import CASES, OURS
from hcbench.study.speed.commands import Result
from hcbench.study.speed.linkage_cases import GRAM
from hcbench.study.speed.measure import THREADS, measure
from hcbench.study.speed.targets import TARGETS, judge
from hcbench.study.store.tables import read_table, write_table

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
        (10.0, {}, ["met", "met", "met"]),
        (9.9, {"peak_mb": 500.0}, ["missed", "missed", "met"]),
        (50.0, {"agrees": False}, ["missed"] * 3),
        (50.0, {"status": "error"}, ["missed"] * 3),
        (50.0, {"quick": True}, ["not judged"] * 3),
        (np.nan, {}, ["not measured", "met", "met"]),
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


def test_memory_is_judged_by_the_size():
    def memory(case, n, megabytes):
        rows = verdicts(timings(case, {(OURS, n, 2): 1.0}, peak_mb=megabytes))
        return rows.loc[rows["quantity"].str.startswith("memory"), ["measured", "verdict"]].values.tolist()

    assert memory("complete", 10_000, 450) == [["4.5 n² bytes", "met"]]
    assert memory("complete", 10_000, 808) == [["8.08 n² bytes", "missed"]]
    assert memory("centroid", 10_000, 5) == [["500 bytes", "met"]]
    assert memory("centroid", 10_000, 400) == [["40,000 bytes", "missed"]]


def test_growth_and_the_second_core():
    table = timings("happieclust", {(OURS, 1000, 2): 100.0, (OURS, 100, 2): 1.0}, figure=0.25)
    assert verdicts(table)["value"].tolist() == pytest.approx([2.0, 25.0])
    table = timings("tsplit", {("buffer", 1000, 2): 50.0, ("buffer", 100, 2): 2.0, ("buffer", 100, 1): 3.0})
    assert verdicts(table).set_index("quantity").at["buffer: gain from the second core", "value"] == 1.5


def test_every_target_can_be_measured_and_every_range_of_sizes_spans_tenfold():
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
    assert all(len(case.sizes) == 1 or case.sizes[0] >= 10 * case.sizes[-1] for case in CASES.values())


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


def test_a_turn_ends_only_when_the_contenders_threads_have_stopped_spinning(monkeypatch):
    used = [0.0]

    def sleep(seconds):
        used.append(min(used[-1] + seconds, 0.11))

    monkeypatch.setattr(case_module, "time", SimpleNamespace(sleep=sleep, process_time=lambda: used[-1]))
    take_turn(lambda _: 0, 1, {"X": None})
    assert used[-2:] == [0.11, 0.11] and used[-3] < 0.11


def _threads_so_far(inputs):
    inputs["threads"].append(n_threads())
    return Answer(0, figure=int("".join(map(str, inputs["threads"]))))


@pytest.mark.skipif(THREADS < 2, reason="needs two cores")
def test_one_thread_is_timed_in_turn_with_two():
    ours = Contender(OURS, _threads_so_far, ours=True, warmed=False)
    table = measure(Case("turns", "Turns", lambda _: {"threads": []}, (1,), (ours,), repeats=3))
    assert table["threads"].value_counts().to_dict() == {1: 3, 2: 3}
    assert str(int(table["figure"].max())).endswith("12121")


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


def test_wrong_heights_and_wrong_choices_fail_the_check_with_gaps():
    given = inputs.with_gaps(80, 30)
    D = 1 - pd.DataFrame(given["X"].T).corr().to_numpy()

    def agrees(Z):
        return checks.mean_distances(given, hc.Tree.from_linkage(Z), {}).agrees

    exact, weighted = (hierarchy.linkage(D[np.triu_indices(80, 1)], how) for how in ("average", "weighted"))
    assert agrees(exact) and not agrees(weighted)
    Z = hierarchy.linkage(np.nan_to_num(given["X"]), "average")
    other = hc.Tree.from_linkage(Z)
    Z[:, 2] = [D[np.ix_(other.members(int(a)), other.members(int(b)))].mean() for a, b in Z[:, :2]]
    assert not agrees(Z)


def test_genie_gives_single_linkage_and_higra_our_purity():
    pytest.importorskip("genieclust"), pytest.importorskip("higra")
    answers = {"peer": peers.genie_single({"X": X})}
    for method in ("single", "average"):
        tree = hc.Tree.from_linkage(hierarchy.linkage(X, method))
        assert checks.same_heights({}, tree, answers).agrees is (method == "single")
    truth = np.arange(60) % 7 % 4
    answers = {"peer": peers.higra_purity({"tree": (None, tree), "truth": truth}, "tree")}
    for weighting in ("pairs", "leaves"):
        purity = hc.metrics.dendrogram_purity(tree, truth, weighting=weighting)
        assert checks.same_value({}, purity, answers, "peer").agrees is (weighting == "pairs")


def test_a_reader_that_changes_a_value_a_gap_or_a_name_fails():
    given = inputs.long_file(50, 20)
    answers = {"peer": peers.read_csv(given).value()}

    def agrees(change):
        digest = peers.read_by(lambda path: change(hc.read_matrix(path)), given["path"]).value()
        return checks.same_table(given, digest, answers, "peer").agrees

    assert agrees(lambda frame: frame)
    assert not agrees(lambda frame: frame.astype(np.float32))
    assert not agrees(lambda frame: frame.fillna(0))
    assert not agrees(lambda frame: frame.rename(index={"g3": "G3"}))


def test_the_command_must_write_all_and_use_the_cache_that_it_is_timed_on():
    Z, types = hierarchy.linkage(X), np.arange(60) // 20
    good = Result(frozenset(checks._FILES), hc.Tree.from_linkage(Z), tuple(f"c{i}" for i in range(60)), 0)

    def agrees(cached=True, **changes):
        return checks.whole_result({}, replace(good, **changes), {"peer": Z}, cached).agrees

    assert agrees() and agrees(cached=False, compiled=9)
    assert not agrees(compiled=1) and not agrees(cached=False)
    assert not agrees(files=good.files - {"profiles.pdf"})
    assert not agrees(tree=hc.Tree.from_linkage(hierarchy.linkage(X, "ward")))
    assert checks.cells_together({"types": types}, good, {}).agrees
    assert not checks.cells_together({"types": np.arange(60) % 3}, good, {}).agrees
    assert not checks.cells_together({"types": types}, replace(good, columns=good.columns[1:]), {}).agrees


@pytest.fixture
def processor(monkeypatch):
    """A stand-in for what numba, NumPy and OpenBLAS say of the processor."""

    def pretend(features, groups, kernel):
        monkeypatch.setattr(vectors, "_features", lambda: features.split(","))
        monkeypatch.setattr(np, "show_config", lambda mode: {"SIMD Extensions": {"found": groups.split()}})
        monkeypatch.setattr(vectors, "threadpool_info", lambda: [{"architecture": kernel}, {}])
        vectors.in_use.cache_clear()

    monkeypatch.delenv("NPY_DISABLE_CPU_FEATURES", raising=False)
    yield pretend
    vectors.in_use.cache_clear()


def test_avx512_is_off_only_if_it_is_off_everywhere(processor):
    wide = (
        "+avx,+avx2,+avx512f,+avx512bw,+avx10.1,+amx-tile,-sse4a,+fma",
        "X86_V3 X86_V4 AVX512_ICL",
        "SkylakeX",
    )
    processor(*wide)
    variables = vectors.without_avx512()
    assert variables["NUMBA_CPU_FEATURES"] == "+avx,+avx2,-avx512f,-avx512bw,-avx10.1,-amx-tile,-sse4a,+fma"
    assert variables["NPY_DISABLE_CPU_FEATURES"] == "X86_V4 AVX512_ICL"
    narrow = variables["NUMBA_CPU_FEATURES"], "X86_V3", variables["OPENBLAS_CORETYPE"]
    for library in range(3):
        processor(*narrow[:library], wide[library], *narrow[library + 1 :])
        assert vectors.in_use() == "AVX-512"
    for facts, name in ((narrow, "AVX2"), (("+neon,-sve", "ASIMDHP", "neoversen1"), "NEON")):
        processor(*facts)
        assert (vectors.in_use(), vectors.without_avx512()) == (name, {})


def test_times_without_avx512_stand_beside_the_others(tmp_path, monkeypatch, processor):
    def measured(case, **_):
        is_off = os.environ.get("OPENBLAS_CORETYPE") == "Haswell"
        seconds = {(OURS, 9, 2): 2.0 if is_off else 1.0, (GRAM, 9, 2): 6.0}
        return timings(case.key, seconds, vectors="AVX2" if is_off else "AVX-512")

    monkeypatch.setattr("hcbench.study.speed.__main__.measure", measured)
    monkeypatch.delenv("OPENBLAS_CORETYPE", raising=False)
    processor("+avx2,+avx512f", "X86_V4", "SkylakeX")
    for option in (["--no-avx512"], []):
        assert main([str(tmp_path), "--only", "hsmm", *option]) == 0
    shown = tables_for_manual(tmp_path)
    assert "Vector instructions: AVX-512." in shown
    assert "| Times as fast | Without AVX-512 |" in shown and "| 6.0 | 3.0 |" in shown


def test_a_row_has_the_vector_instructions_of_its_own_process():
    case = Case("toy", "", lambda n: {"n": n}, (), (Contender("peer", len),))
    if vectors.in_use() not in ("AVX2", "AVX-512"):
        pytest.skip("the processor has no AVX2 to switch off")
    with vectors.inherited({**vectors.without_avx512(), "NUMBA_CPU_FEATURES": "+sse2,-avx"}):
        assert set(measure(case, quick=True)["vectors"]) == {"SSE2"}


def test_timings_of_an_earlier_version_still_open(tmp_path):
    old = timings("bhc", {(OURS, 9, 2): 1.0, ("a dropped peer", 9, 2): 6.0})
    old = pd.concat([old, timings("hsmm", {(OURS, 9, 2): 1.0, (GRAM, 9, 2): 6.0})]).assign(cpu="any")
    assert "Vector instructions: not recorded." in ratios(old).caption
    assert list(times(old).frame["contender"]) == [OURS, OURS, GRAM]
    write_table(old[old["case"] == "hsmm"], tmp_path / "speed" / "hsmm.parquet")
    new = timings("small", {(OURS, 9, 2): 1.0, (GRAM, 9, 2): 6.0}, cpu="any", vectors="AVX2")
    write_table(new, tmp_path / "speed" / "small.parquet")
    assert main([str(tmp_path), "--collect"]) == 0
    assert list(chapter(tmp_path).blocks[0].frame["Vector instructions"]) == ["not recorded", "AVX2"]
