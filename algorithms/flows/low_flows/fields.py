"""The fields of the regional model and of Roche's method."""

from ...core.fields import BASIN, FLOW, GR2M, ID, STATUS, Field
from ...core.text import mark

REGIME = (
    *ID,
    Field("month", mark("Month"), kind=int),
    Field("p_month_mm", mark("Mean rain"), "mm"),
    Field("e_month_mm", mark("Mean PET"), "mm"),
    Field("q_month", mark("Mean flow"), FLOW),
    Field("q_ratio", mark("Flow / module")),
)
CRITERIA = {
    "mixed": mark("Mean and low flows: Nash–Sutcliffe on √Q and on ln Q"),
    "log": mark("Low flows: Nash–Sutcliffe on ln Q"),
    "sqrt": mark("Mean flows: Nash–Sutcliffe on √Q"),
}
CALIBRATED = (
    *ID,
    BASIN[0],
    GR2M[6],
    Field("months", mark("Months compared"), kind=int),
    Field("x1_mm", mark("Soil store X1"), "mm"),
    Field("x2", mark("Exchange factor X2")),
    Field("qm_obs", mark("Observed module"), FLOW),
    Field("qmna5_obs", mark("Observed QMNA5"), FLOW),
    Field("nse_own", mark("Criterion, own parameters")),
    Field("qm_own", mark("Module error, own parameters"), "%"),
    Field("low_own", mark("QMNA5 error, own parameters"), "%"),
    Field("nse_half1", mark("Criterion, first half held out")),
    Field("qm_half1", mark("Module error, first half held out"), "%"),
    Field("low_half1", mark("QMNA5 error, first half held out"), "%"),
    Field("nse_half2", mark("Criterion, second half held out")),
    Field("qm_half2", mark("Module error, second half held out"), "%"),
    Field("low_half2", mark("QMNA5 error, second half held out"), "%"),
    Field("nse_out", mark("Criterion, basin left out")),
    Field("qm_out", mark("Module error, basin left out"), "%"),
    Field("low_out", mark("QMNA5 error, basin left out"), "%"),
    STATUS[0],
)
REGRESSIONS = {
    "auto": mark("Full from twelve gauged years, else simple"),
    "full": mark("Full: one coefficient for each wet month"),
    "simple": mark("Simple: the month's rain, and the mean of earlier months"),
}
HINGE_YEARS = (
    Field("year", mark("Year"), kind=int),
    Field("hinge_obs", mark("Observed hinge flow"), FLOW),
    Field("hinge_rain", mark("Hinge flow from rain"), FLOW),
    Field("qmna_obs", mark("Observed QMNA"), FLOW),
    Field("qmna_rain", mark("QMNA from rain"), FLOW),
    Field("dce_obs", mark("Observed DCE"), FLOW),
    Field("dce_rain", mark("DCE from rain"), FLOW),
    Field("dc11_obs", mark("Observed DC11"), FLOW),
    Field("dc11_rain", mark("DC11 from rain"), FLOW),
    Field("beyond", mark("Months whose line is outside its data"), kind=str),
)
HINGE_QUANTILES = (
    Field("dry_years", mark("Dry return period, in years"), kind=int),
    Field("qmna_dry", mark("Dry QMNA"), FLOW),
    Field("qmna_d_lo", mark("Dry QMNA, lower bound"), FLOW),
    Field("qmna_d_hi", mark("Dry QMNA, upper bound"), FLOW),
    Field("dce_dry", mark("Dry DCE"), FLOW),
    Field("dce_d_lo", mark("Dry DCE, lower bound"), FLOW),
    Field("dce_d_hi", mark("Dry DCE, upper bound"), FLOW),
    Field("dc11_dry", mark("Dry DC11"), FLOW),
    Field("dc11_d_lo", mark("Dry DC11, lower bound"), FLOW),
    Field("dc11_d_hi", mark("Dry DC11, upper bound"), FLOW),
)
