"""What every function shares."""

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import Progress
from ..algorithms.core.sample import DEM as SAMPLE_DEM
from ..algorithms.core.text import set_language

__all__ = ["SAMPLE_DEM", "ExutoireError", "Progress", "set_language"]
