"""Check values and sample files for the tests."""

from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent


def check_values(name):
    """A table from tests/data; its `#` header gives the source."""
    return pd.read_csv(ROOT / "tests" / "data" / name, comment="#")


def sample(name):
    """Another project's real file, which may not be redistributed. The test is skipped without it."""
    path = ROOT.parent / "shared" / "samples" / name
    if not path.exists():
        pytest.skip(f"the sample {name} is not here")
    return path
