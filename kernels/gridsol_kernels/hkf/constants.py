"""Constants of the revised HKF equations (Tanger & Helgeson 1988)."""

from gridsol_kernels.constants import CALORIE

THETA = 228.0  # K
PSI = 2600.0  # bar
ETA = 166027 * CALORIE  # Å J/mol
PROTON_RADIUS = 3.082  # Å
