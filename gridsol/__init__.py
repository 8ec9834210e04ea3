"""Mineral solubility in water and NaCl brine over whole pressure-temperature-salinity grids.

The names in `__all__` are the public interface; the modules behind them are internal.
"""

import lazy_loader

from gridsol.version import __version__ as __version__

# Names load on first use, from the list in __init__.pyi, so that `gridsol --help` is instant.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
