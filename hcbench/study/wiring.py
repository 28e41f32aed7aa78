"""What the Snakefile needs beside the plan: a checked config, repairs, a lock, and a word on the cost."""

import fcntl
import os
import shutil
import sys
from pathlib import Path
from typing import Any

import hcbench
from hcbench.core.digest import is_installed, source_digest
from hcbench.study.config import typed
from hcbench.study.estimate import estimate
from hcbench.study.papers import KEYS as PAPERS
from hcbench.study.plan import Study
from hcbench.study.records import write_json
from hcbench.study.repairs import claim_outputs, mark_stale_outputs, marks
from hcbench.study.validation import checked_study

__all__ = ["PAPERS", "is_local", "marks", "open_study", "share_interpreter", "source_digest", "start"]


def share_interpreter() -> None:
    """Let the jobs use this Python and this copy of hcbench.

    In the rules' commands, another spelling of either path would make every rule run again.
    """
    os.environ["HCBENCH_PYTHON"] = sys.executable
    code = Path(hcbench.__file__).resolve().parents[1]
    if not is_installed(code):
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(code), os.environ.get("PYTHONPATH")]))


def open_study(workflow: Any, config: dict[str, Any]) -> Study:
    """The checked study. Outputs that are damaged, or waiting for data or a retry, are marked to be rerun."""
    try:
        nested = [
            key for key, value in workflow.config_settings.config.items() if isinstance(value, dict | list)
        ]
        study = checked_study(config | {key: typed(config[key]) for key in nested})
        if workflow.is_main_process:
            for message in mark_stale_outputs(study):
                _say(message)
    except (OSError, ValueError) as error:
        raise _error(str(error)) from None
    return study


def is_local(workflow: Any) -> bool:
    """Whether jobs run on this machine's cores, as many as ``--cores`` gives."""
    return workflow.resource_settings.cores is not None and workflow.resource_settings.nodes is None


def start(workflow: Any, study: Study) -> None:
    """Take the results folder, leave the config there for the jobs, and say what lies ahead."""
    try:
        _lock(Path(study.paths.lock))
        write_json(study.paths.config, study.config)
        claim_outputs(study)
    except OSError as error:
        raise _error(str(error)) from None
    _forget_forced(workflow, study)
    if any(job.rule.name == "cluster" for job in workflow.dag.needrun_jobs()):
        _say(str(estimate(study)))


def _forget_forced(workflow: Any, study: Study) -> None:
    """Forcing means running again, so the forced jobs must not find their earlier records."""
    settings = workflow.dag_settings
    for job in workflow.dag.needrun_jobs():
        if not (settings.forceall or job.rule.name in settings.forcerun):
            continue
        if job.rule.name == "cluster":
            for run in study.batches[job.wildcards.batch].runs:
                Path(study.paths.record(*run.id)).unlink(missing_ok=True)
        elif job.rule.name == "paper":
            shutil.rmtree(Path(study.paths.paper(job.wildcards.paper), "experiments"), ignore_errors=True)


def _lock(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        # The descriptor stays open: the system lifts the lock when this process ends, however it ends.
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise _error(f"another run is using {path.parents[1]}; wait for it, or set `results`") from None
    except OSError:
        _say(f"{path.parents[1]} cannot be locked on this file system; start only one run at a time")


def _error(message: str) -> Exception:
    from snakemake.exceptions import WorkflowError

    return WorkflowError(message)


def _say(message: str) -> None:
    print(f"hcbench: {message}", file=sys.stderr, flush=True)
