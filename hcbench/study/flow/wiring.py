"""What the Snakefile needs. Snakemake only schedules: ``due`` decides which jobs run.

This is the one module that reads Snakemake's settings, which is why pyproject.toml bounds its version.
"""

import fcntl
import os
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from hcbench.io.atomic import write_text
from hcbench.study.flow.due import Due
from hcbench.study.flow.estimate import estimate
from hcbench.study.flow.jobs import KINDS, Job
from hcbench.study.flow.outcome import failure
from hcbench.study.planning.reading import parse_yaml, read_yaml
from hcbench.study.planning.validation import checked_study
from hcbench.study.runner.supervisor import python_path
from hcbench.study.store.records import fingerprint, write_json

# To force a paper is to repeat its experiments.
_FORCED_BY = {"experiment": "paper"}
_OUTPUTS = (
    "state/*/*.json",
    "tables/*",
    "report/*",
    "papers/*/chapter.json",
    "clusterings/.*",
    "figures/*/.*",
)


class Wiring:
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        self._workflow, resources = workflow, workflow.resource_settings
        is_local = resources.cores is not None and resources.nodes is None
        self.is_main = workflow.is_main_process
        try:
            self.study = checked_study(
                _given(workflow.config_settings, config), resources.cores if is_local else None
            )
        except (OSError, ValueError) as error:
            raise WorkflowError(str(error)) from None
        #: The threads of a job that must not share its cores.
        self.cores = resources.cores if is_local else 2
        self._spur = Path(".snakemake", "hcbench", f"due-{fingerprint(self.study.paths.root)}")
        self._runs_ahead = False
        if self.is_main:
            write_text(self._spur, secrets.token_hex(8))  # Snakemake compares an input's content too
            self._predate()
        # The jobs use this Python and this copy of hcbench.
        os.environ.update(HCBENCH_PYTHON=sys.executable, PYTHONPATH=python_path())

    @cached_property
    def forced(self) -> list[str]:
        """The kinds of job that the command line forces. Snakemake tells only after reading the Snakefile."""
        settings = self._workflow.dag_settings
        named = set(settings.forcerun)
        return [kind for kind in KINDS if settings.forceall or {kind, _FORCED_BY.get(kind)} & named]

    @cached_property
    def due(self) -> Due:
        return Due(self.study, self.forced, cache(_say))

    def inputs(self, kind: str) -> Callable[[Any], list[str]]:
        """A rule's inputs. Snakemake finds one of them new if the job is due, and none if it is not."""

        def of_job(wildcards: Any) -> list[str]:
            job, paths = Job(kind, *wildcards), self.study.paths
            try:
                earlier = [paths.stamp(*each) for each in KINDS[kind].waits_for(self.study, job.name)]
                is_due = self.is_main and self.due(job)
            except (OSError, ValueError) as error:
                raise WorkflowError(str(error)) from None
            folder = [ancient(paths.clusterings)] if kind in ("data", "cluster", "score") else []
            if not is_due:
                return [*map(ancient, earlier), *folder]
            self._runs_ahead |= kind == "cluster"
            return [*earlier, *folder, str(self._spur)]

        return of_job

    def outcome(self, last: str) -> Callable[[Any], list[str]]:
        """The job that may fail the study after the ``last`` one, unless it is known to pass."""
        stamp = self.study.paths.stamp("outcome", last)
        return lambda _: [stamp] if self.is_main and (self.due(Job("tables")) or failure(self.study)) else []

    def _predate(self) -> None:
        """Files from a machine with another clock must not look newer than the spur, or than new outputs."""
        now = self._spur.stat().st_mtime
        for output in (path for pattern in _OUTPUTS for path in Path(self.study.paths.root).glob(pattern)):
            with suppress(OSError):
                if output.stat().st_mtime >= now:
                    os.utime(output, (now - 2, now - 2))

    def start(self) -> None:
        """Take the results folder, leave the config there for the jobs, and say what lies ahead."""
        paths = self.study.paths
        try:
            _lock(Path(paths.lock))
            write_json(paths.config, {"config": self.study.config, "forced": self.forced})
        except OSError as error:
            raise WorkflowError(str(error)) from None
        if self._runs_ahead and "cluster" not in self.forced:
            _say(str(estimate(self.study)))


def _given(settings: Any, config: dict[str, Any]) -> dict[str, Any]:
    """The config as the user wrote it. Snakemake merges keys, and guesses at the types of values."""
    given = dict(config)
    for path in settings.configfiles:
        if "__use_yte__" not in (content := read_yaml(path)):  # a template is Snakemake's to fill in
            given |= content
    for argument in settings.config_args or ():
        key, _, text = argument.partition("=")
        is_plain_text = key in ("results", "baseline") and text[:1] not in ("'", '"', "")
        given[key] = text if is_plain_text else parse_yaml(text, f"--config {key}", key)
    return given


def _lock(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        # The descriptor stays open: the system lifts the lock when this process ends, however it ends.
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError(
            f"another run is using {path.parents[1]}; wait for it, or set `results`"
        ) from None
    except OSError:
        _say(f"{path.parents[1]} cannot be locked on this file system; start only one run at a time")


def _say(message: str) -> None:
    print(f"hcbench: {message}", file=sys.stderr, flush=True)
