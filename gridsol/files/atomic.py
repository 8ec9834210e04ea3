"""Writing under a temporary name, so that a file at the final path is always whole."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from gridsol.errors import GridsolError


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that is renamed to `path` if the block succeeds, and removed if not."""
    if not path.parent.is_dir():
        raise GridsolError(f"cannot write {path}: the folder {path.parent} does not exist")
    temporary = path.with_name(f"{path.name}.{secrets.token_hex(4)}.partial")
    try:
        yield temporary
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
