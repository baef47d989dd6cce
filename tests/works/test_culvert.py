"""Sizing, checking and auditing, through the Python functions."""

import json
import math
import zipfile

import pytest

import exutoire
from checkout import ROOT
from exutoire import ExutoireError, audit_culverts, culvert
from exutoire.algorithms.works.audit import quantities
from exutoire.algorithms.works.catalogue import read_catalogue, shipped
from exutoire.algorithms.works.periods import period_of
from exutoire.algorithms.works.sections import Box, Pipe
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.flags import codes

CATALOGUE = ROOT / "tests" / "fixtures" / "catalogue_format_1.json"
A = {"span_m": 1.2, "length_m": 30, "slope_m_m": 0.01, "manning_n": 0.012}  # of test_barrel.py


def gumbel(years):
    return 2 - 0.5 * math.log(-math.log(1 - 1 / years))


def every_work(flow, **site):
    """The whole catalogue, each work checked on its own: (area, barrels, rise, result)."""
    sections = [each for each in shipped().sections if each.shape == "box" or each.rise <= 1.2]
    return [
        (round(n * s.full[0], 6), n, s.rise, culvert(flow, s.shape, span_m=s.span, rise_m=s.rise, barrels=n, **site))
        for s in sections
        for n in range(1, 5)
    ]


@pytest.mark.parametrize(
    ("flow", "site"),
    [(0.4, {}), (3, {}), (28, {}), (6, {"tail_m": 1.7}), (9, {"road_m": 3.6, "freeboard_m": 2}), (5, {"chan_w_m": 2})],
)
def test_the_choice_and_the_next_best_are_the_smallest_that_pass(flow, site):
    site = {"length_m": 15, "slope_m_m": 0.003, **site}
    top = site.get("road_m", 99) - site.get("freeboard_m", 0.5)
    passing = [each for each in every_work(flow, **site) if each[3].attributes["verdict"] == "ok" and each[2] <= top]
    best = [each[3].attributes["work"] for each in sorted(passing, key=lambda each: each[:3])]
    sized = culvert(flow, **site).attributes
    assert [sized["work"], *sized["next_work"].split("; ")] == best[:4]
    assert sized["hw_d"] <= 1.2 and sized["v_out_m_s"] <= 3 and sized["total_m"] == 15 * sized["barrels"]


def test_a_steep_culvert_is_sized_on_its_headwater_and_its_outlet_flagged():
    steep = culvert(3, length_m=15, slope_m_m=0.05)
    assert steep.attributes["work"] == culvert(3, length_m=15, slope_m_m=0.05, max_v_m_s=30).attributes["work"]
    assert steep.attributes["verdict"] == "protect"
    assert "outlet_protection" in codes(steep) and "needs_bridge" not in codes(steep)


def test_only_the_headwater_calls_for_a_bridge():
    site = {"length_m": 15, "slope_m_m": 0.003, "tail_m": 0}
    wide = culvert(400, **site)
    assert (wide.attributes["verdict"], wide.work, codes(wide)) == ("bridge", None, {"needs_bridge"})
    assert culvert(150, slope_m_m=0.05).attributes["verdict"] == "protect"
    assert codes(culvert(120, "pipe", **site)) == {"other_size"}
    assert codes(culvert(40, **site, road_m=1.6)) == {"needs_bridge", "road_too_low"}


def test_the_choice_keeps_to_a_shape_an_inlet_or_a_number_of_barrels():
    pipe = culvert(12, "buse", slope_m_m=0.003, barrels=1, max_v_m_s=5)
    assert (pipe.attributes["work"], "large_concrete_pipe" in codes(pipe)) == ("1 × Ø 2.5", True)
    metal = culvert(12, inlet="metal_mitred", slope_m_m=0.003).attributes
    assert (metal["shape_used"], metal["n_used"]) == ("pipe", 0.024)


def test_no_flow_gets_the_smallest_pipe_and_dry_values():
    dry = culvert(0, slope_m_m=0)
    assert [dry.attributes[name] for name in ("work", "hw_m", "v_out_m_s")] == ["1 × Ø 0.8", 0, 0]
    assert "zero_flow" in codes(dry)


@pytest.mark.parametrize(
    ("flow", "more", "code"),
    [
        (1, {"slope_m_m": -0.005}, "barrel_adverse"),
        (1, {"slope_m_m": 0.2}, "barrel_steep"),
        (2, {"tail_m": 1.5}, "outlet_drowned"),
        (8, {}, "head_untested"),
        (8, {"road_m": 2}, "road_overtopped"),
        (30, {"road_m": 2, "tail_m": 3.2}, "road_drowned"),
        (2.565, {}, "culvert_too_small"),
    ],
)
def test_each_doubt_is_flagged(flow, more, code):
    assert code in codes(culvert(flow, **{**A, **more}))
    assert code not in codes(culvert(1, **A))


