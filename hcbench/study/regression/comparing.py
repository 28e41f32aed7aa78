"""Two results folders in, a verdict out."""

import sys
from functools import partial
from pathlib import Path

import pandas as pd

from hcbench.io.store import load_clustering
from hcbench.study.regression.measuring import run_smoke_study, table_path, time_probes
from hcbench.study.regression.quality import CHECKSUM, RUN_KEY, judge_quality
from hcbench.study.regression.revisions import checkout
from hcbench.study.regression.speed import judge_probes, judge_runs
from hcbench.study.regression.verdict import WORSE, Verdict, unjudged
from hcbench.study.runner.answers import clustering_digest
from hcbench.study.store.paths import Paths
from hcbench.study.store.records import FAILED
from hcbench.study.store.tables import read_table, write_table

_GROSS_SLOWDOWN = 2.0
_COLUMNS = {
    "runs": [*RUN_KEY, "method", "status", "seconds"],
    "scores": [*RUN_KEY, "metric", "value"],
    "timings": ["probe", "seconds", "yardstick", "message", "version", "cpu"],
}


def load(folder: Path, name: str) -> pd.DataFrame:
    path = table_path(folder, name)
    if not path.is_file():
        raise ValueError(f"{path} does not exist")
    table = read_table(path)
    if missing := [column for column in _COLUMNS[name] if column not in table]:
        raise ValueError(f"{path} lacks the columns {', '.join(missing)}")
    if name == "runs" and (unknown := set(table["status"]) - {"ok", "skipped", *FAILED}):
        raise ValueError(f"{path} has the unknown status {unknown.pop()!r}")
    if name == "runs" and CHECKSUM not in table:  # the first release stored none
        table[CHECKSUM] = [_checksum(folder, *run) for run in table[RUN_KEY].itertuples(index=False)]
    try:
        return table.astype(
            {column: float for column in ("seconds", "value", "yardstick") if column in table}
        )
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path} has text in place of a number: {error}") from None


def _checksum(folder: Path, dataset: str, variant: str, seed: int) -> str:
    stored = (
        Path(Paths(str(root)).clustering(dataset, variant, seed)) for root in (folder, folder / "study")
    )
    return next((clustering_digest(load_clustering(file)) for file in stored if file.exists()), "")


class Tables(dict[str, pd.DataFrame]):
    """A folder's tables, each read when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __missing__(self, name: str) -> pd.DataFrame:
        return self.setdefault(name, load(self.folder, name))

    def has(self, name: str) -> bool:
        return table_path(self.folder, name).exists()

    @property
    def has_probes(self) -> bool:
        """Timings from before the folder's last run are those of earlier code."""
        if not self.has("timings"):
            return False
        timed, runs = self["timings"].attrs.get("finished"), self["runs"] if self.has("runs") else {}
        return timed is None or "finished" not in runs or not (runs["finished"] > timed).any()


def compare(base: str | Path, new: Path, *, quality: bool = True, speed: bool = True) -> Verdict:
    """Judge ``new`` against a folder or a git revision. What cannot be read is unjudged, not an error."""
    if not new.is_dir():
        return unjudged("results", f"{new} is not a folder")
    after = Tables(new)
    if Path(base).is_dir():
        return judge_tables(Tables(Path(base)), after, quality, speed)
    try:
        with checkout(str(base)) as code:
            folder, probed = Path(code.folder, "compared"), after.has_probes
            print(f"Measuring revision {base}; this may compile its kernels.", file=sys.stderr)
            if quality or not probed:
                run_smoke_study(folder, code)
            if speed and probed:
                time_probes(folder, code)
            return judge_tables(Tables(folder), after, quality, speed)
    except (OSError, ValueError) as error:
        return unjudged("baseline", str(error))


def judge_tables(base: Tables, new: Tables, quality: bool, speed: bool, as_at_hand: bool = False) -> Verdict:
    verdict, of_quality = Verdict(), partial(_quality, as_at_hand=as_at_hand)
    for subject, wanted, judge in (("quality", quality, of_quality), ("speed", speed, _speed)):
        try:
            verdict += judge(base, new) if wanted else Verdict()
        except (OSError, ValueError) as error:
            verdict += unjudged(subject, str(error))
    return verdict


def _quality(base: Tables, new: Tables, as_at_hand: bool) -> Verdict:
    return judge_quality(base["runs"], base["scores"], new["runs"], new["scores"], as_at_hand)


def _speed(base: Tables, new: Tables) -> Verdict:
    if not (base.has_probes and new.has_probes):
        return judge_runs(base["runs"], new["runs"])
    verdict = judge_probes(base["timings"], new["timings"])
    if not (base.has("runs") and new.has("runs")):
        return verdict
    # The probes do not cover every variant, so a gross slowdown in the study itself counts too.
    gross = judge_runs(base["runs"], new["runs"], least=_GROSS_SLOWDOWN).findings
    return verdict + Verdict([finding for finding in gross if finding.kind == WORSE])


def renew_baseline(new: Path, baseline: Path, project_revision: str = "") -> None:
    """Make these results the baseline, unless something in them failed."""
    tables = Tables(new)
    runs, scores = tables["runs"], tables["scores"]
    failed = set(runs.loc[runs["status"].isin(FAILED), "variant"])
    if tables.has("timings"):
        failed.update(tables["timings"].query("seconds.isna()")["probe"])
    if failed:
        raise ValueError(f"the baseline was not renewed, because these failed: {', '.join(sorted(failed))}")
    if scores.empty:
        raise ValueError("the baseline was not renewed, because the study has no scores")
    write_table(runs[runs["status"] == "ok"], table_path(baseline, "runs"))
    write_table(scores, table_path(baseline, "scores"), scores.attrs | {"project_revision": project_revision})
    if tables.has("timings"):
        write_table(tables["timings"], table_path(baseline, "timings"), tables["timings"].attrs)
    else:
        table_path(baseline, "timings").unlink(missing_ok=True)
