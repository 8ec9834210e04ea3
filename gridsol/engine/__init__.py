"""The one path from conditions to a result: units, broadcasting, threads, chunks and attributes."""

from gridsol.engine.calculation import Calculation, Output
from gridsol.engine.evaluate import evaluate
from gridsol.engine.lazy import Chunks

__all__ = ["Calculation", "Chunks", "Output", "evaluate"]
