"""Downloads are tried only against a server on loopback and a local folder of wheels."""

import errno
import gzip
import hashlib
import os
import shutil
import subprocess
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import quote, unquote

import pytest

from hcbench.datasets import Sources, Unavailable, download
from hcbench.datasets.catalogue import File
from hcbench.datasets.sources import is_local, obtain

CONTENT = b"gene\ta\ng1\t1\n" * 1000
SUM = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        # Each part of the path answers one request, and the last one all that follow.
        steps = self.path[1:].split("/")
        step, _, wait = unquote(steps[min(len(self.server.requests), len(steps)) - 1]).partition("=")
        if step == "silent":
            self.server.finished.wait(10)
        if step in ("silent", "dropped"):
            return
        self.send_response(int(step) if step.isdigit() else 200)
        if wait:
            self.send_header("Retry-After", wait)
        if step == "chunk":
            self.send_header("Transfer-Encoding", "chunked")
            self.end_headers()
            self.wfile.write(b"ff\r\nshort")
            return
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"corrupt": CONTENT[::-1], "cut": CONTENT[:100]}.get(step, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.finished = [], threading.Event()
        server.pauses = []
        monkeypatch.setattr(download, "time", SimpleNamespace(sleep=server.pauses.append, time=lambda: 0))
        server.file = lambda route: File("m.txt", SUM, url=f"http://127.0.0.1:{server.server_port}/{route}")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def mirror(tmp_path):
    (folder := tmp_path / "my [mirror]" / "deeper").mkdir(parents=True)
    return folder


@pytest.fixture
def sources(tmp_path, mirror):
    return Sources(tmp_path / "cache", [tmp_path / "no such mirror", mirror.parent])


def cached(sources):
    return [path.name for path in sources.cache.rglob("*") if path.is_file()]


def test_a_file_is_downloaded_once(server, sources):
    file = server.file("good")
    assert not is_local(file, sources)
    assert obtain(file, sources).read_bytes() == obtain(file, sources).read_bytes() == CONTENT
    assert is_local(file, sources)
    assert server.requests == ["/good"]


@pytest.mark.parametrize(
    ("name", "content"), [("m.txt", CONTENT), ("m.txt.gz", gzip.compress(CONTENT))], ids=["plain", "gz"]
)
def test_a_mirror_comes_before_the_network(server, sources, mirror, name, content):
    (mirror / name).write_bytes(content)
    assert is_local(server.file("good"), sources)
    assert obtain(server.file("good"), sources).read_bytes() == CONTENT
    assert server.requests == []


def test_bad_local_copies_are_passed_over_aloud(server, sources, mirror):
    file = server.file("good")
    (mirror / "m.txt.gz").write_bytes(gzip.compress(CONTENT)[:30])
    assert not is_local(file, sources)
    with pytest.warns(UserWarning, match="wrong checksum"):
        obtain(file, sources).write_bytes(b"rot")
    with pytest.warns(UserWarning, match="cached copy .* is corrupt"):
        assert obtain(file, sources).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("route", "message", "tries"),
    [
        ("corrupt", "download is corrupt", 1),
        ("cut", "connection was cut: only 100 of 12,000 bytes came", 4),
        ("chunk", "connection was cut", 4),
        ("dropped", "connection was cut", 4),
        ("404", "404 Not Found", 1),
        ("503", r"in 4 tries \(the server answered 503", 4),
        ("503/403", "403 Forbidden", 2),
        ("429=3600", "429 Too Many Requests, and asks to wait 3600 s", 1),
        ("silent", "timed out", 4),
    ],
)
def test_a_failed_download_says_why_and_leaves_nothing(server, sources, monkeypatch, route, message, tries):
    if route == "silent":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.1)
    with pytest.raises(Unavailable, match=message):
        obtain(server.file(route), sources)
    assert cached(sources) == []
    assert server.pauses == [1, 4, 16][: tries - 1]


@pytest.mark.parametrize(
    ("route", "pauses"),
    [
        ("429/503/cut/good", [1, 4, 16]),
        ("dropped/chunk/good", [1, 4]),
        ("429=30/503=2/503=soon/good", [30, 4, 16]),
        (f"503={quote('Thu, 01 Jan 1970 00:00:09 GMT')}/good", [9]),
    ],
)
def test_a_passing_failure_is_retried_after_growing_pauses(server, sources, route, pauses):
    assert obtain(server.file(route), sources).read_bytes() == CONTENT
    assert server.pauses == pauses


