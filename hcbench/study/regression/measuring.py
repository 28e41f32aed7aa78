"""Making results to compare: the smoke study and the probes, of this code or of a git revision."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from hcbench.core.resources import CODE_ROOT, project_file
from hcbench.study.runner.supervisor import THREAD_VARIABLES, python_path
from hcbench.study.store.provenance import now, provenance
from hcbench.study.store.tables import read_table, write_table

PROBES = Path(__file__).with_name("probes.py")


def table_path(folder: Path, name: str) -> Path:
    return folder / "tables" / f"{name}.parquet"


def time_probes(folder: Path, code: Path = CODE_ROOT, script: Sequence[str] = (str(PROBES),)) -> None:
    """Write the folder's timings.parquet, from a fresh process on one thread."""
    # Without -P the script's own folder would come first on the path.
    command = [sys.executable, "-P", *script]
    output = _run("the probes", command, code, dict.fromkeys(THREAD_VARIABLES, "1"))
    timings = pd.DataFrame(json.loads(output)).assign(**provenance())
    write_table(timings, table_path(folder, "timings"), {"finished": now()})


def run_smoke_study(folder: Path, code: Path = CODE_ROOT) -> None:
    """Bring the folder's runs and scores up to date. It is the workflow's own folder, too."""
    project = project_file("Snakefile").parent if code == CODE_ROOT else code
    folder.mkdir(parents=True, exist_ok=True)
    command = [
        *(sys.executable, "-P", "-m", "snakemake", "tables", "--cores", "all", "--quiet", "rules"),
        *("--snakefile", str(project / "Snakefile"), "--directory", str(folder.resolve())),
        *(
            "--configfile",
            str(project / "config" / "smoke.yaml"),
            "--config",
            "results=study",
            "retry_failed=True",
        ),
    ]
    _run("the smoke study", command, code, {})
    for name in ("runs", "scores"):
        table = read_table(table_path(folder / "study", name))
        write_table(table, table_path(folder, name), table.attrs)


def _run(what: str, command: list[str], code: Path, variables: dict[str, str]) -> str:
    environment = {**os.environ, **variables, "PYTHONPATH": python_path(code)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ValueError(f"{what} failed:\n" + "\n".join(done.stderr.splitlines()[-20:]))
    return done.stdout


@contextmanager
def checkout(revision: str) -> Iterator[Path]:
    """A temporary copy of a revision of the current repository. The work tree is not touched."""
    try:
        commit = _git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
        root = _git("rev-parse", "--show-toplevel").decode().strip()
        archive = _git("-C", root, "archive", commit)
    except (OSError, subprocess.CalledProcessError):
        raise ValueError(f"{revision} is neither a results folder nor a git revision") from None
    with tempfile.TemporaryDirectory(prefix="hcbench-") as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)  # new in Python 3.11.4
            files.extractall(folder)
        if not Path(folder, "hcbench", "__init__.py").exists():  # or this code would be timed against itself
            raise ValueError(f"revision {revision} of {root} does not hold hcbench")
        yield Path(folder)


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], capture_output=True, check=True).stdout
