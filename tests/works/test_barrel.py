"""The hydraulics, against HY-8 8.0.1.2 as ryan-culverts publishes its runs, HDS-5's examples, and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from exutoire.algorithms.works.barrel import Barrel
from exutoire.algorithms.works.inlets import INLETS
from exutoire.algorithms.works.passage import Channel, Weir, Work
from exutoire.algorithms.works.sections import Box, Pipe
from exutoire.algorithms.works.steps import steps_of
from support.steps import check_steps


def work(inlet, size, length, slope, n, count=1, **more):
    section = Box(*size) if isinstance(size, tuple) else Pipe(size)
    return Work(Barrel(section, INLETS[inlet], length, slope, n), count, **more)


CONCRETE, METAL, BOX = "concrete_square_headwall", "metal_headwall", "box_wingwalls_30_75"
WORKS = {
    "A": (CONCRETE, 1.2, 30, 0.01, 0.012),
    "B": (CONCRETE, 1.2, 100, 0.001, 0.012),
    "C": (CONCRETE, 1.0, 40, 0.025, 0.013),
    "D": (METAL, 1.2, 30, 0.01, 0.020),
    "E": (METAL, 0.9, 10, 0.02, 0.020),
    "F": (BOX, (2.4, 1.2), 25, 0.01, 0.012),
    "G": (BOX, (1.2, 0.8), 30, 0.05, 0.015, 2),
}
HY8 = [
    ("A", 1, 0, 0.78, "inlet", 2.88),
    ("A", 2.565, 0, 1.47, "inlet", 3.63),
    ("A", 1, 0.75, 0.78, "inlet", 1.34),
    ("A", 1, 1, 0.84, "outlet", 0.99),
    ("A", 2, 1.5, 1.51, "outlet", 1.77),
    ("B", 2.6, 0, 1.71, "outlet", 2.89),
    ("B", 2.8, 0, 1.86, "outlet", 3.00),
    ("B", 3, 0, 2.02, "outlet", 3.12),
    ("B", 3.2, 0, 2.18, "outlet", 3.23),
    ("B", 3.4, 0, 2.34, "outlet", 3.36),
    ("C", 0.5, 0, 0.55, "inlet", 3.31),
    ("C", 1.6, 0, 1.21, "inlet", 4.33),
    ("C", 2.3, 0, 1.77, "inlet", 4.70),
    ("D", 2, 0, 1.28, "outlet", 2.58),
    ("E", 3.8, 0.1, 5.27, "inlet", 5.97),
    ("E", 4.2, 0.1, 6.34, "inlet", 6.60),
    ("E", 4.6, 0.1, 7.52, "inlet", 7.23),
    ("E", 4.8, 0.1, 8.15, "inlet", 7.55),
    ("E", 5.2, 0.1, 9.48, "inlet", 8.17),
    ("F", 0.5, 0, 0.25, "inlet", 1.85),
    ("F", 6.533, 0, 1.46, "inlet", 3.93),
    ("G", 1.11, 0, 0.41, "inlet", 3.44),
    ("G", 5.12, 0, 1.41, "inlet", 5.22),
]


@pytest.mark.parametrize(("name", "flow", "tail", "hw", "control", "velocity"), HY8)
def test_hy8(name, flow, tail, hw, control, velocity):
    passage = work(*WORKS[name], tail=tail).passing(flow)
    assert passage.hw_m == pytest.approx(hw, rel=0.05 if name in "FG" else 0.02)
    assert passage.head.control == control
    assert passage.velocity_m_s == pytest.approx(velocity, abs=0.03)
    check_steps(steps_of(passage))


@pytest.mark.parametrize(
    ("inlet", "low", "high"),
    [
        (CONCRETE, 0.850, 1.506),
        ("concrete_groove_headwall", 0.808, 1.351),
        ("concrete_groove_projecting", 0.822, 1.354),
        (METAL, 0.840, 1.486),
        ("metal_mitred", 0.886, 1.749),
        ("metal_projecting", 0.917, 1.706),
        ("pipe_bevel", 0.813, 1.368),
        (BOX, 1.174, 2.465),
        ("box_square_headwall", 1.250, 2.643),
        ("box_wingwalls_0", 1.250, 2.756),
        ("box_chamfer_headwall", 1.215, 2.537),
        ("box_bevel_headwall", 1.168, 2.359),
    ],
)
def test_each_inlet_by_the_equations_of_hds5(inlet, low, high):
    size, flows = ((2, 1.5), (4, 10)) if inlet.startswith("box") else (1.0, (1, 2))
    laid = work(inlet, size, 20, 0.02, 0.013)
    assert [laid.barrel.inlet_head(flow) for flow in flows] == pytest.approx([low, high], abs=0.001)
    for flow in flows:
        check_steps(steps_of(laid.passing(flow)))


def test_the_nomographs_of_hds5():
    chart_8 = [work(inlet, (1.524, 0.61), 20, 0.02, 0.012) for inlet in (BOX, "box_square_headwall", "box_wingwalls_0")]
    assert [each.barrel.inlet_head(2.124) / 0.61 for each in chart_8] == pytest.approx([1.75, 1.90, 2.05], rel=0.05)
    example_4 = work("box_square_headwall", (2.134, 2.134), 60.96, 0.05, 0.012, tail=1.0)
    found = [example_4.passing(flow).hw_m for flow in (11.33, 16.99, 19.82, 22.65, 24.07)]
    assert found == pytest.approx([2.48, 3.45, 4.23, 5.04, 5.33], rel=0.05)
    assert [Weir(5, 60.96, True).flow(5 + head, 0) for head in (0.16, 0.45)] == pytest.approx([5.8, 29.7], rel=0.02)


def test_critical_and_normal_depths():
    pipe, box = work(*WORKS["A"]).barrel, work(*WORKS["F"]).barrel
    assert (pipe.section.critical(1), pipe.normal(1)) == pytest.approx((0.542, 0.397), abs=0.001)
    assert (box.section.critical(3), box.normal(3)) == pytest.approx((0.542, 0.355), abs=0.001)
    assert pipe.normal(10) == box.normal(50) == 1.2  # too large a flow has none


def test_the_moment_of_a_half_and_of_a_drowned_circle():
    assert Pipe(2).moment(1) == pytest.approx(2 / 3)
    assert Pipe(2).moment(5) == pytest.approx(4 * math.pi)


@pytest.mark.parametrize(("slope", "hw"), [(0, 0.860), (-0.005, 0.969)])
def test_a_level_or_rising_barrel(slope, hw):
    passage = work(CONCRETE, 1.2, 30, slope, 0.012).passing(1)
    assert (passage.hw_m, passage.head.control) == (pytest.approx(hw, abs=0.002), "outlet")


@pytest.mark.parametrize("slope", [0.01, 0, -0.01])
def test_a_drowned_barrel_follows_the_closed_form(slope):
    passage = work(BOX, (2, 1), 30, slope, 0.013, tail=2.0).passing(4)
    losses = 1 + 0.4 + 19.62 * 0.013**2 * 30 / (2 / 6) ** (4 / 3)
    assert passage.hw_m == pytest.approx(2 + losses * 2**2 / 19.62 - slope * 30)
    assert (passage.velocity_m_s, passage.regime) == (2, "full")


@pytest.mark.parametrize(("slope", "tail", "hw"), [(0.01, 0, 0), (0.01, 1, 0.7), (0, 0, 0), (-0.01, 0, 0.3)])
def test_still_water(slope, tail, hw):
    passage = work(CONCRETE, 1.2, 30, slope, 0.012, tail=tail).passing(0)
    assert (passage.hw_m, passage.velocity_m_s) == pytest.approx((hw, 0))
    check_steps(steps_of(passage))


def test_the_headwater_holds_while_the_backwater_is_swept_out():
    passage = work(*WORKS["A"], tail=1.0).passing(1.2)
    assert passage.hw_m == pytest.approx(0.912, abs=0.002)
    check_steps(steps_of(passage))


@pytest.mark.parametrize(("tail", "flow", "hw", "over"), [(0, 8, 2.26, 4.20), (3.2, 30.58, 2.98, 29.54)])
def test_the_road_takes_its_share_as_in_hy8(tail, flow, hw, over):
    passage = work(*WORKS["A"], tail=tail, road=Weir(2, 20)).passing(flow)
    assert (passage.hw_m, passage.road_m3s) == (pytest.approx(hw, abs=0.015), pytest.approx(over, abs=0.05))
    check_steps(steps_of(passage))


def test_the_road_sets_the_level_where_the_barrels_headwater_leaps():
    road = Weir(1.2, 20)  # near its critical slope, this barrel leaps from 1.19 to 1.27 m at 1.32 m³/s
    laid = work("metal_projecting", 0.9412, 69.7, 0.01789, 0.02315, road=road)
    for passage in map(laid.passing, (1.4, 1.6, 1.8)):
        assert passage.road_m3s == pytest.approx(road.flow(passage.hw_m, 0), rel=1e-3)
        assert passage.each_m3s == pytest.approx(1.32, abs=0.01)


def test_a_small_flow_over_a_drowned_road_stands_at_the_tailwater():
    passage = work(*WORKS["A"], tail=3.2, road=Weir(2, 20)).passing(2)
    assert (passage.hw_m, passage.road_m3s) == pytest.approx((2.9, 2))


def test_the_tailwater_is_the_channels_normal_depth():
    area, perimeter = (3 + 2 * 1.1) * 1.1, 3 + 2 * 1.1 * 5**0.5
    flow = area ** (5 / 3) / perimeter ** (2 / 3) * 0.002**0.5 / 0.03
    laid = work(*WORKS["F"], tail=Channel(3, 2, 0.002, 0.03))
    assert laid.passing(flow).tail_m == pytest.approx(1.1)
    assert laid.passing(0).tail_m == 0


@pytest.mark.parametrize(("name", "flow", "tail", "hw"), [each[:4] for each in HY8])
def test_the_capacity_at_a_headwater_is_its_flow(name, flow, tail, hw):
    laid = work(*WORKS[name], tail=tail)
    assert laid.capacity(laid.passing(flow).hw_m) == pytest.approx(flow, rel=1e-3)


@pytest.mark.parametrize(("tail", "start"), [(0, 0.542), (0.75, 0.542), (1, None)])
def test_the_water_line_ends_at_the_outlets_depth(tail, start):
    passage = work(*WORKS["A"], tail=tail).passing(1)
    _, depths = passage.work.barrel.surface(1, tail)
    assert (depths[0], depths[-1]) == pytest.approx((start or passage.head.entry_m, passage.outlet_m), abs=0.001)


@st.composite
def works(draw):
    inlet, rise = draw(st.sampled_from(list(INLETS))), draw(st.floats(0.4, 3))
    size = (rise * draw(st.floats(0.6, 3)), rise) if inlet.startswith("box") else rise
    slope = draw(st.sampled_from([0, 0.002, 0.005]) | st.floats(-0.02, 0.02) | st.floats(0, 0.2))
    channel = st.builds(Channel, st.floats(1, 10), st.floats(0, 3), st.floats(0.0005, 0.03), st.floats(0.02, 0.06))
    tail = draw(st.just(0.0) | st.floats(0, 2 * rise) | channel)
    road = draw(st.none() | st.builds(Weir, st.floats(rise, 3 * rise), st.floats(5, 100), st.booleans()))
    length, roughness = draw(st.floats(4, 120)), draw(st.floats(0.01, 0.03))
    return work(inlet, size, length, slope, roughness, draw(st.integers(1, 4)), tail=tail, road=road)


@settings(max_examples=60)
@example(work("metal_projecting", 0.9412, 69.7, 0.01789, 0.02315, tail=1.122))  # near the critical slope
@given(works())
def test_the_headwater_never_falls_as_the_flow_rises(laid):
    flows = np.r_[0, np.geomspace(1e-3, 0.5, 20), np.linspace(0.52, 6, 110), 8, 12, 20] / laid.barrel.intensity(1)
    heads = np.array([laid.passing(laid.count * flow).hw_m for flow in flows.tolist()])
    assert (heads >= 0.999 * np.maximum.accumulate(heads)).all()
    assert heads[-1] > heads[0] or laid.road is not None
