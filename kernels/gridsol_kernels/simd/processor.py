"""What the processor that Numba compiles for can do."""

import functools
import os
import platform

import llvmlite.binding


def vector_instructions() -> str:
    """The name of the widest set."""
    if platform.machine().lower() in ("aarch64", "arm64"):  # all have it, but LLVM cannot ask on every system
        return "neon"
    is_generic = os.environ.get("NUMBA_CPU_NAME") == "generic"
    own = "" if is_generic else llvmlite.binding.get_host_cpu_features().flatten()
    features = os.environ.get("NUMBA_CPU_FEATURES", own).split(",")
    return next((name for name in ("avx512f", "avx2", "avx", "sse2") if f"+{name}" in features), "unknown")


@functools.cache
def most_parts() -> int:
    """Of a wide pack. With narrower registers a usual pack already fills four of them."""
    return {"avx512f": 4, "avx2": 2}.get(vector_instructions(), 1)
