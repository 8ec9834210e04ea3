"""Timing the public calls beside other codes: `gridsol bench` and the scripts in benchmarks/."""
