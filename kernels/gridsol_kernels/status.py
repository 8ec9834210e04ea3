"""The bits that say whether to trust a cell."""

from enum import IntFlag


class Status(IntFlag):
    """Why a cell is doubtful or has no value. Zero means inside the model's calibration."""

    extrapolated = 1
    metastable = 2
    two_phase = 4
    salt_saturated = 8
    undefined = 16
    missing_input = 32
    not_converged = 64


NO_VALUE = int(~(Status.extrapolated | Status.metastable))
