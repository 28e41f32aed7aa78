"""Refuse work that cannot fit, before it allocates."""

from pathlib import Path

_NEVER_CHECKED = 64 * 2**20
_CGROUP = Path("/sys/fs/cgroup")
_LIMIT_FILES = {"": "memory.max", "memory": "memory.limit_in_bytes"}  # cgroup versions 2 and 1


def require_memory(n_bytes: float, what: str, instead: str) -> None:
    """Raise MemoryError, with the need and what to use ``instead``, if ``what`` cannot fit."""
    if n_bytes > _NEVER_CHECKED and n_bytes > (free := available_memory()):
        raise MemoryError(
            f"{what} needs {n_bytes / 1e9:.1f} GB of memory, but {free / 1e9:.1f} GB is available. "
            f"{instead.rstrip('.')}."
        )


def available_memory() -> int:
    """Bytes that this process can still take, within the limit of its container, cluster job or ulimit."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    free = [psutil.virtual_memory().available, *(limit - used.rss for limit in _cgroup_limits())]
    if hasattr(process, "rlimit") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
        free.append(limit - used.vms)
    return max(min(free), 0)


def _cgroup_limits() -> list[int]:
    try:
        files = []
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if place := _LIMIT_FILES.get(controllers):
                own = Path(path.lstrip("/"))
                files += [_CGROUP / controllers / group / place for group in (own, *own.parents)]
        texts = [file.read_text().strip() for file in files if file.exists()]
    except OSError:
        return []
    return [int(text) for text in texts if text.isdigit()]