def test_the_capacity_and_overtopping_have_their_return_periods():
    floods = {f"q{years}": gumbel(years) * 2.565 / gumbel(30) for years in (10, 20, 50, 100)}
    checked = culvert(**A, **floods, q10_hi=8, road_m=1.47, freeboard_m=0).attributes  # HY-8: 1.47 m at 2.565 m³/s
    assert checked["q_over"] == pytest.approx(2.565, rel=0.01)
    assert gumbel(checked["t_over"]) == pytest.approx(gumbel(30) * checked["q_over"] / 2.565)
    assert culvert(**A, **floods, q10_hi=checked["q_over"], road_m=1.47).number("t_over_lo") == pytest.approx(10)
    assert checked["t_cap"] < checked["t_over"]
    assert 1.47 < checked["hw_q100"] < checked["hw_q10_hi"] < 2  # the road spills


def test_with_no_road_a_sized_culvert_is_under_the_lowest_that_keeps_the_freeboard():
    sized = culvert(q10=6, q100=10, slope_m_m=0.003)
    assert sized.number("road_min_m") == pytest.approx(max(sized.number("hw_m"), sized.number("rise_m")) + 0.5)
    assert sized.work.passing(sized.number("q_over")).hw_m == pytest.approx(sized.number("road_min_m"), rel=1e-4)
    assert "road_assumed" in codes(sized)
    checked = culvert(1, **A)
    assert checked.number("q_over") is None and {"no_road", "period_unknown"} <= codes(checked)


@pytest.mark.parametrize(
    ("years", "found", "code", "text"),
    [
        (35, 35, None, "35 years"),
        (4, 4, "period_rough", "4 years"),
        (444, 444, "period_rough", "440 years"),
        (1.5, None, "period_short", "under 2 years"),
        (5000, None, "period_long", "over 500 years"),
    ],
)
def test_return_periods_are_exact_on_a_gumbel_law(years, found, code, text):
    period = period_of(gumbel(years), {each: gumbel(each) for each in (10, 20, 100)})
    assert (period.years, codes(period), str(period)) == (pytest.approx(found), {code} - {None}, text)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"span_m": 800}, "millimetres.*0.8"),
        ({"span_m": 120}, "centimetres.*1.2"),
        ({"slope_m_m": 2}, "per cent.*0.02"),
        ({"manning_n": 70}, "Strickler"),
        ({"road_m": 212.4}, "altitude"),
        ({"road_m": 0.6}, "below the culvert's top"),
        ({"rise_m": 1.2}, "pipe or a square box"),
        ({"rise_m": 1, "shape": "pipe"}, "one diameter"),
        ({"shape": "box"}, "needs both"),
        ({"shape": "arch"}, "pipe, box"),
        ({"shape": "pipe", "inlet": "box_wingwalls_0"}, "does not fit"),
        ({"barrels": 1.5}, "whole number"),
        ({"slope_m_m": None}, "no slope"),
        ({"slope_m_m": 0, "chan_w_m": 3}, "no normal depth"),
        ({"q_m3s": -1}, "q_m3s must lie"),
        ({"q_m3s": None, "span_m": None}, "no flow"),
    ],
)
def test_bad_input_names_its_cause(wrong, message):
    with pytest.raises(ExutoireError, match=message):
        culvert(**{"q_m3s": 1, **A, **wrong})


def test_an_audit_is_worst_first_and_keeps_its_bad_rows():
    rows = [
        {"ID": "ample", "DIAM_M": "1,2", "q10": 1.5, "q100": 2.5},
        {"id": "typo", "diam_m": 800, "q10": 1},
        {"id": "new", "q10": 3},
        {"id": "poor", "shape": "Dalot", "span_m": 1, "rise_m": 1, "q10": 9, "q100": 15},
        {"id": "unstudied", "diam_m": 1},
        {"id": "worst", "diam_m": 0.8, "q10": 9, "q100": 15},
    ]
    done = audit_culverts(rows, slope_m_m=0.003)
    order = [("worst", 1), ("poor", 2), ("ample", 3), ("unstudied", 4), ("typo", None), ("new", None)]
    assert [(each.name, each.rank) for each in done] == order
    assert done[3].attributes["q_cap"] > 0 and done[3].attributes["hw_m"] is None
    assert (done[4].attributes["flags"], "millimetres" in done[4].error) == ("bad_input", True)
    with pytest.raises(TypeError, match="slope"):
        audit_culverts(rows, slope=0.003)


