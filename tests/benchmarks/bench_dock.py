"""Time later clicks in the real desktop, from the mouse button to the last plot. Prints Markdown table rows."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

OUTLETS = [(-5.81833, 7.13083), (-5.7892, 7.1708), (-5.8335, 7.1125)]
ROUNDS = 4


def play(user):
    """Runs inside QGIS."""
    from qgis.core import QgsProject, QgsRasterLayer, QgsRectangle

    QgsProject.instance().addMapLayer(QgsRasterLayer(os.environ["DEM"], "dem"))
    user.open_dock()
    user.canvas.setExtent(QgsRectangle(-5.87, 7.1, -5.71, 7.24))
    user.canvas.refresh()
    session, panel = user.dock.session, user.dock.panel
    panel.tabs.setCurrentWidget(panel.plots)
    user.click(*OUTLETS[-1])  # a first click pays for its imports
    user.wait()
    times = []
    for outlet in OUTLETS * ROUNDS:
        start, cpu, count = time.perf_counter(), time.process_time(), len(session.entries)
        user.click(*outlet)
        user.until(lambda count=count: len(session.entries) > count)
        answered = time.perf_counter() - start
        user.until(lambda: not panel.plots.drawing.is_busy)
        panel.plots.repaint()
        times.append((answered, time.perf_counter() - start, time.process_time() - cpu))
        user.wait()
    answered, drawn, cpu = map(statistics.median, zip(*times))
    areas = [entry.area_km2 for entry in session.entries]
    (user.folder / "rows.txt").write_text(
        f"| A later click in the dock, to its plots drawn (median of {len(times)}, {min(areas):.0f} to "
        f"{max(areas):.0f} km²) | {drawn:.2f} s ({cpu:.2f} s of CPU, the map's included); the flows show after "
        f"{answered:.2f} s | Under 0.3 s |",
        encoding="utf-8",
    )


if __name__ == "__main__":
    ROOT = Path(__file__).resolve().parents[2]
    sys.path[:0] = [str(ROOT / "tools"), str(ROOT / "tests")]
    from support import desktop

    (tile,) = (ROOT.parent / "shared" / "data" / "dem" / "cote_divoire").glob("*.tif")
    with tempfile.TemporaryDirectory() as folder:
        desktop.play(Path(__file__).resolve(), folder, DEM=str(tile))
        print((Path(folder) / "rows.txt").read_text(encoding="utf-8"), flush=True)
