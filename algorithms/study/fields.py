"""The fields of a study: the basin's, the retained flows, and those that each method declares."""

from ..core.fields import BASIN, GR2M, ID, MEAN_AND_LOW, RETAINED, STATUS, USED
from .methods import METHODS

_OF_METHODS = tuple(field for method in METHODS.values() for field in method.adds)
FLOWS = tuple(dict.fromkeys(RETAINED + _OF_METHODS + MEAN_AND_LOW + GR2M + USED))
STUDY = ID + BASIN + FLOWS + STATUS
FIELDS = {field.name: field for field in STUDY}
