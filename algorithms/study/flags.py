"""Flags on the retained flows."""

from ..core.flags import remark, warning
from ..core.text import mark

NO_FLOOD = warning("no_flood", mark("No ten-year flood is retained: no method has what it needs for this basin."))
METHOD_FALLBACK = warning(
    "method_fallback",
    mark("IBIZA is retained because Rodier's method lacks the ten-year daily rain. Give that rain to do better."),
)
NO_INTERVAL = warning(
    "no_interval", mark("The region has fewer than five stations with a Q10, so the flood has no interval. Add more.")
)
FIRST_ESTIMATE = remark("first_estimate", mark("This is a first estimate. {advice}"))
GAUGE_PULL = remark("gauge_pull", mark("The flood is pulled to that of {names}, on the same river, by {share_pct} %."))
GAUGE_DISAGREES = warning(
    "gauge_disagrees",
    mark("The gauged flood of {names} is {ratio} times that of the methods. Check the station, its area and the soil."),
)
INPUT_UNUSED = warning(
    "input_unused", mark("The methods that weigh most here do not use what you gave: {names}. Compare the methods.")
)
BASE_FLOW_OMITTED = remark(
    "base_flow_omitted",
    mark("Under 2,000 l/s/km², Rodier adds a base flow, here about {flow} m³/s. It is left out unless you ask for it."),
)
GROWTH_LOW = warning(
    "growth_low",
    mark(
        "The ratios for rarer floods come from rivers above {low} km², and are likely too low here. Take rarer floods "
        "from the rain curve, or add a margin."
    ),
)
GROWTH_EXTENDED = warning(
    "growth_extended",
    mark("The flood of {years} years lies beyond the measured ratios, which were extended. Take it with a margin."),
)
GAUGE_NEARBY = remark("gauge_nearby", mark("Rivers were gauged nearby: {names}. Ask for their records."))
