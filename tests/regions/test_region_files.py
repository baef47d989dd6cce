import json
import shutil
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exutoire
from checkout import ROOT
from exutoire import ExutoireError
from exutoire.algorithms.regions.region_file import FORMAT, read_region, region_from, write_region
from exutoire.algorithms.regions.shipped import NAMES, gauge_p10, region_at, shipped
from exutoire.api.setting import find_region

FILE = ROOT / "tests/fixtures/region_format_1.json"
TEXT = FILE.read_text(encoding="utf-8")
FULL = json.loads(TEXT)
CURVE = FULL["rain_curves"][0]


def check_full(region):
    assert (region.name, str(region.title), region.forest) == ("ile_exemple", "Île d’exemple", True)
    assert (region.holds(101, -1), region.holds(99, -1)) == (True, False)
    assert (region.p10_mm.value, str(region.p10_mm.source), region.pan_mm.value) == (150, "Relevés de l’île", 2400)
    assert gauge_p10("cote", region).value == 130
    depths = [region.rain_curve(pan).depth(60).value for pan in (1500, 2400, 4000, None)]
    assert depths == pytest.approx([7 * 60**0.5, 60, 50 * 10**0.25, 50 * 10**0.25])
    assert (region.envelope.middle(10_000), region.growth.ratio(100)) == pytest.approx((2000, 1.4))
    first = region.stations.members[0]
    assert (first.qmna5_m3s, first.pan_mm, first.river, first.hubeau) == (2, 2800, "Grande", "0000000001")
    assert [each.poor for each in region.stations.members] == [False, True, False, False, False]


def test_a_file_of_format_1_always_opens():
    check_full(read_region(FILE))
    assert exutoire.envelope(10_000, region=FILE).number("q100_env") == pytest.approx(2800)
    assert exutoire.transfer(128, region=str(FILE), lon_lat=(101, -1)).number("qmna5_m3s") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_however_an_editor_saves_it(tmp_path, encoding):
    (path := tmp_path / "région.json").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    check_full(read_region(path))


def test_a_region_is_checked_before_it_is_written(tmp_path):
    path = tmp_path / "mine.json"
    write_region({key: value for key, value in FULL.items() if key != "format"}, path)
    with pytest.raises(ExutoireError):
        write_region({**FULL, "p10_mm": 1}, path)
    check_full(read_region(path))


def test_a_name_is_enough():
    region = region_from({"name": "mine"})
    assert (region.forest, region.rain_curve(2000), region.flood_stations()) == (False, None, [])


def test_braces_in_a_title_stay_text():
    region = region_from({**FULL, "title": "Zone {A}", "rain_curves": [{**CURVE, "title": "{0} {"}]})
    assert any("Zone {A}" in str(flag) for flag in exutoire.envelope(5, region=region).flags)
    assert any("{0} {" in str(flag) for flag in exutoire.ibiza(50, 10, region=region).flags)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"format": FORMAT + 1, "new": 1}), "later Exutoire. Update"),
        ('{"name": "a"}', "no “format”"),
        ("[1]", "no “format”"),
        ("", "not valid JSON"),
        (TEXT[:-9], "not valid JSON"),
        ('{"format": 1, "name": "a", "p10_mm": 100, "p10_mm": 150}', "twice"),
        ('{"format": 1}', "mine.json.*“name” is missing"),
        (None, "cannot be opened"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, text, message):
    path = tmp_path / "mine.json"
    if text is not None:
        path.write_text(text, encoding="utf-8")
    with pytest.raises(ExutoireError, match=message):
        read_region(path)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"p10": 150}, "“p10” is unknown"),
        ({"p10_mm": 0.15}, "p10_mm.*between"),
        ({"pan_mm": "wet"}, "pan_mm.*not a number"),
        ({"forest": "perhaps"}, "neither yes nor no"),
        ({"regional_flood": "guadeloupe"}, "regional_flood.*wrong form"),
        ({"outlines": [[[0, 0], [1, 1]]]}, "outlines.*wrong form"),
        ({"outlines": [[[0, 0], [1, 1], [350_000, 1]]]}, "lon must lie"),
        ({"envelope": {"lower": [1, 0.7], "range_km2": [1, 2]}}, "“envelope.upper” is missing"),
        ({"envelope": {**FULL["envelope"], "range_km2": [500, 100]}}, "envelope.*between"),
        ({"growth": {"ratios": {"20": 1.3, "100": 1.2}}}, "must rise"),
        ({"growth": {"ratios": {"10": 2.76, "100": 5.28}}}, "1 at ten years"),
        ({"growth": {**FULL["growth"], "min_km": 100}}, "growth.*“min_km” is unknown"),
        ({"rain_curves": [{**CURVE, "min_pan": 2000}]}, "“min_pan” is unknown"),
        ({"rain_curves": [{"title": "a", "montana": [420, 0.5]}]}, "mm/h"),
        ({"rain_curves": [{"title": "a", "short": [50, -0.4, 0.2, 0], "long": [50, 0.4, 0.2, 0]}]}, "a must be above"),
        ({"rain_curves": [{**CURVE, "depths_mm": {"100": [1, 2, 3, 4]}}]}, "ten-year"),
        ({"stations": {"list": [{"name": "a", "area_km2": 10, "qm_m3s": 400}]}}, "“a”.*l/s"),
    ],
)
def test_a_bad_entry_is_named(entries, message):
    with pytest.raises(ExutoireError, match=message):
        region_from({**FULL, **entries})


