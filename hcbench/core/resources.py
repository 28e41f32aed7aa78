"""Where the project's own files and its cache are."""

import os
from pathlib import Path

#: The folder that holds the package: a checkout, or site-packages.
CODE_ROOT = Path(__file__).resolve().parents[2]


def project_file(relative: str) -> Path:
    """A workflow or config file: inside the installed wheel, or else in the checkout."""
    packaged = CODE_ROOT / "hcbench" / "_project"
    return (packaged if packaged.is_dir() else CODE_ROOT) / relative


def cache_dir() -> Path:
    """The folder for downloads and compiled kernels. It may not exist yet."""
    if chosen := os.environ.get("HCBENCH_CACHE"):
        return Path(chosen)
    # Path.expanduser raises for a user without a home folder; this leaves "~" in place.
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home) / "hcbench"
