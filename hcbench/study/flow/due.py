"""Which jobs are due: those that are forced, not current, or after one that is due."""

from collections.abc import Callable, Collection
from typing import Any

from hcbench import datasets
from hcbench.study.flow.jobs import KINDS, Job, job_key
from hcbench.study.planning.plan import Study
from hcbench.study.store.stamps import examine


class Due:
    """``due(job)``, worked out once for each job. ``say`` gets the reasons that a user would not guess."""

    def __init__(self, study: Study, forced: Collection[str], say: Callable[[str], None]) -> None:
        self.study, self.forced, self.say = study, forced, say
        self._known: dict[Job, bool] = {}

    def __call__(self, job: Job) -> bool:
        if job not in self._known:
            earlier = [self(each) for each in KINDS[job.kind].waits_for(self.study, job.name)]
            self._known[job] = self._is_due(job) or any(earlier) or job.kind in self.forced
        return self._known[job]

    def _is_due(self, job: Job) -> bool:
        made, damaged = examine(self.study.paths.stamp(*job), job_key(self.study, job))
        if damaged:
            self.say(f"{damaged} is missing, damaged or replaced, and will be made again")
        if made is None:
            return True
        for source, params in made.content.get("lacking", ()):
            if self._is_worth_trying(source, params):
                self.say(f"{source} was left out last time, and will be tried again")
                return True
        return bool(made.content.get("failed") and self.study.config["retry_failed"])

    def _is_worth_trying(self, source: str, params: dict[str, Any]) -> bool:
        sources = self.study.sources
        is_listed = source in datasets.names()  # or it is a user's generator
        return not (sources.offline and is_listed) or datasets.is_at_hand(source, sources=sources, **params)
