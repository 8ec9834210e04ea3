"""What gridsol raises and warns with."""

import importlib
from types import ModuleType


class GridsolError(ValueError):
    """A request or a file that cannot be used. The message names the cause and the remedy."""


class GridsolWarning(UserWarning):
    """The call went ahead, but its outcome is probably not what was meant."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise GridsolError(
            f"this needs {package}, which is not installed: run 'pip install {package}', "
            f"or install gridsol with its [{extra}] extra"
        ) from error