def test_a_file_may_be_named_with_its_folder(server, sources, mirror):
    file = replace(server.file("good"), name="deeper/m.txt")
    assert obtain(file, replace(sources, cache=sources.cache / "other")).read_bytes() == CONTENT
    (mirror / "m.txt.gz").write_bytes(gzip.compress(CONTENT))
    assert obtain(file, replace(sources, offline=True)).read_bytes() == CONTENT


def test_offline_nothing_is_requested(server, sources):
    with pytest.raises(Unavailable, match=r"m\.txt.*downloads are turned off"):
        obtain(server.file("good"), replace(sources, offline=True))
    assert server.requests == []


def test_a_full_disk_is_a_fault_and_no_missing_data_set(server, sources, monkeypatch):
    def fill(_, out):
        out.write(b"part")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfileobj", fill)
    with pytest.raises(OSError, match=r"disk that holds the data cache .* is full"):
        obtain(server.file("good"), sources)
    assert cached(sources) == []


def test_simultaneous_fetches_all_see_a_whole_file(server, sources):
    with ThreadPoolExecutor(4) as pool:
        contents = list(pool.map(lambda _: obtain(server.file("good"), sources).read_bytes(), range(8)))
    assert contents == [CONTENT] * 8
    assert cached(sources) == ["m.txt"]


@pytest.fixture
def in_wheel(tmp_path, monkeypatch):
    """A file in a wheel, which pip finds in a local folder and nowhere else."""
    (folder := tmp_path / "wheels").mkdir()
    wheel = folder / "carrier-1.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("carrier/data/m.txt", CONTENT)
        archive.writestr(
            "carrier-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: carrier\nVersion: 1.0\n"
        )
        archive.writestr("carrier-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", folder.as_uri())
    carrier = File(wheel.name, hashlib.sha256(wheel.read_bytes()).hexdigest(), pip="carrier==1.0")
    return File("m.txt", SUM, archive=carrier, member="carrier/data/m.txt"), wheel


def test_a_wheel_comes_by_pip(in_wheel, sources):
    file, wheel = in_wheel
    wheel.rename(hidden := wheel.with_suffix(".hidden"))
    with pytest.raises(Unavailable, match="`pip download` failed"):
        obtain(file, sources)
    hidden.rename(wheel)
    assert obtain(file, sources).read_bytes() == CONTENT


def test_a_wheel_may_lie_in_a_mirror(in_wheel, sources, mirror):
    file, wheel = in_wheel
    shutil.copy(wheel, mirror)
    assert is_local(file, sources)
    assert obtain(file, replace(sources, offline=True)).read_bytes() == CONTENT


def test_a_debian_package_is_unpacked(tmp_path, sources, monkeypatch):
    if not (dpkg := shutil.which("dpkg-deb")):
        pytest.skip("dpkg-deb is not installed")
    (root := tmp_path / "package").mkdir()
    (root / "DEBIAN").mkdir(mode=0o755)
    (root / "DEBIAN/control").write_text(
        "Package: carrier\nVersion: 1\nArchitecture: all\nDescription: data\n"
    )
    (root / "m.txt").write_bytes(CONTENT)
    subprocess.run(
        [dpkg, "--build", "--nocheck", root, tmp_path / "carrier.deb"], check=True, capture_output=True
    )
    file = File("m.txt", SUM, archive=File("carrier.deb", None, apt="carrier"), member="m.txt")
    (tools := tmp_path / "tools").mkdir()
    path = os.environ["PATH"]

    monkeypatch.setenv("PATH", str(tools))
    with pytest.raises(Unavailable, match="`apt-get download`, which this machine lacks"):
        obtain(file, sources)
    (tools / "apt-get").write_text(f'#!/bin/sh\ncp "{tmp_path}/carrier.deb" .\n')
    (tools / "apt-get").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tools}{os.pathsep}{path}")
    assert obtain(file, sources).read_bytes() == CONTENT


def test_the_environment_sets_the_sources(tmp_path, monkeypatch):
    monkeypatch.setenv("HCBENCH_CACHE", str(tmp_path))
    monkeypatch.setenv("HCBENCH_MIRRORS", f"a{os.pathsep}b")
    monkeypatch.setenv("HCBENCH_OFFLINE", "1")
    assert Sources.from_environment() == Sources(tmp_path, ["a", "b"], offline=True)
