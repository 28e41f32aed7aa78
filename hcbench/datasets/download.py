"""Bring one file from its public source into a scratch folder. Checking it is the caller's job."""

from __future__ import annotations

import errno
import http.client
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

from hcbench.datasets.catalogue import File

SILENCE_SECONDS = 10  # without a byte from the server
CLIENT_SECONDS = 600  # for a whole run of pip or apt-get


class DownloadError(Exception):
    """The source did not deliver."""


def download(file: File, folder: Path) -> Path:
    """Download into the empty `folder`, and return the path of what came."""
    if file.url:
        return _from_url(file.url, folder / Path(file.name).name)
    if file.pip:
        # Only a wheel, and without dependencies: so pip runs none of the package's code.
        options = f"--no-deps --only-binary :all: --retries 1 --timeout {SILENCE_SECONDS}"
        quiet = "--no-input --disable-pip-version-check"
        pip = [sys.executable, "-m", "pip", "download", *options.split(), *quiet.split()]
        run_client("pip download", [*pip, "--dest", ".", file.pip], folder)
    else:
        patience = f"-oAcquire::Retries=0 -oAcquire::http::Timeout={SILENCE_SECONDS}"
        command = ["apt-get", "download", *patience.split(), str(file.apt)]
        run_client("apt-get download", command, folder)
    for path in folder.iterdir():
        return path
    raise DownloadError("the package manager reported success, but saved no file")


def _from_url(url: str, target: Path) -> Path:
    try:
        with (
            urllib.request.urlopen(url, timeout=SILENCE_SECONDS) as response,
            target.open("wb") as out,
        ):
            shutil.copyfileobj(response, out)
    except (OSError, http.client.HTTPException) as error:
        if is_disk_full(error):
            raise
        cause = getattr(error, "reason", error)
        raise DownloadError(f"{url} could not be downloaded ({cause})") from None
    return target


def run_client(title: str, command: list[str], folder: Path) -> None:
    """Run a package tool in `folder`, turning its failure into one line."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=CLIENT_SECONDS,
            check=False,
        )
    except FileNotFoundError:
        raise DownloadError(f"it comes by `{title}`, which this machine lacks") from None
    except subprocess.TimeoutExpired:
        raise DownloadError(f"`{title}` took more than {CLIENT_SECONDS} s") from None
    if done.returncode:
        if "No space left" in done.stderr:
            raise OSError(errno.ENOSPC, "No space left on device")
        last_line = (done.stderr.strip() or "no message").splitlines()[-1]
        raise DownloadError(f"`{title}` failed, perhaps for want of a network ({last_line})")


def is_disk_full(error: BaseException) -> bool:
    """Whether a write failed for want of space or quota."""
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
