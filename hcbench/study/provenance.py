"""What produced a result: code, packages and machine."""

import json
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from hcbench.version import __version__

_PACKAGES = ("numpy", "scipy", "numba", "scikit-learn", "minisom")


@cache
def package_versions() -> dict[str, str]:
    """The versions of the packages that a clustering can depend on."""
    return {name: metadata.version(name) for name in _PACKAGES}


@cache
def provenance(package: str = "hcbench") -> dict[str, str]:
    """The revision, versions and processor; ``package`` is the import name of a method's own package."""
    versions = {"python": platform.python_version(), "hcbench": __version__, **package_versions()}
    if package != "hcbench":
        versions |= {
            name: metadata.version(name) for name in metadata.packages_distributions().get(package, ())
        }
    return {"revision": _revision(), "versions": json.dumps(versions), "cpu": _cpu()}


def now() -> str:
    """The time, as text that sorts."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _revision() -> str:
    """The commit of the checkout, or of the git URL that pip installed; else the version number."""
    root = Path(__file__).resolve().parents[2]
    if (root / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            commit = _git(root, "rev-parse", "HEAD")
            return commit + ("+edits" if _git(root, "status", "--porcelain", "hcbench") else "")
    with suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(metadata.distribution("hcbench").read_text("direct_url.json") or "{}")
        return origin["vcs_info"]["commit_id"]
    return __version__


def _git(root: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]
    return subprocess.run(command, cwd=root, check=True, capture_output=True, text=True).stdout.strip()


def _cpu() -> str:
    with suppress(OSError, KeyError):
        lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        facts = {key.strip(): value.strip() for key, _, value in lines}
        # A virtual machine may give several generations the same name.
        return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"
    return platform.processor() or platform.machine()
