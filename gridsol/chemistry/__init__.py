"""Formulas, species, thermodynamic databases and reactions. Plain Python: nothing here is compiled."""