@settings(max_examples=300)
@given(st.data(), st.sampled_from([None, True, 0, -1, 1e308, "", "a", [], {}, [1], [[1, 2]], {"a": 1}]))
def test_any_damage_gives_a_region_or_a_clear_error(data, junk):
    damaged = node = json.loads(TEXT)
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], (dict, list)) or data.draw(st.integers(0, 3)) == 3:
            break
        node = node[key]
    node[key] = junk
    try:
        assert region_from(damaged).name == damaged["name"]
    except ExutoireError as error:
        assert any(entry in str(error) for entry in FULL)


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("guyane", [(-52.33, 4.93), (-54.03, 5.5), (-53.2, 3.62), (307.67, 4.93)]),  # Cayenne, Saint-Laurent, Saül
        ("martinique", [(-61.07, 14.6), (-61.18, 14.87), (-60.88, 14.43)]),
        ("african_forest", [(-4.02, 5.35), (-5.74, 6.99), (11.52, 3.87), (9.45, 0.39), (25.2, 0.52)]),
        ("other", [(-55.17, 5.85), (-61.53, 16.24), (1.22, 6.13), (-1.52, 12.37), (47.5, -18.9), (2.35, 48.85)]),
    ],
)
def test_places_fall_in_their_region(name, places):
    assert [region_at(*place).name for place in places] == [name] * len(places)


def test_every_shipped_station_lies_in_its_region():
    assert [
        each.name for each in shipped("guyane").stations.members if not shipped("guyane").holds(*each.lon_lat)
    ] == []


def test_regions_keep_their_numbers():
    assert [find_region(number).name for number in range(1, 5)] == ["guyane", "martinique", "african_forest", "other"]
    assert find_region(0) is None
    with pytest.raises(ExutoireError, match="no region"):
        find_region(len(NAMES) + 1)


def test_a_file_dropped_among_the_regions_is_offered_after_the_numbered_ones(tmp_path):
    plugin = tmp_path / "exutoire"
    for name in ("algorithms", "api", "processing_provider", "resources", "tools", "ui"):
        shutil.copytree(ROOT / name, plugin / name)
    for name in ("__init__.py", "plugin.py", "metadata.txt"):
        shutil.copy(ROOT / name, plugin)
    region = {"format": 1, "name": "atlantis", "title": "Atlantis", "p10_mm": 222}
    (plugin / "resources/regions/atlantis.json").write_text(json.dumps(region), encoding="utf-8")
    script = (
        "import checkout; checkout.load(); import exutoire; from exutoire.algorithms.regions import catalogue; "
        "print(catalogue.titles(), exutoire.study(exutoire.SAMPLE_DEM, (-5.81833, 7.13083), region=5).attributes)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=plugin / "tools", text=True)
    assert "['French Guiana', 'Martinique', 'African forest', 'Other region', 'Atlantis']" in printed
    assert "'p10_used': 222.0" in printed
