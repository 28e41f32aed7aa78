"""Where everything lies under a results folder. Paths are strings, as Snakemake wants them."""

import hashlib
from pathlib import Path
from urllib.parse import quote

DEFAULT_BASELINE = "results/baseline"
_LONGEST_NAME = 120


class Paths:
    def __init__(self, root: str) -> None:
        self.root = root = root.rstrip("/")
        self.runs_table = f"{root}/tables/runs.parquet"
        self.scores_table = f"{root}/tables/scores.parquet"
        self.claims_table = f"{root}/tables/claims.parquet"
        self.speed_tables = f"{root}/tables/speed.parquet", f"{root}/tables/speed_targets.parquet"
        self.figures = f"{root}/figures/study"
        self.report = f"{root}/report/index.html"
        self.findings = f"{root}/findings"
        #: The runs, and all else that is kept from one job to the next.
        self.clusterings = f"{root}/clusterings"
        #: The config as resolved at the start, which is what the jobs read.
        self.config = f"{root}/state/config.json"
        self.lock = f"{root}/state/lock"

    def stamp(self, kind: str, name: str = "") -> str:
        return f"{self.root}/state/{kind}/{name or kind}.json"

    def matrix(self, checksum: str) -> str:
        return f"{self.root}/state/matrices/{checksum}.npy"

    def prepared(self, key: str) -> str:
        return f"{self.clusterings}/.prepared/{key}.json"

    def score_cache(self, entry: str) -> str:
        return f"{self.clusterings}/.scores/{entry}.json"

    def clustering(self, dataset: str, variant: str, seed: int) -> str:
        return f"{self.clusterings}/{file_name(dataset)}/{file_name(variant)}/{seed}.npz"

    def record(self, dataset: str, variant: str, seed: int) -> str:
        return self.clustering(dataset, variant, seed).removesuffix("npz") + "json"

    def paper(self, key: str) -> str:
        return f"{self.root}/papers/{key}"

    def chapter(self, key: str) -> str:
        return f"{self.paper(key)}/chapter.json"


def baseline_folder(baseline: str, is_own_study: bool) -> str:
    """A user's study must not replace the baseline of ours."""
    is_ours = Path(baseline).resolve() == Path(DEFAULT_BASELINE).resolve()
    return f"{DEFAULT_BASELINE}/own" if is_own_study and is_ours else baseline


def history_file(baseline: str) -> Path:
    """The history of commits lies with the baseline, which is committed."""
    return Path(baseline, "history.parquet")


def histories(baseline: str) -> list[Path]:
    """Those that exist: of a user's study, and of ours."""
    stored = baseline if Path(baseline).is_dir() else DEFAULT_BASELINE  # or it is a revision
    folders = dict.fromkeys(baseline_folder(stored, is_own) for is_own in (True, False))
    return [file for file in map(history_file, folders) if file.exists()]


def file_name(name: str) -> str:
    """A name that a grid made, as one safe part of a path."""
    safe = quote(name, safe="[]=,+")
    if len(safe) > _LONGEST_NAME:
        return f"{safe[:_LONGEST_NAME]}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    return safe
