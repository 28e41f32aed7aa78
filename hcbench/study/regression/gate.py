"""The gate: what is measured for our study or a user's, and what it is compared with."""

import json
import sys
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from hcbench.core.parallel import n_threads
from hcbench.core.resources import CODE_ROOT, project_file
from hcbench.study.planning.code import users_files
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.plan import Run, Study
from hcbench.study.planning.reading import read_yaml
from hcbench.study.regression import measuring, revisions
from hcbench.study.regression.comparing import Tables, judge_tables, renew_baseline
from hcbench.study.regression.measuring import present_code, table_path
from hcbench.study.regression.probes import PROBES, Code, Probe
from hcbench.study.regression.speed import judge_probes
from hcbench.study.regression.turns import take_turns
from hcbench.study.regression.verdict import BETTER, NOTE, WORSE, Finding, Verdict, unjudged
from hcbench.study.runner.batches import input_of, task_of
from hcbench.study.store.paths import Paths
from hcbench.study.store.provenance import provenance
from hcbench.study.store.stamps import content_of

_DEFINING = ("datasets", "variants", "seeds", "preparations", "more_metrics")
#: A variant is timed on its longest run within this, or else on its shortest.
_PROBE_SECONDS = 0.5


def own_study(config: dict[str, Any]) -> Study | None:
    """The study of a resolved config, unless it is our default, smoke or gate study."""
    for name in ("config", "smoke", "gate"):
        ours = resolve_config(read_yaml(project_file(f"config/{name}.yaml")))
        if all(config[key] == ours[key] for key in _DEFINING):
            return None
    return Study(config, n_threads())


@dataclass(frozen=True)
class Gate:
    #: Where to work.
    results: Path
    #: None for hcbench's own code, which has the gate study and the probes.
    own: Study | None = None
    quality: bool = True
    speed: bool = True
    #: If any, the variants, metrics and probes to judge.
    only: tuple[str, ...] = ()

    def check(self, baseline: str) -> Verdict:
        """Judge the present code against a stored baseline or a revision."""
        # Whatever is not measured now would be that of earlier code.
        for name in ("runs", "scores", "timings"):
            table_path(self.results, name).unlink(missing_ok=True)
        if not Path(baseline).is_dir():
            if not revisions.commit_of(baseline):
                problem = "is neither a results folder nor a git revision; the target `baseline` makes one"
                return unjudged("baseline", f"{baseline} {problem}")
            return self.between(baseline, None)
        base, new = Tables(Path(baseline)), self._studied(self.results, present_code())
        verdict = self._quality(base, new)
        if any(each.kind in (WORSE, BETTER) for each in verdict.findings):
            verdict = self._on_this_processor(base, new) or verdict
        return (verdict + self._speed_since(base, new) if self.speed else verdict).about(self.only)

    def between(self, older: str, newer: str | None) -> Verdict:
        """Judge a revision, or with None the present code, against another revision."""
        try:
            with self._revision(older) as (old, base), self._revision(newer) as (code, new):
                verdict = self._quality(base, new)
                return (verdict + self._speed(old, base, code, new) if self.speed else verdict).about(
                    self.only
                )
        except (OSError, ValueError) as error:
            return unjudged("revision", str(error))

    def renew(self, baseline: Path) -> None:
        self._studied(self.results, present_code())
        table_path(self.results, "timings").unlink(missing_ok=True)
        if not (self.own or revisions.is_tracked(CODE_ROOT / "hcbench" / "__init__.py")):
            measuring.time_probes(self.results, present_code())  # as this code cannot be had again
        renew_baseline(self.results, baseline, revisions.present_revision())

    @contextmanager
    def _checkout(self, revision: str) -> Iterator[Code]:
        needed, data = [], []
        if self.own:
            needed += users_files(*(variant.module for variant in self.own.variants))
            needed += [Path(file) for variant in self.own.variants for file in variant.files]
            data += [Path(file) for each in self.own.data for file in each.files]
            data += self.own.sources.mirrors
        with revisions.checkout(revision, needed, data) as code:
            if not (self.own or revisions.hcbench_in(code)):  # or this code would be compared with itself
                raise ValueError(f"revision {revision[:12]} of this repository does not hold hcbench")
            yield code

    @contextmanager
    def _revision(self, revision: str | None) -> Iterator[tuple[Code, Tables]]:
        if revision is None:
            yield present_code(), self._studied(self.results, present_code())
            return
        with self._checkout(revision) as code:
            yield code, self._studied(self.results / "revisions" / revisions.commit_of(revision)[:12], code)

    def _studied(self, folder: Path, code: Code) -> Tables:
        if self.own or self.quality:
            whose = f"revision {folder.name}" if code.imports else "the present code"
            print(f"Running the study with {whose}; this may compile its kernels.", file=sys.stderr)
            if self.own:
                measuring.run_own_study(folder, code, self.own.config)
            else:
                measuring.run_gate_study(folder, code)
        return Tables(folder)

    def _quality(self, base: Tables, new: Tables) -> Verdict:
        return judge_tables(base, new, quality=self.quality, speed=False, as_at_hand=not self.own)

    def _on_this_processor(self, base: Tables, new: Tables) -> Verdict | None:
        """Another processor rounds otherwise, which can tip a near tie; so run the baseline's code here.

        That would hide the effect of an upgraded library, so those must be the same.
        """
        then, now = base["scores"].attrs, new["scores"].attrs
        if then.get("cpu") != now.get("cpu") and _libraries(then) == _libraries(now):
            with suppress(OSError, ValueError), self._revision(_commit_behind(base)) as (code, again):
                if revisions.hcbench_in(code) or then.get("revision") == now.get("revision"):
                    text = "the stored scores are from another processor, so the baseline's code was run here"
                    return self._quality(again, new) + Verdict([Finding(NOTE, "quality", text)])
        return None

    def _speed_since(self, base: Tables, new: Tables) -> Verdict:
        try:
            about, commit = base["scores"].attrs, _commit_behind(base)
            with self._checkout(commit) as old:
                verdict = self._speed(old, base, present_code(), new)
                if not revisions.hcbench_in(old) and about.get("revision") != provenance()["revision"]:
                    verdict += unjudged(
                        "hcbench", "the baseline's version is not installed, so was not timed"
                    )
                if commit != _recorded(base):
                    text = f"timed against {commit[:7]}, which brought the baseline"
                    verdict += Verdict([Finding(NOTE, "speed", text)])
                return verdict
        except (OSError, ValueError) as error:
            reason = f"were not judged: {error}"
        if self.own or not base.has("timings") or set(base["timings"]["cpu"]) != {provenance()["cpu"]}:
            return unjudged("speed and memory", reason)
        measuring.time_probes(self.results, present_code())
        note = Finding(NOTE, "memory, large inputs and the second core", reason)
        return Verdict([note]) + judge_probes(base["timings"], new["timings"])

    def _speed(self, old: Code, base: Tables, code: Code, new: Tables) -> Verdict:
        pairs = _own_probes(self.own, base["runs"], new) if self.own else [(probe, probe) for probe in PROBES]
        pairs = [pair for pair in pairs if not self.only or pair[0].name in self.only]
        if not pairs:
            return Verdict() if self.only else unjudged("speed", "no run finished on both sides")
        print("Timing both versions in turn.", file=sys.stderr)
        most = n_threads()
        capped = [tuple(probe._replace(threads=min(probe.threads, most)) for probe in pair) for pair in pairs]
        verdict = take_turns(old, code, capped)  # type: ignore[arg-type]
        if capped != pairs:
            verdict += Verdict([Finding(NOTE, "the gain from more cores", f"was not judged on {most}")])
        return verdict


