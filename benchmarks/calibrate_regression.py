"""Show that the regression gate catches planted faults and does not cry wolf.

Each trial runs the gate's own command in a clone of the last commit, against a baseline made there.
Exits with 1 unless every trial has been run and every target is met. All but `bugs` and `busy` need a
quiet machine.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
BUGS = yaml.safe_load((ROOT / "benchmarks" / "planted_bugs.yaml").read_text())
TRIALS = {"bugs": len(BUGS), "quiet": 40, "busy": 10, "planted": 10}
#: Each gets the slowdown in one trial, and the greed for memory in another.
FUNCTIONS = [
    *("linkage", "kary", "tsplit", "happieclust", "order_leaves"),
    *("fast_linkage", "bhc", "mitree_k", "graph_linkage", "find_modules"),
]
#: In the trials in which they have no other fault, these lose their second thread in turn.
THREADED = ["order_leaves", "linkage", "tsplit"]
AFRESH_EVERY = 4

FAULTS = """
import time as _time, tracemalloc as _tracemalloc, numpy as _np

def _slower(function):
    def call(*args, **options):
        start = _time.perf_counter()
        result = function(*args, **options)
        end = start + 1.15 * (_time.perf_counter() - start)
        while _time.perf_counter() < end:
            pass
        return result
    return call

