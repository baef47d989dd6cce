"""The entrances of culverts, with the constants of HDS-5."""

from __future__ import annotations

from dataclasses import dataclass

from ..core.text import mark

CONCRETE_N, METAL_N = 0.013, 0.024


@dataclass(frozen=True)
class Inlet:
    """`form`, `k` and `m` hold while the inlet is free, `c` and `y` once it is submerged. `ke` is the entrance loss."""

    key: str
    title: str
    form: int
    k: float
    m: float
    c: float
    y: float
    ke: float

    @property
    def shape(self) -> str:
        return "box" if self.key.startswith("box") else "pipe"

    @property
    def is_metal(self) -> bool:
        return self.key.startswith("metal")

    @property
    def ks(self) -> float:
        """The factor of the slope."""
        return 0.7 if self.key == "metal_mitred" else -0.5


# Scripts rely on the order, which is that of the INLET parameter: add new ones at the end.
_INLETS = (
    ("concrete_square_headwall", mark("Concrete pipe, square edge in a headwall"), 1, 0.0098, 2, 0.0398, 0.67, 0.5),
    ("concrete_groove_headwall", mark("Concrete pipe, socket end in a headwall"), 1, 0.0018, 2, 0.0292, 0.74, 0.2),
    ("concrete_groove_projecting", mark("Concrete pipe, socket end projecting"), 1, 0.0045, 2, 0.0317, 0.69, 0.2),
    ("metal_headwall", mark("Corrugated pipe in a headwall"), 1, 0.0078, 2, 0.0379, 0.69, 0.5),
    ("metal_mitred", mark("Corrugated pipe, mitred to the fill"), 1, 0.0210, 1.33, 0.0463, 0.75, 0.7),
    ("metal_projecting", mark("Corrugated pipe, projecting"), 1, 0.0340, 1.5, 0.0553, 0.54, 0.9),
    ("pipe_bevel", mark("Pipe with a ring bevelled at 45°"), 1, 0.0018, 2.5, 0.0300, 0.74, 0.2),
    ("box_wingwalls_30_75", mark("Box, wingwalls at 30° to 75°"), 1, 0.026, 1, 0.0347, 0.81, 0.4),
    ("box_square_headwall", mark("Box, square headwall or wingwalls at 15°"), 1, 0.061, 0.75, 0.0400, 0.80, 0.5),
    ("box_wingwalls_0", mark("Box, side walls carried straight on"), 1, 0.061, 0.75, 0.0423, 0.82, 0.7),
    ("box_chamfer_headwall", mark("Box, headwall with chamfers"), 2, 0.515, 0.667, 0.0375, 0.79, 0.5),
    ("box_bevel_headwall", mark("Box, headwall with 45° bevels"), 2, 0.495, 0.667, 0.0314, 0.82, 0.2),
)
INLETS = {each[0]: Inlet(*each) for each in _INLETS}
USUAL = {"pipe": INLETS["concrete_square_headwall"], "box": INLETS["box_wingwalls_30_75"]}
