"""Which vector instructions a process uses, and how to keep its children from AVX-512."""

import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core.codegen import get_host_cpu_features
from threadpoolctl import threadpool_info

# In LLVM's names. Any of these that stayed on would bring the others back.
_WIDE_FEATURES = ("avx512", "avx10", "evex512", "amx")
# NumPy's groups of features, and OpenBLAS's kernels.
_WIDE_GROUPS = ("AVX512", "X86_V4")
_WIDE_KERNELS = ("skylakex", "cooperlake", "sapphirerapids")


def _features() -> list[str]:
    """What numba compiles for, as in ``["+avx2", "-avx512f"]``."""
    config: Any = numba.config
    return (get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES).split(",")


def _wide_groups() -> list[str]:
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    return [group for group in found if group.startswith(_WIDE_GROUPS)]


@cache
def in_use() -> str:
    """The widest vector instructions that numba, NumPy or OpenBLAS uses in this process."""
    features = _features()
    kernels = {str(library.get("architecture")).lower() for library in threadpool_info()}
    if "+avx512f" in features or _wide_groups() or kernels.intersection(_WIDE_KERNELS):
        return "AVX-512"
    named = (name for name in ("AVX2", "AVX", "SSE2", "SVE", "NEON") if f"+{name.lower()}" in features)
    return next(named, f"those of {platform.machine()}")


def without_avx512() -> dict[str, str]:
    """The variables that hold a new process to AVX2; none if AVX-512 is not in use."""
    if in_use() != "AVX-512":
        return {}
    features = [f"-{each[1:]}" if each[1:].startswith(_WIDE_FEATURES) else each for each in _features()]
    return {
        "NUMBA_CPU_FEATURES": ",".join(features),
        "NPY_DISABLE_CPU_FEATURES": " ".join(
            [*os.environ.get("NPY_DISABLE_CPU_FEATURES", "").split(), *_wide_groups()]
        ),
        "OPENBLAS_CORETYPE": "Haswell",
        "MKL_ENABLE_INSTRUCTIONS": "AVX2",
    }


@contextmanager
def inherited(variables: Mapping[str, str]) -> Iterator[None]:
    """Set these for the processes that start meanwhile."""
    previous = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(previous)
