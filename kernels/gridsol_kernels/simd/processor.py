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
def gains_by_wide_packs() -> bool:
    """Elsewhere a usual pack already fills two registers or more, and a wider one gains nothing."""
    return vector_instructions() == "avx512f"
