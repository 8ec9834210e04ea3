"""Physical constants and the reference state. Kernels work in K, bar, g/cm³, J and mol."""

import math

LN10 = math.log(10)
GAS_CONSTANT = 8.314462618  # J/(mol K)
ZERO_CELSIUS = 273.15  # K
CALORIE = 4.184  # J
CM3_PER_J_PER_BAR = 10.0

REFERENCE_T = 298.15  # K
REFERENCE_P = 1.0  # bar

WATER_MOLAR_MASS = 18.015268  # g/mol
NACL_MOLAR_MASS = 58.4428  # g/mol
WATER_MOLALITY = 1000 / WATER_MOLAR_MASS  # mol/kg

# Liquid water at the reference state, in the convention of the HKF databases.
WATER_GIBBS_ENERGY = -237181.4  # J/mol
WATER_ENTHALPY = -285879.0  # J/mol
WATER_ENTROPY = 69.923  # J/(mol K)
