"""From an empty project to a note, against an imitation of the service on 127.0.0.1."""

import numpy as np

from support.dem_service import SAMPLE, DemService, valley
from support.desktop import play


def heights(lon, lat):
    """The sample, and a long valley to its east, whose roughness gives its tiles a real weight."""
    return np.where(lon < -5.595, SAMPLE(lon, lat), valley(lon - 1, lat) + 0.01 * np.sin(1e7 * lon * lat))


def test_an_empty_project_ends_in_a_note(tmp_path):
    with DemService(heights, [(south, west) for south in (6, 7, 8) for west in (-7, -6, -5)]) as service:
        service.script = ["stall", (503, b"", {"Retry-After": 0}), None, "cut"]
        play("download", tmp_path, "fr", EXUTOIRE_DEM_URL=service.url, EXUTOIRE_CACHE_DIR=str(tmp_path / "cache"))
    assert service.tiles == {"N07_00_W006", "N07_00_W005", "N08_00_W005"}
    note = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert "Source du MNT" in note
    assert "Airbus Defence and Space" in note
