"""Write docs/validation.md: the printed examples, the areas, the errors and the intervals."""

from __future__ import annotations

import os
import sys
import tempfile

import checkout

DATA = checkout.ROOT.parent / "shared" / "data"
PAGE = checkout.ROOT / "docs" / "validation.md"
_NEEDED = ("gauges.csv", "dem", "series")
_HEAD = """# Validation

`make validation` computes and writes this page; edit `tools/validation_parts/`, not the page. It reads DEMs and
records that are not in the repository, from `../shared/data`: SRTM (NASA, USGS, CGIAR-CSI), the GRDC station
catalogue, the example of VUB-HYDR's QSWAT workflow, and INRAE's airGR and airGRdatasets. Other tools give their
errors on [their own pages](choosing.md)."""


def main() -> None:
    if missing := [name for name in _NEEDED if not (DATA / name).exists()]:
        sys.exit(f"{DATA} lacks {', '.join(missing)}. Put the reference data there; {PAGE.name} is left as it is.")
    checkout.load()
    from validation_parts import accuracy, areas, examples, rivers

    from exutoire.algorithms.core.files import write_text

    with tempfile.TemporaryDirectory() as cache:
        os.environ["EXUTOIRE_CACHE_DIR"] = cache
        sections = [_HEAD, accuracy.summary(), rivers.section(DATA), areas.section(DATA), examples.section(DATA)]
        sections += accuracy.details()
    write_text(PAGE, "\n\n".join(sections) + "\n")
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
