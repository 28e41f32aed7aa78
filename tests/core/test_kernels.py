"""Compilation, its cache, and threads."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hcbench
from hcbench.core.jit import kernel, sparing_compilation, walk
from hcbench.core.memory import require_memory
from hcbench.core.parallel import n_threads, thread_map, use_threads

CALLEE = "from hcbench.core.jit import kernel\n@kernel\ndef g():\n    return {}\n"
CALLER = "from hcbench.core.jit import kernel\nfrom callee import g\n@kernel\ndef f():\n    return g()\n"
SHOW = "import caller; print(caller.f(), sum(caller.f.stats.cache_hits.values()))"


def python(code, folder, **variables):
    env = os.environ | {"PYTHONPATH": str(Path(hcbench.__file__).parents[1]), "PYTHONDONTWRITEBYTECODE": "1"}
    env.pop("NUMBA_CACHE_DIR", None)
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=env | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture
def two_files(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    return tmp_path


def test_the_cache_is_used_until_a_callee_in_another_file_changes(two_files):
    cache = str(two_files / "cache")
    assert python(SHOW, two_files, HCBENCH_CACHE=cache) == "1 0"
    assert python(SHOW, two_files, HCBENCH_CACHE=cache) == "1 1"
    (two_files / "callee.py").write_text(CALLEE.format(2))
    assert python(SHOW, two_files, HCBENCH_CACHE=cache) == "2 0"


def test_a_copy_of_the_source_shares_its_compiled_kernels(two_files, tmp_path_factory):
    copy, cache = tmp_path_factory.mktemp("copy"), str(two_files / "cache")
    shutil.copytree(two_files, copy, dirs_exist_ok=True, copy_function=shutil.copyfile)
    assert [python(SHOW, folder, HCBENCH_CACHE=cache) for folder in (two_files, copy)] == ["1 0", "1 1"]


def test_kernels_run_without_a_writable_cache(two_files):
    assert python(SHOW, two_files, HCBENCH_CACHE=str(two_files / "caller.py" / "below a file")) == "1 0"


def test_a_walk_is_left_to_python_only_until_compiling_pays():
    @walk
    def first(values):
        return values[0]

    def is_plain(size):
        return isinstance(first(np.zeros(size)), np.float64)  # a kernel returns Python's float

    assert not is_plain(1)
    with sparing_compilation():
        assert [is_plain(20_000) for _ in range(4)] == [True, True, False, False]
    assert not is_plain(1)


def test_import_and_help_load_neither_numba_nor_numpy(tmp_path):
    code = (
        "import sys, hcbench.cli.main as cli\n"
        "try: cli.main(['--help'])\n"
        "except SystemExit: print({'numba', 'numpy', 'pandas', 'snakemake'} & set(sys.modules))"
    )
    assert python(code, tmp_path).endswith("set()")


def test_a_forked_child_can_use_the_threads(tmp_path):
    code = (
        "import os; from hcbench.core.parallel import thread_map\n"
        "thread_map(abs, range(9))\n"
        "if os.fork() == 0: print(sum(thread_map(abs, range(9))), flush=True); os._exit(0)\n"
        "os.wait()"
    )
    assert python(code, tmp_path, NUMBA_NUM_THREADS="2") == "36"


def test_kernels_are_cached_on_a_disk_without_flock_and_past_a_dead_lock(two_files):
    cache = two_files / "cache"
    no_flock = "import fcntl\ndef fail(*_): raise OSError(38, 'no')\nfcntl.flock = fcntl.lockf = fail\n"
    dead_lock = (
        "from hcbench.core import jit; jit._LOCK_TRIES = 2\n"
        "(jit._cache_folder('caller') / 'saving').mkdir()\n"
    )
    assert python(no_flock + dead_lock + SHOW, two_files, HCBENCH_CACHE=str(cache)) == "1 0"
    assert python(no_flock + SHOW, two_files, HCBENCH_CACHE=str(cache)) == "1 1"
    assert not list(cache.rglob("saving"))


HOST = """
import multiprocessing, os, numba, numpy as np, hcbench as hc
from hcbench.core.parallel import n_threads
before = numba.config.CACHE_DIR, dict(os.environ)
hc.linkage(np.random.default_rng(0).random((300, 5)))
print(n_threads(), multiprocessing.get_start_method(allow_none=True), flush=True)
assert before == (numba.config.CACHE_DIR, dict(os.environ))
@numba.njit(parallel=True)
def total(n):
    result = 0
    for i in numba.prange(n):
        result += i
    return result
if os.fork() == 0:
    print(total(9), flush=True)
    os._exit(0)
os.wait()
numba.set_num_threads(2)
print(n_threads())
"""


def test_the_host_process_is_left_as_it_was_and_its_thread_counts_are_obeyed(tmp_path):
    assert python(HOST, tmp_path, NUMBA_NUM_THREADS="3").split() == ["3", "None", "36", "2"]


def test_reassociation_keeps_nan_tests():
    @kernel(reassociate=True)
    def count(values):
        total = 0
        for value in values:
            total += np.isnan(value)
        return total

    assert count(np.array([1, np.nan, 2])) == 1


def test_thread_map_keeps_order_nests_and_passes_errors_on():
    assert thread_map(lambda i: sum(thread_map(abs, range(i))), range(50)) == [
        sum(range(i)) for i in range(50)
    ]
    with pytest.raises(ZeroDivisionError):
        thread_map(lambda i: 1 / (i - 30), range(50))
    with use_threads(1):
        assert n_threads() == 1


def test_a_need_beyond_the_machine_is_refused_with_the_alternative():
    with pytest.raises(MemoryError, match=r"The matrix needs 90000\.0 GB .* Use tsplit\."):
        require_memory(9e13, "The matrix", "Use tsplit")
