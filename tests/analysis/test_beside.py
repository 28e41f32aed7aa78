"""Each trial has a fresh interpreter, since pytest's own process is no place for a fork."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

START = """
import os, signal, sys, time, warnings
from pathlib import Path
from hcbench.analysis.beside import written_beside
from hcbench.analysis.folder import replacing

parent = os.getpid()

def write(place):
    (place / "who").write_text("parent" if os.getpid() == parent else "child")

def wait_for(name):
    while not Path(name).exists():
        time.sleep(0.01)
"""


def trial(folder, code):
    """The pipes close only when the child has ended too."""
    (folder / "temp").mkdir()
    done = subprocess.run(
        [sys.executable, "-c", START + textwrap.dedent(code)],
        cwd=folder,
        env={**os.environ, "TMPDIR": str(folder / "temp")},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert not any((folder / "temp").iterdir())
    return done


@pytest.mark.parametrize(
    ("trouble", "writer"),
    [
        ("pass", "child"),
        ("raise OSError('no room')", "parent"),
        ("warnings.warn('a glyph is missing')", "parent"),
        ("os.kill(os.getpid(), signal.SIGTERM)", "parent"),
    ],
)
def test_what_the_child_cannot_do_cleanly_is_done_by_the_parent(trouble, writer, tmp_path):
    done = trial(
        tmp_path,
        f"""
        def troubled(place):
            write(place)
            if os.getpid() != parent:
                {trouble}

        with replacing(Path("out")) as place:
            (place / "own").write_text("kept")
            with written_beside(troubled, place, True):
                pass
        """,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert {path.name: path.read_text() for path in (tmp_path / "out").iterdir()} == {
        "who": writer,
        "own": "kept",
    }


@pytest.mark.parametrize("end", ["raise KeyboardInterrupt", "os.kill(parent, signal.SIGTERM)"])
def test_a_parent_that_is_ended_leaves_nothing_behind(end, tmp_path):
    done = trial(
        tmp_path,
        f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def late(place):
            Path("started").touch()
            while os.getppid() == parent:
                time.sleep(0.01)
            write(place)

        with replacing(Path("out")) as place, written_beside(late, place, True):
            wait_for("started")
            {end}
        """,
    )
    assert done.returncode < 0 and not (tmp_path / "out").exists()


def test_the_command_writes_the_same_with_and_without_a_second_process(tmp_path):
    values = np.random.default_rng(0).normal(size=(40, 5))
    pd.DataFrame(values, [f"g{row}" for row in range(40)], list("abcde")).to_csv(
        tmp_path / "in.tsv", sep="\t"
    )
    done = trial(
        tmp_path,
        """
        from hcbench.analysis import beside
        from hcbench.cli.main import main

        beside.n_threads = lambda: 2
        os.register_at_fork(after_in_parent=lambda: print("forked"))
        for name in ("one", "two"):
            sys.argv[1:] = ["cluster", "in.tsv", "-o", name, "--quiet"]
            assert main(sys.argv[1:] if name == "one" else None) == 0
            print(name)
        """,
    )
    assert done.stdout.split() == ["one", "forked", "two"], done.stderr
    one, two = tmp_path / "one", tmp_path / "two"
    assert {path.name for path in one.iterdir()} == {path.name for path in two.iterdir()}
    assert (one / "profiles.png").read_bytes() == (two / "profiles.png").read_bytes()
    pd.testing.assert_frame_equal(*(pd.read_excel(folder / "tables.xlsx") for folder in (one, two)))
