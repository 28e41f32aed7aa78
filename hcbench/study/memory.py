"""Peak memory from the operating system's high-water mark, which no sampling can miss."""

import contextlib
import resource
import sys
from pathlib import Path

_STATUS = Path("/proc/self/status")


def reset_peak() -> float:
    """Lower the mark to the memory now in use, where the system allows it (Linux); return the mark."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return peak_mb()


def peak_mb() -> float:
    """The most resident memory that this process has held, in MB of a million bytes."""
    if _STATUS.exists():
        # Unlike getrusage, this does not inherit the mark of the parent process.
        return int(_STATUS.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )
