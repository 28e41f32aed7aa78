"""The gate: what is measured for our study or a user's, and what it is compared with."""

import json
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hcbench.core.parallel import n_threads
from hcbench.core.resources import CODE_ROOT
from hcbench.study.planning.plan import Study
from hcbench.study.regression import measuring, own, revisions
from hcbench.study.regression.comparing import Tables, judge_tables, renew_baseline
from hcbench.study.regression.measuring import present_code, table_path
from hcbench.study.regression.probes import PROBES, Code
from hcbench.study.regression.quality import RUN_KEY
from hcbench.study.regression.speed import judge_probes
from hcbench.study.regression.turns import take_turns
from hcbench.study.regression.verdict import (
    BETTER,
    UNJUDGED,
    WORSE,
    Finding,
    Verdict,
    is_among,
    noted,
    unjudged,
)
from hcbench.study.store.provenance import provenance

#: Columns of runs.parquet that say what was run, on what.
_SETTING = ["method", "arguments", "ordered", "source_sha256", "versions"]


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
                verdict = self._quality(base, new) + self._absent(old)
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
        variants = self.own.variants if self.own else []
        files = [file for variant in variants for file in own.code_files(variant)]
        renew_baseline(self.results, baseline, revisions.present_revision(files))

    def _checkout(self, revision: str) -> AbstractContextManager[Code]:
        data = own.other_files(self.own) if self.own else ()
        return revisions.checkout(revision, data, of_hcbench=not self.own)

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
                measuring.run_own_study(folder, code, own.config_for(code, self.own))
            else:
                measuring.run_gate_study(folder, code)
        return Tables(folder)

    def _quality(self, base: Tables, new: Tables) -> Verdict:
        return judge_tables(base, new, quality=self.quality, speed=False, as_at_hand=not self.own)

    def _on_this_processor(self, base: Tables, new: Tables) -> Verdict | None:
        """Another processor rounds otherwise, which can tip a near tie; so run the baseline's code here.

        That would hide a change of config, data or library, so those must be the same.
        """
        then, now = base["scores"].attrs, new["scores"].attrs
        if then.get("cpu") == now.get("cpu"):
            return None
        with suppress(OSError, ValueError), self._revision(_commit_behind(base)) as (code, again):
            is_same_hcbench = revisions.hcbench_in(code) or then.get("revision") == now.get("revision")
            columns = _SETTING + ["input_sha256"] * bool(self.own)
            if is_same_hcbench and _same_setting(base["runs"], again["runs"], columns):
                text = "the stored scores are from another processor, so the baseline's code was run here"
                return self._quality(again, new) + self._absent(code) + noted("quality", text)
        return None

    def _absent(self, code: Code) -> Verdict:
        absent = own.absent_from(code, self.own) if self.own else {}
        return Verdict([Finding(UNJUDGED, name, reason) for name, reason in absent.items()])

    def _speed_since(self, base: Tables, new: Tables) -> Verdict:
        try:
            about, commit = base["scores"].attrs, _commit_behind(base)
            with self._checkout(commit) as old:
                verdict = self._speed(old, base, present_code(), new)
                known = set(base["runs"]["variant"])
                verdict += Verdict([each for each in self._absent(old).findings if each.subject in known])
                if not revisions.hcbench_in(old) and about.get("revision") != provenance()["revision"]:
                    verdict += unjudged(
                        "hcbench", "the baseline's version is not installed, so was not timed"
                    )
                if commit != _recorded(base):
                    text = f"timed against {commit[:7]}, which brought the baseline"
                    verdict += noted("speed", text)
                return verdict
        except (OSError, ValueError) as error:
            reason = f"were not judged: {error}"
        if self.own or not base.has("timings") or set(base["timings"]["cpu"]) != {provenance()["cpu"]}:
            return unjudged("speed and memory", reason)
        measuring.time_probes(self.results, present_code())
        note = noted("memory, large inputs and the second core", reason)
        return note + judge_probes(base["timings"], new["timings"])

    def _speed(self, old: Code, base: Tables, code: Code, new: Tables) -> Verdict:
        pairs = [(probe, probe) for probe in PROBES]
        if self.own:
            absent = own.absent_from(old, self.own) | own.absent_from(code, self.own)
            pairs = [
                pair for pair in own.probes_of(self.own, base["runs"], new) if pair[0].name not in absent
            ]
        pairs = [pair for pair in pairs if is_among(pair[0].name, self.only)]
        if not pairs:
            return Verdict() if self.only else unjudged("speed", "no variant can be run on both sides")
        print("Timing both versions in turn.", file=sys.stderr)
        most = n_threads()
        capped = [tuple(probe._replace(threads=min(probe.threads, most)) for probe in pair) for pair in pairs]
        verdict = take_turns(old, code, capped)  # type: ignore[arg-type]
        if capped != pairs:
            verdict += noted("the gain from more cores", f"was not judged on {most}")
        return verdict


def _recorded(base: Tables) -> str:
    about = base["scores"].attrs
    return str(about.get("project_revision") or about.get("revision", ""))


def _commit_behind(base: Tables) -> str:
    if commit := revisions.revision_behind(_recorded(base), table_path(base.folder, "scores")):
        return commit
    raise ValueError("the baseline's code is in no commit here; commit it with the baseline, or fetch it")


def _same_setting(stored: pd.DataFrame, again: pd.DataFrame, columns: list[str]) -> bool:
    def settings(runs: pd.DataFrame) -> pd.DataFrame:
        libraries = [str(json.loads(text) | {"python": ""}) for text in runs["versions"]]
        return runs.assign(versions=libraries).query("status == 'ok'").set_index(RUN_KEY)[columns]

    if not all(set(columns) <= set(runs) for runs in (stored, again)):
        return False
    then, now = settings(stored).align(settings(again), join="inner", axis=0)
    return then.equals(now)
