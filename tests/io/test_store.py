import errno
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from hcbench import Clustering, Tree
from hcbench.io import store
from hcbench.io.atomic import atomic_path

TREE = Tree.from_children(4, [[0, 2, 1], [3, 4]], [0.5, 2])


def test_a_clustering_comes_back_whole(tmp_path):
    info = {
        "scale": np.float64(0.1),
        "levels": np.eye(2),
        "by_node": {4: [1, None]},
        "tree": TREE,
        "array": "x",
    }
    store.save_clustering(
        tmp_path / "c.npz", Clustering(TREE, np.array([1, 1, 1, 0]), info, ["007", 8, "é", "a"])
    )
    back = store.load_clustering(tmp_path / "c.npz")
    assert (back.tree, back.labels.tolist(), back.names) == (TREE, [1, 1, 1, 0], ["007", 8, "é", "a"])
    np.testing.assert_equal(back.info, info)


def test_every_truncation_gets_a_clear_message(tmp_path):
    path = tmp_path / "c.npz"
    store.save_clustering(path, Clustering(TREE))
    whole = path.read_bytes()
    for length in range(0, len(whole), 37):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match=r"c\.npz is truncated"):
            store.load_clustering(path)


def test_a_later_format_asks_for_an_upgrade(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT_VERSION", 99)
        store.save_clustering(tmp_path / "c.npz", Clustering(TREE))
    with pytest.raises(ValueError, match="version 99; upgrade"):
        store.load_clustering(tmp_path / "c.npz")


def test_a_full_disk_is_named_and_the_old_file_stays(tmp_path):
    path = tmp_path / "table.txt"
    path.write_text("old")
    with (
        pytest.raises(OSError, match=r"disk is full, so .*table\.txt was not written"),
        atomic_path(path) as temporary,
    ):
        temporary.write_text("half of the n")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_an_array_that_declares_more_than_it_holds_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive, archive.open("header.npy", "w") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "|u1", "fortran_order": False, "shape": (10**12,)}
        )
    with pytest.raises(ValueError, match="declares 1,000,000,000,000 bytes"):
        store.load_clustering(tmp_path / "huge.npz")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_a_limit_on_the_address_space_counts_as_a_limit_on_memory():
    code = (
        "import resource; from hcbench.core.memory import available_memory\n"
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); print(available_memory())"
    )
    assert 0 < int(subprocess.check_output([sys.executable, "-c", code])) < 10**9
