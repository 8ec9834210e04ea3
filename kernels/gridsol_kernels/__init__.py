"""Compiled kernels: float64 arrays in, values and status bits out. Internal to gridsol."""
