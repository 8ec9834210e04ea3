"""Calibrating the density model: from experiments, or from standard properties of dissolution."""
