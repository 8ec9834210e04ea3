from .conditions import grid as grid
from .conditions import points as points
from .errors import GridsolError as GridsolError
from .errors import GridsolWarning as GridsolWarning
from .files.reading import read_conditions as read_conditions
from .version import __version__ as __version__
