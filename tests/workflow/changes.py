"""Random sequences of what users do to a tiny study, each checked against a run from nothing.

Every edit keeps the file's size and time, so that only content can give it away.
"""

import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pandas as pd

from tests.workflow.running import KEY, Workspace

#: The study's settings, each with the values that it can take.
KNOBS = {
    "seeds": ([0], [0, 1], [1]),
    "datasets": (["drawn", "read"], ["read", "drawn"], ["drawn"], ["read"]),
    "variants": (["plain", "ready", "fixed"], ["fixed", "plain"], ["ready", "fixed"]),
    **dict.fromkeys(
        ("param", "method", "helper", "settings", "metric", "generator", "preparation", "file"), (1, 2)
    ),
    "comment": (1, 2),
}
# All that may differ between two runs of the same study.
MEASURED = ["seconds", "first_seconds", "preparation_seconds", "peak_mb", "added_mb", "finished", "revision"]


def files(state):
    rows = [f"r{row},{row * state['file'] % 7}.5,{row * 5 % 11}.5,{'ab'[row % 2]}\n" for row in range(12)]
    return {
        "method.py": (
            f"# {state['comment']}\nimport pathlib\nfrom helper import SHIFT\n"
            "def by_rank(X, seed, step):\n"
            "    width = int(pathlib.Path('width.txt').read_text())\n"
            f"    width = width * {state['method']} + step + seed + SHIFT\n"
            "    return X[:, 0].argsort().argsort() // width\n"
            "def fixed(X):\n    return X[:, 1] > X[:, 1].mean()\n"
        ),
        "elsewhere/helper.py": f"SHIFT = {state['helper']}\n",
        "width.txt": f"{state['settings']}\n",
        "metric.py": f"def score(found, data):\n    return found.labels[:5].sum() + {state['metric']}\n",
        "generator.py": (
            "import numpy\ndef draw(seed):\n"
            f"    rng = numpy.random.default_rng([seed, {state['generator']}])\n"
            "    return rng.random((14, 2)), numpy.arange(14) % 2\n"
        ),
        "preparation.py": f"def fold(X):\n    return X * {state['preparation']} % 0.7\n",
        "read.csv": "id,x,y,class\n" + "".join(rows),
    }


def config(state):
    scores = {"scores": ["adjusted_rand"]}
    read = {"path": "read.csv", "label_column": "class", "metric": "euclidean"}
    data = {
        "drawn": {"import": "generator:draw", **scores},
        "read": {"source": "file", "params": read, **scores},
    }
    by_rank = {"import": "method:by_rank", "depends": ["width.txt"]}
    variants = {
        "plain": by_rank | {"params": {"step": state["param"]}},
        "ready": by_rank | {"params": {"step": 1}, "prepare": "fold"},
        "fixed": {"import": "method:fixed"},
    }
    return {
        "seeds": state["seeds"],
        "datasets": {name: data[name] for name in state["datasets"]},
        "variants": {name: variants[name] for name in state["variants"]},
        "preparations": {"fold": {"import": "preparation:fold"}},
        "more_metrics": {"mine": {"import": "metric:score"}},
    }


def run_inputs(state, dataset, variant):
    """The knobs that a run depends on."""
    knobs = ["method", "helper", "generator" if dataset == "drawn" else "file"]
    knobs += {"plain": ["settings", "param"], "ready": ["settings", "preparation"], "fixed": []}[variant]
    return [state[knob] for knob in knobs]


