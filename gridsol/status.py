"""The status bits of every result."""

from gridsol_kernels.status import Status

__all__ = ["Status"]
