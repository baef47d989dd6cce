import pytest

pytest.importorskip("qgis.core")
from qgis.core import QgsProcessingContext, QgsProcessingFeedback, QgsProcessingParameterDefinition

from exutoire.processing_provider.core.algorithm import Algorithm
from exutoire.processing_provider.core.parameters import Choice, Number, Switch, Words

LATER = (
    Choice("C", "c", options=("a", "b", "c"), default=2, later=True),
    Number("N", "n", default=5, later=True),
    Switch("S", "s", default=True, later=True),
    Words("W", "w", default="x", later=True),
)


class Echo(Algorithm):
    key, title, parameters = "echo", "Echo", LATER

    def execute(self, job):
        job.results.update(job.keywords(LATER))


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ({}, [2, 5, True, "x"]),
        (dict.fromkeys("CNSW"), [2, 5, True, "x"]),
        ({"C": 0, "N": 0, "S": False, "W": "y"}, [0, 0, False, "y"]),
    ],
)
def test_a_later_parameter_is_optional_and_keeps_its_default(qgis_app, given, read):
    echo = Echo()
    echo.initAlgorithm()
    assert all(
        each.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional for each in echo.parameterDefinitions()
    )
    assert list(echo.processAlgorithm(given, QgsProcessingContext(), QgsProcessingFeedback()).values()) == read