class Lab(Workspace):
    """A user's folder. ``exact`` holds while nothing has happened that may cost a finished run."""

    def __init__(self, folder, state):
        super().__init__(folder)
        self.state, self.exact, self.saved = dict(state), True, None
        self.write()

    def write(self):
        self.environment = {"PYTHONPATH": os.pathsep.join([str(self.code), str(self.folder / "elsewhere")])}
        for name, text in files(self.state).items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if not path.exists() or path.read_text() != text:
                path.write_text(text)
                os.utime(path, (1e9, 1e9))
        self.configure(config(self.state) | {"results": self.results})

    def tables(self):
        return self.table("runs").drop(columns=MEASURED), self.table("scores")

    def change(self, rng):
        knob = rng.choice(list(KNOBS))
        self.state[knob] = rng.choice([value for value in KNOBS[knob] if value != self.state[knob]])
        self.write()
        return knob

    def rename_results(self, rng):
        new = self.folder / f"results{rng.randrange(10**6)}"
        (self.folder / self.results).rename(new)
        self.results = new.name
        self.write()

    def name_results_absolutely(self, rng):
        self.results = str(self.folder / self.results)
        self.write()

    def move_everything(self, rng):
        self.results = (self.folder / self.results).name
        new = self.folder.with_name(f"lab{rng.randrange(10**6)}")
        shutil.copytree(self.folder, new, copy_function=shutil.copy)  # every file gets a new time
        shutil.rmtree(self.folder)
        self.folder = new
        self.write()

    def forget_snakemake(self, rng):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def shuffle_times(self, rng):
        for path in self._outputs():
            os.utime(path, (when := time.time() + rng.uniform(-1e6, 1e6), when))

    def touch(self, rng):
        self.start("tables", "--touch").wait()

    def restore(self, rng):
        """Some or all files from an earlier backup."""
        share, self.exact = rng.choice([0.3, 1]), False
        for name, content in self.saved.items():
            if rng.random() < share:
                (self.folder / self.results / name).parent.mkdir(parents=True, exist_ok=True)
                (self.folder / self.results / name).write_bytes(content)

    def back_up(self):
        self.saved = {
            path.relative_to(self.folder / self.results): path.read_bytes() for path in self._outputs()
        }

    def damage(self, rng):
        self.exact = False
        for path in rng.sample(self._outputs(), 3):
            path.unlink() if rng.random() < 0.5 else path.write_bytes(path.read_bytes()[:-9])

    def kill(self, rng):
        self.exact = False
        self.change(rng)
        process = self._start_until(rng)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def edit_during_a_run_and_undo(self, rng):
        self.exact = False
        self.change(rng)
        process, before = self._start_until(rng), dict(self.state)
        self.change(rng)
        process.wait()
        self.state = before
        self.write()

    def _start_until(self, rng):
        """Start a run, and return a moment after one of its jobs has begun."""
        process, jobs = self.start("tables", stdout=subprocess.PIPE), rng.randint(1, 5)
        while jobs and (line := process.stdout.readline()):
            jobs -= "rule " in line
        time.sleep(rng.uniform(0, 0.6))
        return process

    def _outputs(self):
        found = (self.folder / self.results).rglob("*")
        return sorted(
            path for path in found if path.is_file() and not {"logs", "lock"} & set(path.parts[-3:])
        )


MISHAPS = (
    *("rename_results", "name_results_absolutely", "move_everything", "forget_snakemake", "shuffle_times"),
    *("touch", "restore", "damage", "kill", "edit_during_a_run_and_undo"),
)


def sequences(folder, seeds):
    """For each seed, do some things and run once. Yield what was done, after checking the tables."""
    lab = Lab(folder / "lab", {knob: values[0] for knob, values in KNOBS.items()})
    lab.run("tables")
    lab.back_up()
    for seed in seeds:
        rng, state, before = random.Random(seed), dict(lab.state), lab.finished()
        # Each kind of mishap has its turn, among random changes and perhaps a second mishap.
        done = [
            MISHAPS[seed % len(MISHAPS)],
            *["change"] * rng.randint(0, 3),
            *rng.sample(MISHAPS, rng.randint(0, 1)),
        ]
        rng.shuffle(done)
        lab.exact = True
        done = [getattr(lab, action)(rng) or action for action in done]
        lab.run("tables")

        fresh = Lab(folder / "fresh", lab.state)
        fresh.run("tables")
        for found, expected in zip(lab.tables(), fresh.tables(), strict=True):
            pd.testing.assert_frame_equal(found, expected, check_exact=True, obj=f"after {done}, seed {seed}")
        assert set(fresh.table("runs")["status"]) == {"ok"}
        shutil.rmtree(fresh.folder)

        for run, finished in lab.finished().items() if lab.exact else ():
            if run in before and run_inputs(state, *run[:2]) == run_inputs(lab.state, *run[:2]):
                assert finished == before[run], f"{dict(zip(KEY, run, strict=True))} ran again after {done}"
        if rng.random() < 0.3:
            lab.back_up()
        yield done
    assert "Nothing to be done" in lab.run("tables")
