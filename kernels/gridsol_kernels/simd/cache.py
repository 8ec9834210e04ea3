"""Where compiled kernels are kept between runs."""

import contextlib
import functools
import hashlib
import os
import tempfile
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.core.compiler_lock import global_compiler_lock

_config: Any = numba.config  # its settings are made at run time
_SOURCE = Path(__file__).parent.parent


def compile_cached(dispatcher: Any, signature: Any) -> None:
    """Compile, or load what an earlier run compiled. The cache is never a reason to fail."""
    with global_compiler_lock:
        if folder := _folder():
            # Numba reads this setting as caching is enabled; other libraries keep their own folder.
            usual, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                _config.CACHE_DIR = usual
        try:
            dispatcher.compile(signature)
        except Exception:
            if not folder:
                raise
            if not dispatcher.signatures:  # a damaged entry; after a failed save the code is there
                with contextlib.suppress(OSError):
                    dispatcher.recompile()  # which empties the entry
                dispatcher.compile(signature)
        dispatcher.disable_compile()


@functools.cache
def _folder() -> Path | None:
    """A writable folder of this source and this processor, or None.

    Numba alone would look only at the file of the outermost function, and so serve stale equations.
    """
    digest = hashlib.sha256(f"{numba.__version__} {_processor()}".encode())
    for path in sorted(_SOURCE.rglob("*.py")):
        digest.update(path.read_bytes())
    for root in (_config.CACHE_DIR, platformdirs.user_cache_dir("gridsol"), _SOURCE / "__pycache__"):
        if root:
            folder = Path(root, f"kernels-{digest.hexdigest()[:16]}")
            with contextlib.suppress(OSError):
                os.makedirs(folder, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _processor() -> str:
    return f"{_config.CPU_NAME or llvmlite.binding.get_host_cpu_name()} {_config.CPU_FEATURES}"
