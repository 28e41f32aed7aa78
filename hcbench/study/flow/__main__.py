"""The rules' one entry point: ``python -m hcbench.study.flow RESULTS LOG THREADS KIND [NAME]``."""

import logging
import os
import sys
import traceback
from pathlib import Path
from typing import IO

from hcbench.study.flow.jobs import KINDS, Job, job_key
from hcbench.study.planning.plan import Study
from hcbench.study.planning.targets import resolve
from hcbench.study.runner.supervisor import THREAD_VARIABLES
from hcbench.study.store.paths import Paths
from hcbench.study.store.records import read_json
from hcbench.study.store.stamps import write_stamp

logger = logging.getLogger("hcbench")


def run(results: str, threads: int, job: Job, log: IO[str]) -> None:
    start = read_json(Paths(results).config)
    study = Study(start["config"], threads)
    if job.kind == "cluster":
        threads = study.threads_of(study.batches[job.name][0].variant)
    # Nothing has imported NumPy or numba yet.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(threads)))
    key = job_key(study, job)
    made = resolve(KINDS[job.kind].target)(study, job.name, log, job.kind in start["forced"])
    write_stamp(study.paths.stamp(*job), key, made)


def main(results: str, log_path: str, threads: str, *words: str) -> int:
    logging.raiseExceptions = False  # a full disk must not bury its own message
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler())
    try:
        with Path(log_path).open("w", buffering=1, encoding="utf-8") as log:
            logger.addHandler(logging.StreamHandler(log))
            try:
                run(results, int(threads), Job(*words), log)
            except Exception as error:  # users' generators can raise anything
                cause = (
                    error if isinstance(error, OSError | ValueError) else f"{type(error).__name__}: {error}"
                )
                logger.error("hcbench: %s failed: %s", " ".join(words), cause)
                traceback.print_exc(file=log)
                return 1
    except OSError as error:
        print(f"hcbench: cannot write {log_path}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
