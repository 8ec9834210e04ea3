"""Constants of the revised HKF equations (Tanger & Helgeson 1988), and the terms that Cp may have."""

from gridsol_kernels.constants import CALORIE

THETA = 228.0  # K
PSI = 2600.0  # bar
ETA = 166027 * CALORIE  # Å J/mol
PROTON_RADIUS = 3.082  # Å

HEAT_CAPACITY_POWERS = (0.0, 1.0, 2.0, 3.0, -0.5, -1.0, -2.0, -3.0)  # of T
