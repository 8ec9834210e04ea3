"""H2O-NaCl fluid: Driesner & Heinrich (2007) and Driesner (2007), extended to 20 kbar.

As in those papers, t is in °C; T is in K, P in bar and x is the mole fraction of NaCl.
"""
