"""SiO2-H2O from dilute fluid to dry melt, after Hunt & Manning (2012)."""
