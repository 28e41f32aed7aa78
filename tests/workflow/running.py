"""Run the workflow as a user does, in a folder of its own."""

import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[2]
KEY = ["dataset", "variant", "seed"]
# A library's method and a score of partitions: no kernel is needed, so a copy of the code compiles nothing.
TINY = {"seeds": [0], "datasets": {"iris": {"scores": ["adjusted_rand"]}}, "variants": {"kmeans": None}}


@dataclass
class Workspace:
    folder: Path
    code: Path = ROOT
    environment: dict = field(default_factory=dict)
    results: str = "results"

    def _start(self, *arguments, stdout):
        self.folder.mkdir(parents=True, exist_ok=True)
        return subprocess.Popen(
            [sys.executable, "-m", "hcbench", *arguments],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(self.code), "HCBENCH_OFFLINE": "1", **self.environment},
            stdout=stdout,
            stderr=subprocess.STDOUT,
            text=True,
            process_group=0,
        )

    def hcbench(self, *arguments, check=True):
        """The command's output and messages together."""
        with self._start(*arguments, stdout=subprocess.PIPE) as process:
            output = process.stdout.read()
        assert (process.returncode == 0) == check, output[-6000:]
        return output

    def start(self, *arguments, stdout=subprocess.DEVNULL):
        """A run that goes on in a process group of its own."""
        return self._start("run", *arguments, "--cores", "2", "--configfile", "study.yaml", stdout=stdout)

    def configure(self, config):
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "study.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def run(self, *arguments, cores=2, check=True):
        return self.hcbench(
            "run", *arguments, "--cores", str(cores), "--configfile", "study.yaml", check=check
        )

    def table(self, name):
        return pd.read_parquet(self.folder / self.results / "tables" / f"{name}.parquet")

    def finished(self):
        """When each run was made, which shows what was run again."""
        return self.table("runs").set_index(KEY)["finished"]

    def rerun_since(self, before):
        now = self.finished()
        return set(now.index[now != before.reindex(now.index)].get_level_values("variant"))
