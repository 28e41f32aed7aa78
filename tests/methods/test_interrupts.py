"""Ctrl-C ends any method with a KeyboardInterrupt, and leaves nothing running."""

import ast
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import hcbench as hc
from hcbench.core import interrupts, parallel

PACKAGE = Path(hc.__file__).parent
X = np.random.default_rng(0).normal(size=(40_000, 100))
needs_timer = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")


@contextmanager
def ctrl_c_after(seconds):
    """Expect a KeyboardInterrupt, which is sent once the process has computed for so long."""
    previous = signal.signal(signal.SIGPROF, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_PROF, seconds)
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


# Each has single kernel calls that would last from half a minute to hours.
LONG = {
    "bhc": lambda big: hc.bhc(X[: 40_000 if big else 20]),
    "gaussian": lambda big: hc.bhc(X[: 3000 if big else 9], model="gaussian_full", scale=1),
    "exhaustive": lambda big: hc.kary(X[: 150 if big else 9], k=6, search="exhaustive"),
    "permutations": lambda big: hc.kary(X[:9], n_permutations=10**9 if big else 9),
    "merging": lambda big: hc.tsplit(X[:3000], 700 if big else 2, merge="mahalanobis", buffer=None),
}


@needs_timer
@pytest.mark.parametrize("name", LONG)
def test_a_long_kernel_is_given_up(name, monkeypatch):
    LONG[name](False)
    monkeypatch.setattr(parallel.numba.config, "NUMBA_NUM_THREADS", 2)
    start = time.process_time()
    with ctrl_c_after(0.5):
        LONG[name](True)
    assert time.process_time() - start < 15


BRIEF = {
    "bhc": lambda: hc.bhc(X[:60, :9], scale=1, sample_size=20),
    "complete": lambda: hc.linkage(X[:99], "complete"),
    "single": lambda: hc.linkage(X[:99], "single"),
    "centroid": lambda: hc.linkage(X[:99], "centroid", "euclidean"),
    "kary": lambda: hc.kary(X[:40, :5], n_permutations=2),
    "happieclust": lambda: hc.happieclust(X[:99], n_distances=999),
    "tsplit": lambda: hc.tsplit(X[:99, :5], 4),
    "refine": lambda: hc.tsplit(X[:99, :5], 4, refine=True),
    "optimal": lambda: hc.Clustering(hc.order_leaves(hc.kary(X[:40]).tree, X[:40])),
    "quick": lambda: hc.Clustering(hc.order_leaves(hc.linkage(X[:40]).tree, X[:40], optimal=False)),
}


@pytest.mark.parametrize("name", BRIEF)
def test_a_helper_thread_changes_no_result(name, monkeypatch):
    expected = BRIEF[name]().tree
    monkeypatch.setattr(interrupts, "_BRIEF", 0)
    assert BRIEF[name]().tree == expected


@needs_timer
@pytest.mark.parametrize("name", BRIEF)
def test_ctrl_c_at_any_moment_is_a_keyboard_interrupt(name):
    expected = BRIEF[name]().tree
    with parallel.serial_blas():
        for moment in np.linspace(0.001, 0.01, 25):
            with ctrl_c_after(moment):
                for _ in range(1000):
                    BRIEF[name]()
    assert BRIEF[name]().tree == expected


AFTER_EVERY_CALL = """
import itertools, sys, time
from hcbench.core import interrupts, parallel

parallel.n_threads = lambda: 2

def work():
    assert parallel.thread_map(lambda k: time.sleep(0.001) or k, range(4)) == [0, 1, 2, 3]
    assert interrupts.stoppable(lambda flag: time.sleep(0.001) or 7, steps=1e9) == 7

work()
for moment in range(150):
    returns = itertools.count()

    def interrupt(frame, event, argument):
        if event == "c_return" and next(returns) == moment:
            raise KeyboardInterrupt

    with parallel.serial_blas():
        try:
            sys.setprofile(interrupt)
            work()
            sys.setprofile(None)
        except KeyboardInterrupt:
            pass
    work()
print(next(returns) < moment)
"""


def test_ctrl_c_just_after_a_lock_is_taken_hangs_no_thread():
    """Python handles a signal as a built-in returns. Each such moment is tried, in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-c", AFTER_EVERY_CALL], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout) == (0, "True\n"), done.stderr


def test_a_failed_task_ends_the_others(monkeypatch):
    monkeypatch.setattr(parallel, "n_threads", lambda: 2)
    both = threading.Barrier(2, timeout=60)

    def task(fails):
        both.wait()
        if fails:
            raise ZeroDivisionError
        for _ in range(6000):
            interrupts.checkpoint()
            time.sleep(0.01)
        pytest.fail("the task was not ended")

    for tasks in ([True, False], [False, True]):
        with pytest.raises(ZeroDivisionError):
            parallel.thread_map(task, tasks)


def unsafe_kernels(sources):
    """The kernels that Python calls, though numba would convert their values wrongly while a signal waits."""
    risky, used = set(), set()
    for module, source in sources.items():
        tree = ast.parse(source)
        imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        homes = {name.name: node.module.split(".")[-1] for node in imports for name in node.names}
        for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
            nodes = list(ast.walk(function))
            if not any(
                re.match("kernel|inner|inlined", ast.unparse(mark)) for mark in function.decorator_list
            ):
                used |= {(homes.get(n.id, module), n.id) for n in nodes if isinstance(n, ast.Name)}
                used |= {(ast.unparse(n.value), n.attr) for n in nodes if isinstance(n, ast.Attribute)}
                continue
            kinds = {argument.arg: ast.unparse(argument.annotation) for argument in function.args.args}
            result = ast.unparse(function.returns)
            scalars = set(re.findall(r"\w+", result)) <= {
                "tuple",
                "int",
                "float",
                "bool",
                "None",
                "np",
                "uint64",
            }
            one_array = re.fullmatch(r"Floats|Ints|Bools|Packed|NDArray\[.*\]", result)
            returned = {ast.unparse(n.value) for n in nodes if isinstance(n, ast.Return) and n.value}
            fresh_array = one_array and not returned & set(kinds)
            if not (scalars or fresh_array) or any("Generator" in kind for kind in kinds.values()):
                risky.add((module, function.name))
    stems = {module: Path(module).stem for module in sources}
    return sorted(name for module, name in risky if {(module, name), (stems[module], name)} & used)


def test_no_kernel_called_from_python_returns_a_tuple_of_arrays():
    assert unsafe_kernels({str(path): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}) == []


@pytest.mark.parametrize(
    "fault",
    [
        "(n: int) -> tuple[Ints, Floats]: ...",
        "(n: int) -> Groups: ...",
        "(rows: Ints) -> Ints: return rows",
        "(rng: np.random.Generator) -> None: ...",
    ],
)
def test_the_search_for_unsafe_kernels_finds_them(fault):
    kernel = f"@kernel\ndef f{fault}\n"
    assert unsafe_kernels({"a.py": kernel}) == []
    assert unsafe_kernels({"a.py": kernel + "def g(): f()"}) == ["f"]
    assert unsafe_kernels({"a.py": kernel, "b.py": "from x.a import f\ndef g(): f()"}) == ["f"]
    assert unsafe_kernels({"a.py": kernel, "b.py": "def g(): a.f()"}) == ["f"]
