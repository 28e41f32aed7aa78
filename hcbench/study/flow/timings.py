"""The speed benchmark as a job."""

import os
from typing import IO

from hcbench.study.planning.plan import Study
from hcbench.study.speed.__main__ import main as benchmark
from hcbench.study.store.stamps import Made


def time_methods(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    # The benchmark also runs by itself, so it finds its data through the environment.
    os.environ["HCBENCH_MIRRORS"] = os.pathsep.join(map(str, study.sources.mirrors))
    os.environ["HCBENCH_OFFLINE"] = "1" if study.sources.offline else ""
    benchmark([study.paths.root])
    return Made({}, study.paths.speed_tables)
