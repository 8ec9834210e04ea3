"""The models: each checks a request and declares a calculation for the engine."""
