"""Making tables to compare, with this code or with a revision's."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from hcbench.core.resources import project_file
from hcbench.io.atomic import write_text
from hcbench.study.regression import probes
from hcbench.study.regression.probes import Code
from hcbench.study.regression.revisions import hcbench_in
from hcbench.study.runner.supervisor import Failure, Supervisor, python_path
from hcbench.study.store.provenance import now, provenance
from hcbench.study.store.tables import read_table, write_table

_GATE_STUDY = "hcbench.study.regression.gate_study"


def present_code() -> Code:
    return Code(str(Path.cwd()))


def table_path(folder: Path, name: str) -> Path:
    return folder / "tables" / f"{name}.parquet"


def time_probes(folder: Path, code: Code) -> None:
    """Write the folder's timings.parquet, from a fresh process on one thread."""
    try:
        with Supervisor(600, threads=1) as worker:
            timings = pd.DataFrame(worker.call(probes.beside_yardstick, code)).assign(**provenance())
    except Failure as failure:
        raise ValueError(f"the probes failed: {failure}") from None
    write_table(timings, table_path(folder, "timings"), {"finished": now()})


def run_gate_study(folder: Path, code: Code) -> None:
    """The revision's own gate study; the earliest releases have only the smoke study."""
    root = hcbench_in(code)
    if root and not (root / _GATE_STUDY.replace(".", "/")).with_suffix(".py").exists():
        run_smoke_study(folder, code)
    else:
        _run(folder, code, [_GATE_STUDY, str(folder.resolve() / "study")])


def run_smoke_study(folder: Path, code: Code) -> None:
    _run_snakemake(folder, code, _project(code) / "config" / "smoke.yaml")


def run_own_study(folder: Path, code: Code, config: dict[str, Any]) -> None:
    write_text(file := folder.resolve() / "study.yaml", yaml.safe_dump(config, sort_keys=False))
    _run_snakemake(folder, code, file)


def _project(code: Code) -> Path:
    return hcbench_in(code) or project_file("Snakefile").parent


def _run_snakemake(folder: Path, code: Code, config: Path) -> None:
    results = folder.resolve() / "study"
    # The table is the target, as failed runs are for the verdict. No lock, as the gate may be a job here.
    command = [
        "snakemake",
        str(table_path(results, "runs")),
        "--cores",
        "all",
        "--quiet",
        "rules",
        "--nolock",
    ]
    command += ["--snakefile", str(_project(code) / "Snakefile"), "--configfile", str(config)]
    _run(folder, code, [*command, "--config", f"results={results}", "retry_failed=True"])


def _run(folder: Path, code: Code, command: list[str]) -> None:
    """Bring the study in the folder up to date, and copy its runs and scores to the folder's tables."""
    path = os.pathsep.join(filter(None, [*code.imports, python_path()]))
    done = subprocess.run(
        [sys.executable, "-P", "-m", *command],
        cwd=code.folder,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise ValueError("the study failed:\n" + "\n".join(done.stderr.splitlines()[-20:]))
    for name in ("runs", "scores"):
        table = read_table(table_path(folder / "study", name))
        write_table(table, table_path(folder, name), table.attrs)
