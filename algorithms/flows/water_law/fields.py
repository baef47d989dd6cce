"""The fields of the water-law checks. A procedure is ``none``, ``declaration`` or ``authorisation``."""

from ...core.fields import FLOW, Field
from ...core.text import mark

WATER_LAW = (
    Field("q_reserved", mark("Reserved flow"), FLOW),
    Field("q_declare", mark("Withdrawal that needs a declaration"), FLOW),
    Field("q_authoris", mark("Withdrawal that needs an authorisation"), FLOW),
    Field("q_level2", mark("Withdrawal of medium impact"), FLOW),
    Field("q_level3", mark("Withdrawal of high impact"), FLOW),
    Field("take_pct", mark("Withdrawal as a share of the QMNA5"), "%"),
    Field("take_proc", mark("Procedure for the withdrawal"), kind=str),
    Field("take_level", mark("Impact level of the withdrawal"), kind=int),
    Field("pe_per_ls", mark("Population equivalents per l/s of QMNA5")),
    Field("pe_level", mark("Impact level of the discharge"), kind=int),
    Field("storm_proc", mark("Procedure for the stormwater"), kind=str),
)