def _greedier(function, peaks={}):
    def call(*args, **options):
        key = repr([getattr(each, "shape", each if isinstance(each, str) else 0) for each in args])
        if key not in peaks:
            function(*args, **options)
            _tracemalloc.start()
            function(*args, **options)
            peaks[key] = _tracemalloc.get_traced_memory()[1]
            _tracemalloc.stop()
        held = _np.ones(peaks[key] // 2, _np.uint8)
        return function(*args, **options)
    return call

def _serial(function):
    def call(*args, **options):
        import numba
        numba.set_num_threads(1)
        return function(*args, **options)
    return call
"""

LOAD = """
import random, time, numpy
while True:
    end = time.time() + random.expovariate(1)
    while time.time() < end:
        numpy.sort(numpy.random.random(3_000_000))
    time.sleep(random.expovariate(2))
"""


class Clone:
    def __init__(self, folder: Path) -> None:
        self.code, self.first = folder / "clone", folder / "first"
        self.results = folder / "trial"
        if not self.first.exists():
            subprocess.run(["git", "clone", "--quiet", ROOT, self.code], check=True)
            assert self.gate("renew")["exit"] == 0
            self.results.rename(self.first)

    def gate(self, action: str) -> dict:
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "hcbench.study.regression", action, "--results", self.results],
            cwd=self.code,
            env=os.environ | {"PYTHONPATH": str(self.code)},
            capture_output=True,
            text=True,
            check=False,
        )
        lines = done.stdout.splitlines() or done.stderr.splitlines()[-20:]
        # A crash also exits with 1, and has caught nothing.
        code = done.returncode if done.stdout else 2
        return {"exit": code, "seconds": time.perf_counter() - start, "lines": lines}

    def reset(self, afresh: bool = False) -> None:
        shutil.rmtree(self.results, ignore_errors=True)
        if not afresh:
            shutil.copytree(self.first, self.results)

    @contextmanager
    def edited(self, file: str, change):
        path = self.code / "hcbench" / file
        text = path.read_text()
        path.write_text(change(text))
        try:
            yield
        finally:
            path.write_text(text)


def said(result: dict, kind: str, subject: str = "", about: str = "") -> list[str]:
    return [line for line in result["lines"] if line.startswith(f"{kind:13}{subject}") and about in line]


def bugs(clone: Clone, number: int) -> dict:
    name, (file, old, new) = list(BUGS.items())[number]
    assert (clone.code / "hcbench" / file).read_text().count(old) == 1, f"{name} no longer fits {file}"
    clone.reset()
    with clone.edited(file, lambda text: text.replace(old, new)):
        return clone.gate("quality") | {"name": name}


def quiet(clone: Clone, number: int) -> dict:
    """The gate keeps the runs of unchanged code, as a user's does. Some trials make them all again."""
    clone.reset(afresh := number % AFRESH_EVERY == 0)
    return clone.gate("check") | {"afresh": afresh}


def busy(clone: Clone, number: int) -> dict:
    loads = [subprocess.Popen([sys.executable, "-c", LOAD]) for _ in range(1 + number % 2)]
    try:
        return quiet(clone, number + 1)
    finally:
        for load in loads:
            load.kill()
            load.wait()


def planted(clone: Clone, number: int) -> dict:
    faults = {"slower": FUNCTIONS[number], "greedier": FUNCTIONS[(number + 3) % len(FUNCTIONS)]}
    if (threaded := THREADED[number % len(THREADED)]) not in faults.values() and number % 2:
        faults["serial"] = threaded
    wrapped = "".join(f"{name} = _{fault}(__getattr__({name!r}))\n" for fault, name in faults.items())
    with clone.edited("__init__.py", lambda text: text + FAULTS + wrapped):
        return clone.gate("speed") | faults


def summary(done: dict[str, list[dict]]) -> bool:
    """Print the table, and say whether it meets every target."""
    missed = [each["name"] for each in done["bugs"] if each["exit"] != 1]
    slower, greedier, serial = (
        [bool(said(each, "worse", each[fault], about)) for each in done["planted"] if fault in each]
        for fault, about in (("slower", "the time"), ("greedier", "the memory"), ("serial", "the time"))
    )
    bystanders = [
        line
        for each in done["planted"]
        for line in said(each, "worse") + said(each, "better")
        if not line[13:].startswith(
            tuple(each[key] for key in ("slower", "greedier", "serial") if key in each)
        )
    ]
    rows = {"Planted bugs caught": f"{len(done['bugs']) - len(missed)} of {len(done['bugs'])}"}
    alarms = 0
    for kind in ("quiet", "busy"):
        wrong = sum(bool(said(each, "worse") + said(each, "better")) for each in done[kind])
        doubts, alarms = sum(each["exit"] == 2 for each in done[kind]), alarms + wrong
        rows[f"Identical code, {kind} machine"] = (
            f"{wrong} worse or better, {doubts} not judged, of {len(done[kind])}"
        )
    for title, caught in (
        ("15% slower", slower),
        ("50% more memory", greedier),
        ("No second thread", serial),
    ):
        rows[f"{title}: caught"] = f"{sum(caught)} of {len(caught)}"
    rows["Other probes blamed beside those"] = len(bystanders)
    longest = max((each["seconds"] for each in done["quiet"]), default=0)
    rows["The longest whole gate on a quiet machine"] = f"{longest:.0f} s"
    print(
        "\n| Trial | Outcome |\n| --- | --- |",
        *(f"| {key} | {value} |" for key, value in rows.items()),
        sep="\n",
    )
    print("\nBugs that got through:", *missed, sep="\n- ")
    return (
        all(len(done[kind]) == count for kind, count in TRIALS.items())
        and len(missed) <= len(BUGS) / 10
        and not alarms
        and all(each["exit"] == 0 for each in done["quiet"])
        and min(sum(slower), sum(greedier)) >= 0.9 * TRIALS["planted"]
        and longest <= 120  # the limit of the quality gate alone; that of the whole is 300
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=TRIALS, default=list(TRIALS), help="run these kinds of trial"
    )
    parser.add_argument(
        "--keep", type=Path, help="work here, and go on from the trials that are already done"
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (args.keep or Path(temporary)).resolve()
        clone, done = Clone(folder), {}
        for kind, trial in zip(TRIALS, (bugs, quiet, busy, planted), strict=True):
            log = folder / f"{kind}.json"
            done[kind] = json.loads(log.read_text()) if log.exists() else []
            for number in range(len(done[kind]), TRIALS[kind]) if kind in args.only else ():
                done[kind].append(result := trial(clone, number))
                log.write_text(json.dumps(done[kind], indent=1))
                title = f"{kind} {number + 1}, {result['seconds']:.0f} s {result.get('name', '')}"
                print(title, *result["lines"], sep="\n    ", flush=True)
        return 0 if summary(done) else 1


if __name__ == "__main__":
    sys.exit(main())
