"""Charts are read back from their pixels."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor
from scipy import ndimage

from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.notes.pages import plotting
from exutoire.algorithms.notes.pages.backdrop import Backdrop
from exutoire.algorithms.notes.pages.blocks import PALETTE, Axis, Picture, Plot, Trace
from exutoire.algorithms.notes.pages.scales import Scale

STYLES = ("line", "thin", "dashed", "points", "marker", "bars", "band")


def pixels(data):
    return np.asarray(Image.open(io.BytesIO(data))).astype(int)


def patches(image, colour):
    """The (x, y) centres of what is drawn in a colour, from left to right, y going up."""
    labels, count = ndimage.label((np.abs(image - ImageColor.getrgb(colour)) < 9).all(axis=2))
    return np.array(sorted((col, -row) for row, col in ndimage.center_of_mass(labels > 0, labels, range(1, count + 1))))


@pytest.mark.parametrize(("log", "share"), [(False, 1 / 11), (True, 1 / 2)])
def test_points_lie_where_their_values_say(log, share):
    plot = Plot("", Axis("x"), Axis("y", log=log), [Trace("", [0, 3, 4], [1, 10, 100], "points")])
    first, middle, last = patches(pixels(plotting.png(plot)), PALETTE[0])
    assert (middle - first) / (last - first) == pytest.approx([3 / 4, share], abs=0.003)
    assert (last > first).all()


def test_a_tick_runs_through_the_point_of_its_value():
    axis = Axis("", ticks=[(3, "three"), (99, "beyond")])
    image = pixels(plotting.png(Plot("", axis, axis, [Trace("", [0, 3, 4], [0, 3, 4], "points")])))
    x, y = patches(image, PALETTE[0])[1]
    assert image[60, 200:].sum(axis=1).argmin() + 200 == pytest.approx(x, abs=1)
    assert image[20:300, 400].sum(axis=1).argmin() + 20 == pytest.approx(-y, abs=1)


def test_a_missing_value_leaves_a_gap():
    plot = Plot("", Axis(""), Axis(""), [Trace("", range(5), [1, 2, np.nan, 2, 1])])
    assert len(patches(pixels(plotting.png(plot)), PALETTE[0])) == 2


def test_the_legend_keeps_off_the_curve():
    for heights, side in (([0, 1], 0), ([1, 0], -1)):
        traces = [Trace("", [0, 1], heights), Trace("$a_1$ <b>", [0.5], [0.5], "points")]
        found = patches(pixels(plotting.png(Plot("", Axis(""), Axis(""), traces))), PALETTE[1])
        assert found[side, 1] > -60  # its key, in the free upper corner


@pytest.mark.parametrize(
    ("axis", "values", "labels"),
    [
        (Axis("", from_zero=True), [0.4, 1], "0 0,2 0,4 0,6 0,8 1"),
        (Axis("", log=True), [2, 60], "2 5 10 20 50"),
        (Axis("", log=True), [0, 0.01, 100], "0,01 0,1 1 10 100"),
        (Axis(""), np.array(["2000-01-01", "2005-01-01"], "M8[D]"), "2000 2001 2002 2003 2004 2005"),
        (Axis(""), np.array(["2000-01", "2005-01"], "M8[M]"), "2000 2001 2002 2003 2004 2005"),
    ],
)
def test_ticks_are_round_and_in_the_language(axis, values, labels):
    set_language("fr")
    assert [label for _, label in Scale(axis, [values]).ticks(6)] == labels.split()


@given(
    values=st.lists(st.floats(-1e9, 1e9, width=32) | st.sampled_from([np.nan, np.inf]), max_size=4),
    style=st.sampled_from(STYLES),
    log=st.booleans(),
    from_zero=st.booleans(),
)
def test_any_values_give_a_picture(values, style, log, from_zero):
    trace = Trace("a", np.arange(len(values)), values, style, lower=0, upper=np.add(values, 1), names=["b"])
    data = plotting.png(Plot("", Axis("x", log), Axis("y", log, from_zero), [trace]), 3, 60, 2)
    assert pixels(data).shape == (120, 180, 3)


@pytest.mark.parametrize("limits", [(2, 0), (0, 2)])
def test_a_backdrop_lies_as_matplotlib_lays_it(limits):
    colours = np.random.default_rng(0).random((4, 6, 3)).repeat(20, axis=0).repeat(20, axis=1)

    def drawn(lay):
        return pixels(plotting.jpeg(Picture("", lambda axes: (lay(axes), axes.set(xlim=(-1, 2.5), ylim=limits)))))

    ours = drawn(lambda axes: axes.add_artist(Backdrop(colours, (0, 3, 2, 0))))
    theirs = drawn(lambda axes: axes.imshow(colours, extent=(0, 3, 2, 0), aspect="auto", interpolation="bilinear"))
    assert np.abs(ours - theirs).mean() < 1
