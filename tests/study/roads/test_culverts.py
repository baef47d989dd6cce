import numpy as np
import pytest

import exutoire
from support.flags import codes

INPUTS = {"min_area_km2": 0.05, "montana_a": 6, "montana_b": 0.5, "kr_pct": 50}


def valley(x, y):
    """Its bed falls to the south by 1 %, after a steeper head."""
    return 50 + 0.2 * np.abs(x - 202.5) + 0.01 * y + 0.08 * np.maximum(y - 400, 0)


@pytest.mark.parametrize("bank_m", [0, 3])
def test_the_slope_is_the_beds_at_the_crossing_whatever_the_embankment(ground, bank_m):
    dem = ground.dem(lambda x, y: valley(x, y) + bank_m * (np.abs(y - 100) < 10), 400, 800, 5)
    (crossing,) = exutoire.crossings(dem, [ground.at((10, 100), (390, 100))], **INPUTS).crossings
    assert crossing.attributes["slope_used"] == pytest.approx(0.01, rel=0.02)
    assert crossing.attributes["slope_m_m"] > 0.03 and "slope_from_dem" in codes(crossing)


def test_a_bad_culvert_keeps_its_floods_and_the_note_says_why(ground, tmp_path):
    roads = [(ground.at((10, y), (390, y)), {"culv_len_m": length}) for y, length in ((100, 14), (300, "long"))]
    schedule = exutoire.crossings(ground.dem(valley, 400, 800, 5), roads, culvert={"shape": "box"}, **INPUTS)
    good, bad = (each.attributes for each in schedule.crossings)
    assert (good["shape_used"], good["len_used"]) == ("box", 14)
    assert bad["q10"] > 0 and bad["work"] is None and "bad_input" in bad["flags"] and "culv_len_m" in bad["error"]
    exutoire.write_crossings_note(schedule, tmp_path / "note.html")
    text = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert all(words in text for words in (good["work"], "Quantities, by size", "culv_len_m", "Long section"))
