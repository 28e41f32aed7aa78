"""Imports go one way, between the package's parts and between the study's stages."""

import pytest

from hcbench.core.digest import reach
from hcbench.core.resources import CODE_ROOT

PARTS = ["version", "core", "io methods metrics", "datasets plots estimators", "analysis study", "cli"]
STAGES = [
    "store",
    "planning",
    "stats",
    "anova runner",
    "scoring",
    "papers",
    "speed regression",
    "report",
    "flow",
]


def backward_imports(package, order):
    ranks = {f"{package}.{name}": rank for rank, names in enumerate(order) for name in names.split()}
    depth = package.count(".") + 2
    found = []
    for path in sorted((CODE_ROOT / package.replace(".", "/")).rglob("*.py")):
        module = ".".join(path.relative_to(CODE_ROOT).with_suffix("").parts).removesuffix(".__init__")
        if module == package or module.endswith("__main__"):  # a command may use any stage
            continue
        mine = ".".join(module.split(".")[:depth])
        for other in reach(module)[module].followed:
            theirs = ".".join(other.split(".")[:depth])
            if theirs == package:
                # The study's benchmarks call the public names, as a user does.
                found += [] if module.startswith("hcbench.study.") else [f"{module} imports {other}"]
            elif theirs != mine and theirs in ranks and ranks[theirs] >= ranks[mine]:
                found.append(f"{module} imports {other}")
    return found


@pytest.mark.parametrize(("package", "order"), [("hcbench", PARTS), ("hcbench.study", STAGES)])
def test_imports_go_one_way(package, order):
    assert backward_imports(package, order) == []
    assert backward_imports(package, order[::-1])


def test_only_the_flow_knows_snakemake_and_only_the_runner_has_a_clock():
    texts = {
        path.relative_to(CODE_ROOT).as_posix(): path.read_text()
        for path in CODE_ROOT.glob("hcbench/study/**/*.py")
    }
    assert [name for name, text in texts.items() if "from snakemake" in text] == [
        "hcbench/study/flow/wiring.py"
    ]
    assert [name for name, text in texts.items() if "perf_counter" in text] == [
        "hcbench/study/runner/clock.py"
    ]