def _recorded(base: Tables) -> str:
    about = base["scores"].attrs
    return str(about.get("project_revision") or about.get("revision", ""))


def _commit_behind(base: Tables) -> str:
    if commit := revisions.revision_behind(_recorded(base), table_path(base.folder, "scores")):
        return commit
    raise ValueError("the baseline's code is in no commit here; commit it with the baseline, or fetch it")


def _libraries(about: Mapping[Hashable, Any]) -> dict[str, str]:
    return json.loads(about.get("versions", "{}")) | {"python": "", "hcbench": ""}


def _own_probes(study: Study, base_runs: pd.DataFrame, new: Tables) -> list[tuple[Probe, Probe]]:
    """One run of each variant; the baseline's code gets the baseline's parameters."""
    paths, runs = Paths(str(new.folder.resolve() / "study")), new["runs"].query("status == 'ok'")
    before = base_runs.query("status == 'ok'").drop_duplicates("variant").set_index("variant")
    pairs = []
    for variant in (each for each in study.variants if each.name in before.index):
        own = runs[runs["variant"] == variant.name].sort_values("seconds")
        if len(own):
            row = own.iloc[max(int((own["seconds"] <= _PROBE_SECONDS).sum()) - 1, 0)]
            data = next(each for each in study.data if each.name == row["dataset"])
            run = Run(data, variant, int(row["seed"]))
            facts = content_of(paths.stamp("data", data.entry))["facts"][data.name][str(run.seed)]
            given = input_of(study, run, facts)
            task = task_of(run, given._replace(matrix=paths.matrix(given.matrix)))
            earlier = task | {"params": json.loads(str(before.at[variant.name, "params"]))}
            pairs.append(
                (Probe(variant.name, variant.threads, earlier), Probe(variant.name, variant.threads, task))
            )
    return pairs
