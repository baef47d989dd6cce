"""The retained module and QMNA5: a station's, else the user's regional model's, else the tropical model's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..core.fields import Value
from ..core.results import Estimate, withheld
from ..flows.flags import MAY_RUN_DRY
from ..flows.tropical import low_flow_bounds
from ..setting.setting import Setting

_MODULE = {
    "transfer": ("qm_m3s", "qm_lo", "qm_hi"),
    "gr2m": ("qm_gr2m", "qm_gr_lo", "qm_gr_hi"),
    "tropical_flows": ("qm_trop", "qm_tr_lo", "qm_tr_hi"),
}
_LOW = {
    "transfer": ("qmna5_m3s", "qmna5_lo", "qmna5_hi"),
    "gr2m": ("qmna5_gr2m", "qmna_gr_lo", "qmna_gr_hi"),
    "tropical_flows": ("qmna5_trop", "qmna_tr_lo", "qmna_tr_hi"),
}


@dataclass(frozen=True)
class MeanFlows(Estimate):
    """The keys of the results that gave the module and the QMNA5."""

    module_from: str | None
    low_from: str | None


def mean_flows(setting: Setting, estimates: Mapping[str, Estimate], modelled: Estimate | None) -> MeanFlows:
    """Far from gauges, the QMNA5 has only its bounds."""
    results = {**estimates, "gr2m": modelled or withheld()}
    values: dict[str, Value] = {}
    keys = []
    for fields in _MODULE, _LOW:
        keys.append(key := next((key for key in fields if results[key].number(fields[key][0]) is not None), None))
        values.update(zip(fields["transfer"], map(results[key].number, fields[key])) if key else ())
    values["qm_method"] = keys[0] and keys[0].removesuffix("_flows")
    bounds = withheld()
    if keys[0] and not keys[1]:
        module, low, high = map(results[keys[0]].number, _MODULE[keys[0]])
        bounds = low_flow_bounds(setting, module or 0, low or module or 0, high or module or 0)
    values.update(bounds.attributes)
    least = values.get("qmna5_m3s") if values.get("qmna5_lo") is None else values["qmna5_lo"]
    values["may_dry"] = None if least is None else int(least == 0)
    dry = [MAY_RUN_DRY() if setting.inputs.withdrawal_m3s else MAY_RUN_DRY().as_remark()] if least == 0 else []
    return MeanFlows(values, bounds.steps, (*bounds.flags, *dry), *keys)
