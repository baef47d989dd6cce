import numpy as np
import pytest

from exutoire.algorithms.formats.tables import series_from_arrays


@pytest.fixture
def record():
    """A series from its first time, whose precision is its step unless `every` multiplies it."""

    def make(first, values, kind="flow", every=1):
        times = np.datetime64(first) + every * np.arange(len(values))
        return series_from_arrays(times, values, kind, "Crique")

    return make


@pytest.fixture
def saved(tmp_path):
    """Save a header and rows."""

    def save(header, rows, name="data.csv"):
        path = tmp_path / name
        path.write_text("\n".join([header, *(";".join(map(str, row)) for row in rows)]), encoding="utf-8")
        return path

    return save


@pytest.fixture
def codes():
    return lambda result: {flag.code for flag in result.flags}
