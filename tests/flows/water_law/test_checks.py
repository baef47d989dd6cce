import pytest

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.flows.water_law import checks
from exutoire.algorithms.notes.flows.water_law import water_law_section
from exutoire.algorithms.notes.pages.blocks import Table
from exutoire.api.flows import water_law
from support.steps import check_steps


def codes(result):
    return {flag.code for flag in result.flags}


@pytest.mark.parametrize(("module", "reserved"), [(6.7, 0.67), (80, 8), (81, 4.05)])
def test_reserved_flow_is_a_tenth_or_above_80_a_twentieth(module, reserved):
    assert water_law(module).attributes == {"q_reserved": pytest.approx(reserved)}


@pytest.mark.parametrize(
    ("qmna5", "m3_h", "procedure", "level"),
    [
        (100, 399, "none", 1),
        (100, 400, "declaration", 1),
        (100, 999, "declaration", 1),
        (100, 1000, "authorisation", 1),
        (1, 71, "none", 1),
        (1, 72, "declaration", 1),
        (1, 180, "authorisation", 1),
        (1, 360, "authorisation", 2),
        (1, 3599, "authorisation", 2),
        (1, 3600, "authorisation", 3),
        (0, 1, "authorisation", 3),
        (0, 0, "none", 1),
        (None, 1000, "authorisation", None),
        (None, 500, None, None),
    ],
)
def test_withdrawal(qmna5, m3_h, procedure, level):
    found = water_law(None, qmna5, withdrawal_m3s=m3_h / 3600).attributes
    assert (found.get("take_proc"), found.get("take_level")) == (procedure, level)


@pytest.mark.parametrize(("people", "modest", "ambitious"), [(900, 1, 2), (1000, 2, 3), (3000, 2, 3), (6000, 2, 3)])
def test_discharge_follows_table_3(people, modest, ambitious):
    levels = [water_law(1, 0.1, population_eq=people, ambitious=aim).attributes["pe_level"] for aim in (False, True)]
    assert levels == [modest, ambitious]


@pytest.mark.parametrize(("ha", "procedure"), [(1, "none"), (1.1, "declaration"), (20, "authorisation")])
def test_stormwater(ha, procedure):
    assert water_law(intercepted_ha=ha).attributes == {"storm_proc": procedure}


def test_steps_and_flags():
    result = water_law(6.7, 0.95, withdrawal_m3s=0.3, population_eq=500)
    check_steps(result.steps)
    assert codes(result) == {"law_below_reserved", "law_check_text"}
    assert codes(water_law(6.7, 0.95, withdrawal_m3s=0.2)) == {"law_check_text"}
    assert {"law_no_module", "law_no_qmna5"} <= codes(water_law())
    project = checks.Project(0.03)
    assert "law_uncertain" in codes(checks.water_law(6, 1, project, (0.5, 1.4)))
    assert "law_uncertain" not in codes(checks.water_law(6, 1, project, (0.7, 1.4)))


def test_bad_flows_are_named():
    with pytest.raises(ExutoireError, match="above the module"):
        water_law(1, 950)
    with pytest.raises(ExutoireError, match="withdrawal_m3s"):
        water_law(1, 0.1, withdrawal_m3s=-1)


def test_the_section_gives_the_thresholds_and_survives_any_flows():
    table = next(block for block in water_law_section(47, 5, 1).blocks if isinstance(block, Table))
    assert [row[-1] for row in table.rows] == pytest.approx([72, 180, 360, 3600])
    assert "4700 ha: authorisation" in str(water_law_section(47, None, None).blocks)
    assert "above the module" in water_law_section(47, 1, 2).blocks[0]
