"""``exutoire:frequency``."""

from ...algorithms.core.text import mark
from ...algorithms.records import fields
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, LayerOut, ValueOut
from ..core.parameters import Choice, File, Number, Words
from . import common
from .common import COLUMN, CONFIDENCE_PCT, METHOD, READING, START_MONTH
from .stations import AS_STATION, OUTPUT_STATIONS, put_station, station_area

INPUT = File(
    "INPUT", mark("Annual maxima"), mark("One value a year, or a dated record whose maxima are taken."), required=True
)
LOWER_BOUND = Number(
    "LOWER_BOUND", mark("Galton's lower bound"), mark("By default it is fitted."), least=-1e9, decimals=3, advanced=True
)
SHIFT = Number("SHIFT", mark("Fréchet's shift"), default=0, least=-1e9, decimals=3, advanced=True)
LAW = Choice(
    "LAW",
    mark("Law to retain"),
    mark("It gives the headline values and the station's floods. The table has every law."),
    options=(
        mark("Gumbel, or the best fit if the test rejects it"),
        *(mark("Normal"), "Gumbel", "Galton", "Fréchet", "GEV", "Pearson III", "Weibull"),
    ),
)
RETURN_PERIODS = Words("RETURN_PERIODS", mark("Return periods (years)"), default="2 5 10 20 50 100", advanced=True)
EVENT = Number(
    "EVENT", mark("Event whose return period is wanted"), mark("By default, the largest value."), least=-1e9, decimals=3
)
OUTPUT = LayerOut("OUTPUT", mark("Values by law and return period"), usual=True)
FITS = LayerOut("OUTPUT_FITS", mark("Parameters and goodness of fit"))
NUMBERS = {
    "law": ValueOut("RETAINED_LAW", mark("Retained law"), is_text=True),
    "value_10": ValueOut("VALUE_10", mark("Ten-year value")),
    "value_100": ValueOut("VALUE_100", mark("Hundred-year value")),
    "event_t": ValueOut("EVENT_YEARS", mark("Return period of the event, in years")),
    "francou_k": ValueOut("FRANCOU_K", mark("Francou–Rodier K of the event")),
}


class Frequency(Algorithm):
    key = "frequency"
    title = mark("Frequency analysis (Q10, Q100)")
    task = Task.RECORDS
    about = (
        mark(
            "Fits the normal, Gumbel, Galton, Fréchet, GEV, Pearson III and Weibull laws to annual maxima of flow, "
            "stage or rain, with intervals and a test of each. Values, bounds and the event are in the file's unit. "
            "Ten years are advised, and return periods beyond three times the record rest on the law alone."
        ),
        mark(
            "For flows, the basin's area gives Francou and Rodier's K, and lets Q10 to Q100 be added to the reference "
            "stations."
        ),
    )
    adds = fields.QUANTILES
    parameters = (
        *(INPUT, COLUMN, METHOD, LOWER_BOUND, LAW, EVENT, *AS_STATION, SHIFT, RETURN_PERIODS, CONFIDENCE_PCT),
        *(START_MONTH, *READING, OUTPUT, FITS, OUTPUT_STATIONS, REPORT, *NUMBERS.values(), FLAGS),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.records.laws import LAWS
        from ...api.records import frequency

        result = frequency(
            job[INPUT],
            method=common.method(job),
            law=(None, *LAWS)[job[LAW]],
            area_km2=station_area(job),
            **job.keywords((COLUMN, LOWER_BOUND, SHIFT, RETURN_PERIODS, EVENT, CONFIDENCE_PCT, START_MONTH)),
            **common.reading(job),
        )
        OUTPUT.put_table(job, fields.QUANTILES, result.quantiles)
        FITS.put_table(job, fields.FITS, result.fits)
        put_station(job, result)
        common.conclude(job, result, **NUMBERS)
