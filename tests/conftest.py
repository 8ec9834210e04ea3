import locale

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def locale_kept():
    """Older releases of VTK change it, where a test calls them itself."""
    before = locale.setlocale(locale.LC_ALL)
    yield
    locale.setlocale(locale.LC_ALL, before)


@pytest.fixture
def kernel_calls(monkeypatch):
    """The number of cells in each chunk that this process computes."""
    from gridsol.engine.tiles import Runner

    calls, run = [], Runner.__call__

    def counted(self, *arrays, **options):
        values, status = run(self, *arrays, **options)
        calls.append(status[0].size)
        return values, status

    monkeypatch.setattr(Runner, "__call__", counted)
    return calls
