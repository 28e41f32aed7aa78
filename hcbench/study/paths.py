"""Where everything lies under a results folder. Paths are strings, as Snakemake wants them."""

import hashlib
from urllib.parse import quote

_LONGEST_NAME = 120


class Paths:
    def __init__(self, root: str) -> None:
        self.root = root = root.rstrip("/")
        self.runs_table = f"{root}/tables/runs.parquet"
        self.scores_table = f"{root}/tables/scores.parquet"
        self.claims_table = f"{root}/tables/claims.parquet"
        self.figures = f"{root}/figures/study"
        self.report = f"{root}/report/index.html"
        self.findings = f"{root}/findings"
        #: The config as resolved at the start, which is what the jobs read.
        self.config = f"{root}/state/config.json"
        self.owner = f"{root}/state/owner"
        self.lock = f"{root}/state/lock"
        self.warm = f"{root}/state/warm"

    def mark(self, output: str) -> str:
        return f"{self.root}/state/marks{output.removeprefix(self.root)}.mark"

    def data(self, entry: str) -> str:
        return f"{self.root}/state/data/{entry}.json"

    def matrix(self, checksum: str) -> str:
        return f"{self.root}/state/matrices/{checksum}.npy"

    def batch(self, name: str) -> str:
        return f"{self.root}/state/runs/{name}.json"

    def scores(self, entry: str) -> str:
        return f"{self.root}/state/scores/{entry}.json"

    def score_cache(self, entry: str) -> str:
        return f"{self.root}/state/score_cache/{entry}.json"

    def clustering(self, dataset: str, variant: str, seed: int) -> str:
        return f"{self.root}/clusterings/{file_name(dataset)}/{file_name(variant)}/{seed}.npz"

    def record(self, dataset: str, variant: str, seed: int) -> str:
        return self.clustering(dataset, variant, seed).removesuffix("npz") + "json"

    def paper(self, key: str) -> str:
        return f"{self.root}/papers/{key}"

    def chapter(self, key: str) -> str:
        return f"{self.paper(key)}/chapter.json"


def file_name(name: str) -> str:
    """A name that a grid made, as one safe part of a path."""
    safe = quote(name, safe="[]=,+")
    if len(safe) > _LONGEST_NAME:
        return f"{safe[:_LONGEST_NAME]}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    return safe