def test_the_rank_follows_the_return_period_where_all_have_one():
    rows = [{"id": "slow growth", "q10": 1.5, "q100": 1.7}, {"id": "fast growth", "q10": 1.4, "q100": 4}]
    assert [each.name for each in audit_culverts(rows, **A)] == ["fast growth", "slow growth"]
    assert next(each.name for each in audit_culverts([*rows, {"q_m3s": 1}], **A)) == "slow growth"


def test_a_row_overrides_the_general_shape_size_and_tailwater():
    row = {"shape": "box", "span_m": 2, "rise_m": 1, "chan_w_m": 2, "q_m3s": 1}
    found = audit_culverts([row], inlet="metal_mitred", span_m=1, tail_m=3, slope_m_m=0.01)[0].attributes
    assert (found["work"], found["inlet_used"], found["tail_used"] < 1) == ("1 × 2 × 1", "box_wingwalls_30_75", True)


def test_the_quantities_add_up_each_size():
    sizes = ({"span_m": 2, "rise_m": 1}, {"span_m": 1, "barrels": 2}, {"span_m": 1, "length_m": 20})
    found = quantities([*(culvert(1, slope_m_m=0, **size) for size in sizes), culvert(900, slope_m_m=0), None])
    assert found == [("pipe", 1, 1, 2, 3, 44), ("box", 2, 1, 1, 1, 12)]


def test_a_catalogue_of_format_1_replaces_the_sizes_and_the_limits():
    own = read_catalogue(CATALOGUE)
    assert own.sections == (Pipe(1.6), Box(2, 2), Box(3.5, 2))
    assert (own.most_barrels, own.max_hw_d, own.max_v_m_s, own.freeboard_m) == (2, 1.25, 4, 0.3)
    assert culvert(0.5, slope_m_m=0.003, catalogue=CATALOGUE).attributes["work"] == "1 × Ø 1.6"
    assert culvert(60, slope_m_m=0.003, catalogue=CATALOGUE).attributes["verdict"] == "bridge"


def test_what_a_catalogue_leaves_out_is_the_shipped_one(tmp_path):
    (path := tmp_path / "own.json").write_text('{"format": 1, "pipes_m": ["1,5"], "max_v_m_s": 4}', encoding="utf-16")
    own = read_catalogue(path)
    assert (own.sections[0], own.sections[1:], own.max_hw_d) == (Pipe(1.5), shipped().sections[8:], 1.2)
    assert own.usual_concrete_pipe_m == math.inf


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"format": 2}, "later Exutoire"),
        ({"pipes_m": [800]}, "own.json: pipes_m is 800"),
        ({"pipes_m": 0.8}, "list of diameters"),
        ({"boxes_m": [2, 1]}, "spans and rises"),
        ({"max_velocity": 4}, "unknown"),
        ({"max_hw_d": ""}, "empty"),
        ({"least_rise_m": 5}, "no size"),
    ],
)
def test_a_bad_catalogue_is_refused(tmp_path, entries, message):
    (path := tmp_path / "own.json").write_text(json.dumps({"format": 1, **entries}), encoding="utf-8")
    with pytest.raises(ExutoireError, match=message):
        read_catalogue(path)


def test_a_study_gives_its_floods_and_its_note_shows_the_culvert(tmp_path):
    study = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, "EPSG:4326", **SAMPLE_INPUTS)
    sized = exutoire.with_culvert(study, design_flood="q10_hi", length_m=18)
    assert sized.work.number("q_used") == study.attributes["q10_hi"] and "slope_from_dem" in codes(sized.work)
    assert sized.attributes == study.attributes
    exutoire.write_note(sized, tmp_path / "note.docx")
    text = zipfile.ZipFile(tmp_path / "note.docx").read("word/document.xml").decode()
    for words in (sized.work.attributes["work"], "scour, debris or structure", "Performance curve", "Long section"):
        assert words in text


def test_the_note_of_an_audit_has_every_kind_of_row_and_keeps_names_as_text(tmp_path):
    rows = [{"id": "<b>x</b>", "q_m3s": 0}, {"q_m3s": 900}, {"span_m": 800}, {"span_m": 1}]
    exutoire.write_culvert_note(audit_culverts(rows, slope_m_m=-0.01, road_m=3), tmp_path / "note.html")
    text = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert "<b>x</b>" not in text
    for words in ("&lt;b&gt;x", "Bridge needed", "millimetres", "No design flow", "Quantities"):
        assert words in text
