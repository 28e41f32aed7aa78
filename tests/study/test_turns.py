"""The speed gate's rules, on made-up times; and the gate study's reach."""

import time

import numpy as np
import pytest
import yaml
from scipy import stats

from hcbench.core.resources import CODE_ROOT
from hcbench.methods.table import METHODS
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.metric_table import METRICS
from hcbench.study.planning.plan import Study
from hcbench.study.planning.reading import read_yaml
from hcbench.study.regression import probes, turns
from hcbench.study.regression.own import own_study
from hcbench.study.regression.probes import Code, Probe
from hcbench.study.runner.clock import undisturbed_seconds
from hcbench.study.runner.supervisor import Failure

OLD, NEW = Code("old"), Code("new")


@pytest.fixture
def gate(monkeypatch):
    """The verdict on a machine where ``slowdown(probe, process)`` is the new code's true factor."""

    def run(slowdown=lambda probe, process: 1.0, noise=0.05, megabytes=10.0, threads=1, seed=0):
        rng, started = np.random.default_rng(seed), []

        class Worker:
            def __init__(self, *_, **__):
                self.process = len(started) // 2
                started.append(self)

            def __enter__(self):
                return self

            def __exit__(self, *_):
                pass

            def call(self, function, code, probe, *_):
                factor = slowdown(probe, self.process) if code == NEW else 1.0
                if function is probes.megabytes:
                    return megabytes if code == NEW else 10.0
                return factor * rng.lognormal(0, noise) / probe.threads

        monkeypatch.setattr(turns, "Supervisor", Worker)
        return turns.take_turns(OLD, NEW, [(Probe(name, threads),) * 2 for name in "abcde"])

    return run


def kinds(verdict):
    return [(each.kind, each.subject) for each in verdict.findings]


def test_identical_code_passes_and_fifteen_percent_is_caught(gate):
    def slowed(probe, process):
        return 1.15 if probe.name == "c" else 1.0

    assert [kinds(gate(seed=seed)) for seed in range(20)] == [[]] * 20
    assert [kinds(gate(slowed, seed=seed)) for seed in range(20)] == [[("worse", "c")]] * 20


def test_a_gain_is_named_and_passes(gate):
    verdict = gate(lambda probe, process: 0.7 if probe.name == "a" else 1.0)
    assert (kinds(verdict), verdict.exit_code) == ([("better", "a")], 0)


@pytest.mark.parametrize("factor", [0.75, 1.3])
def test_one_unlucky_process_is_no_change(gate, factor):
    verdict = gate(lambda probe, process: factor if process == 0 else 1.0)
    assert {kind for kind, _ in kinds(verdict)} <= {"cannot judge"}


def test_noise_is_not_judged(gate):
    verdict = gate(noise=0.6)
    assert verdict.exit_code == 2 and "too noisy" in str(verdict)


@pytest.mark.parametrize(("megabytes", "kind"), [(15.0, {"worse"}), (10.5, set()), (6.0, {"better"})])
def test_memory(gate, megabytes, kind):
    assert {kind for kind, _ in kinds(gate(megabytes=megabytes))} == kind


def test_a_lost_second_core_is_named(gate):
    text = str(gate(lambda probe, process: probe.threads if probe.name == "b" else 1.0, noise=0, threads=2))
    assert (
        "worse        b: takes 2.00x" in text and "2 threads are 1.00x as fast as one, and were 2.00x" in text
    )


def test_a_probe_that_now_fails_is_worse(gate):
    def broken(probe, process):
        if probe.name == "d":
            raise Failure("error", "ValueError: no")
        return 1.0

    assert "worse        d: now fails: ValueError: no" in str(gate(broken))


def test_the_interval_is_scipys_for_a_trimmed_mean():
    logs = np.random.default_rng(0).normal(0.1, 0.2, 20)
    shift = turns.Shift.of([(1.0, value) for value in np.exp(logs)])
    assert np.log(shift.factor) == pytest.approx(stats.trim_mean(logs, 0.25))
    assert np.log(shift[1:]) == pytest.approx(stats.mstats.trimmed_mean_ci(logs, (0.25, 0.25)))


def test_waiting_counts_as_time():
    assert undisturbed_seconds(lambda: time.sleep(0.02)) >= 0.02


def config(name):
    return resolve_config(read_yaml(CODE_ROOT / f"config/{name}.yaml"))


def test_the_gate_study_has_every_method_and_the_smoke_studys_runs():
    gate, smoke = Study(config("gate")), Study(config("smoke"))
    assert {variant.method for variant in gate.variants} >= set(METHODS)
    assert all(gate.config["datasets"][name] == entry for name, entry in smoke.config["datasets"].items())
    variants = {each.name: each for each in gate.variants}
    for each in smoke.variants:
        twin = variants[each.name]
        assert (twin.method, twin.params, twin.order) == (each.method, each.params, each.order)
        assert set(twin.settings["datasets"]) >= set(each.settings.get("datasets", smoke.entries))


def test_only_another_study_than_ours_is_a_users():
    assert [own_study(config(name)) for name in ("config", "smoke", "gate")] == [None] * 3
    assert own_study(resolve_config({"results": "elsewhere", "threads": 2})) is None
    assert own_study(resolve_config({"more_variants": {"mine": {"method": "kary"}}}))


def test_a_bug_is_planted_in_every_method_and_metric_and_fits_the_code():
    bugs = yaml.safe_load((CODE_ROOT / "benchmarks/planted_bugs.yaml").read_text())
    subjects = {name.replace(",", ":").partition(":")[0] for name in bugs}
    assert subjects >= {*METHODS, *METRICS} - {"purity_coarse", "purity_fine"}
    misfits = [
        name
        for name, (file, old, _) in bugs.items()
        if (CODE_ROOT / "hcbench" / file).read_text().count(old) != 1
    ]
    assert misfits == []
