import numpy as np
import pytest
import yaml

from hcbench.cli.main import main
from hcbench.core.resources import project_file
from hcbench.methods.table import METHODS
from hcbench.study.planning.reading import parse_yaml, read_yaml
from hcbench.study.planning.validation import checked_study

SMALL = {"datasets": {"iris": None}, "variants": {"linkage": None}}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("seed: [0]", "seed: unknown key 'seed'; did you mean 'seeds'"),
        ("threads: 0", "threads: 0 is less than"),
        ("variants: {}", "variants: needs at least one"),
        (
            "variants: {a: {method: linkge}}",
            r"variants\.a\.method: unknown method 'linkge'; did you mean 'linkage'",
        ),
        ("variants: {tsplt: }", r"variants\.tsplt: .* did you mean 'tsplit'"),
        ("variants: {kary: {param: {}}}", r"variants\.kary\.param: .* did you mean 'params'"),
        (
            "variants: {tsplit: {params: {bufer: 1}}}",
            r"variants\.tsplit\.params\.bufer: .* did you mean 'buffer'",
        ),
        (
            "variants: {tsplit: {grid: {refin: [true]}}}",
            r"variants\.tsplit\.grid\.refin: .* did you mean 'refine'",
        ),
        ("variants: {linkage: {params: {metric: corelation}}}", "did you mean 'correlation'"),
        ("variants: {linkage: {datasets: [irs]}}", r"variants\.linkage\.datasets: .* did you mean 'iris'"),
        ("variants: {kary: {grid: {k: [3, 3]}}}", r"gives 'kary\[k=3\]' twice"),
        ("variants: {../a: {method: kary}}", "may hold only letters"),
        (
            "variants: {a: {import: 'absent_package:f'}}",
            r"variants\.a\.import: cannot import .* 'absent_package'",
        ),
        ("variants: {a: {import: 'numpy:pi'}}", "not a function or a class"),
        ("variants: {a: {import: sklearn.cluster.Birch, params: {treshold: 1}}}", "did you mean 'threshold'"),
        ("datasets: {gash: }", r"datasets\.gash: unknown data set 'gash'; did you mean 'gasch'"),
        ("datasets: {gaussians: {grid: {ration: [1]}}}", r"datasets\.gaussians\.grid\.ration: .* 'ratio'"),
        ("datasets: {iris: {scores: [rand]}}", "did you mean 'adjusted_rand'"),
        ("datasets: {mine: {source: file, params: {path: absent.csv}}}", "there is no file absent.csv"),
        ("variants: {linkage: {params: {method: wrad}}}", r"params\.method: .* did you mean 'ward'"),
        ("datasets: {a: {source: file, params: {metric: cosin}}}", "did you mean 'cosine'"),
        ("variants: {a: {method: kary}, a: {method: bhc}}", "line 1 repeats the key 'a'"),
        ("variants: {Ward: {method: kary}, ward: {method: bhc}}", "differ only in case"),
        ("variants: {kary: {prepare: pac}}", r"kary\.prepare: unknown preparation 'pac'"),
        ("variants: {kary: {depends: [absent.txt]}}", "there is no file absent.txt"),
        ("variants: {a: {command: [no-such-program]}}", "there is no program no-such-program"),
        ("variants: {a: {import: sklearn.cluster.Birch, n_clusters_as: k}}", r"a\.n_clusters_as: unknown"),
        ("more_metrics: {nmi: {import: 'numpy:mean'}}", "hcbench has a metric of this name"),
        ("more_metrics: {mine: {import: 'numpy:maen'}}", r"more_metrics\.mine\.import: cannot import"),
        ("papers: [tsplitt]", "did you mean 'tsplit'"),
        ("reference: linkag", "did you mean 'linkage'"),
    ],
)
def test_a_mistake_names_the_key_and_the_nearest_valid_one(mistake, message):
    with pytest.raises(ValueError, match=message):
        checked_study(SMALL | parse_yaml(mistake, ""))


def test_values_and_names_are_read_as_meant():
    text = """
    reference: no
    baseline: 1234e56
    variants:
      no: &shared {params: {tol: 1e-3, name: '1e-3', refine: yes, title: 3}, datasets: [2020]}
      1.10: {<<: *shared, datasets: []}
    """
    params = {"tol": 0.001, "name": "1e-3", "refine": True, "title": 3}
    variants = {"no": {"params": params, "datasets": ["2020"]}, "1.10": {"params": params, "datasets": []}}
    assert parse_yaml(text, "") == {"reference": "no", "baseline": "1234e56", "variants": variants}


def test_a_grid_is_a_product_and_batches_hold_every_run_once():
    grid = {"kary": {"params": {"alpha": 0.9}, "grid": {"k": [3, 4], "n_permutations": [10, 20]}}}
    study = checked_study(SMALL | {"more_variants": grid, "seeds": [0, 1, 2], "batch_size": 5})
    assert [variant.name for variant in study.variants][:3] == [
        "linkage",
        "kary[k=3,n_permutations=10]",
        "kary[k=3,n_permutations=20]",
    ]
    assert study.variants[-1].params == {"alpha": 0.9, "k": 4, "n_permutations": 20}
    assert [len(batch) for batch in study.batches.values()] == [3, 5, 5, 2]
    assert len({run.id for batch in study.batches.values() for run in batch}) == 15


@pytest.mark.parametrize("name", ["config", "field", "paper", "smoke"])
def test_each_shipped_study_has_every_method(name):
    study = checked_study(read_yaml(project_file(f"config/{name}.yaml")))
    # SciPy's linkage is a copy of ours, and R is too slow to start for the smoke study.
    absent = {"wgcna", "dynamic_tree_cut"} if name == "smoke" else {"scipy_linkage"}
    assert set(METHODS) - {variant.method for variant in study.variants} == absent


def test_every_papers_method_is_planned_on_the_generated_data_and_a_task_limits_the_others():
    planned = {
        (run.data.entry, run.variant.method, run.variant.order)
        for runs in checked_study({}).batches.values()
        for run in runs
    }
    for entry in ("gaussians", "staircase"):
        assert {(entry, name, False) for name in ("tsplit", "mitree_k", "happieclust", "bhc")} <= planned
        assert (entry, "kary", True) in planned
    assert {entry for entry, method, _ in planned if method == "ica"} == {"gasch", "ecoli_precise"}


def test_plan_counts_the_runs_and_reports_mistakes(tmp_path, capsys):
    path = tmp_path / "study.yaml"
    path.write_text(yaml.safe_dump(SMALL | {"seeds": [1, 2, 3], "results": str(tmp_path / "results")}))
    assert main(["plan", "--configfile", str(path)]) == 0
    assert "3 runs: 0 stored, 0 skipped, 3 to do." in capsys.readouterr().out
    path.write_text("seeds: [")
    assert main(["plan", "--configfile", str(path)]) == 2
    assert "not valid YAML" in capsys.readouterr().err


def test_the_tables_choices_are_those_that_the_methods_take():
    X = np.random.default_rng(0).normal(size=(30, 4))
    for method in (method for method in METHODS.values() if method.choices):
        count = {"n_clusters": 2} if "n_clusters" in method.parameters() else {}
        for parameter, values in method.choices.items():
            for value in values:
                found = method.load()(X, metric="euclidean", **count, **{parameter: value})
                assert found.tree is not None or len(found.labels) == 30
