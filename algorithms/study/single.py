"""One method on one row of a table."""

from __future__ import annotations

from collections.abc import Mapping

from ..core.flags import FlagType
from ..core.results import Estimate
from ..floods import flags as flood_flags
from ..flows import flags as flow_flags
from ..setting import flags as setting_flags
from ..setting.method import CURVE_CODES
from ..setting.setting import Setting
from . import flags
from .methods import METHODS

_DECLARING = (flags, setting_flags, flood_flags, flow_flags)
CODES = {key: method.codes for key, method in METHODS.items()}
FLOW_CODES = {
    *(code for codes in CODES.values() for code in codes),
    *(kind.code for each in _DECLARING for kind in vars(each).values() if isinstance(kind, FlagType)),
}
"""The flags that the flows of a site can raise."""
_NO_RAIN = {"p10_missing", "curve_missing"}  # these explain a NULL, and bear on no value
_RARER = {"no_growth", "no_period", *CURVE_CODES}


def run_method(name: str, setting: Setting) -> Estimate:
    """A method's result, even out of its range."""
    return METHODS[name].run(setting)


def stale_flags(name: str, row: Mapping[str, object]) -> set[str]:
    """The flags to drop before a method runs on a row again. Those that explain another result stay."""
    kept: set[str] = set()
    for other in CODES.keys() - {name}:
        method = METHODS[other]
        if row.get(method.flood) is not None:
            kept |= CODES[other] - _NO_RAIN
        elif any(row.get(field.name) is not None for field in method.adds):
            kept |= CODES[other] & _NO_RAIN
    if (retained := str(row.get("q10_method"))) in CODES:  # a study's floods are not computed again
        kept |= (CODES[retained] | _RARER) - _NO_RAIN
    return set(CODES[name] - kept)


def flags_in_use(row: Mapping[str, object]) -> set[str]:
    """The flags that the floods of a row may rest on."""
    return {code for name, method in METHODS.items() if row.get(method.flood) is not None for code in CODES[name]}
