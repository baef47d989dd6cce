import collections
import pydoc
import re

import pytest

import exutoire
import interface
import reference
from checkout import ROOT

pytestmark = pytest.mark.usefixtures("qgis_app")


def test_the_interface_is_that_of_the_snapshot():
    before, now = interface.SNAPSHOT.read_text(encoding="utf-8").splitlines(), interface.promises()
    assert interface.broken(before, now) == []
    assert sorted(set(now) - set(before)) == [], "run make docs"


def test_a_removal_or_a_new_demand_is_a_break_and_an_addition_is_not():
    before = ["algorithm a", "option a.X 0 One", "required a.X", "function f"]
    assert interface.broken(before, [*before[:2], "optional a.X", "function f", "algorithm b", "required b.Y"]) == []
    after = ["algorithm a", "option a.X 1 One", "required a.Y", "function f", "required f().z"]
    assert interface.broken(before, after) == ["option a.X 0 One", "required a.Y", "required f().z"]


def test_the_reference_is_up_to_date():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run make docs"


def test_fields_fit_a_shapefile_and_a_name_has_one_type_and_unit():
    meanings = collections.defaultdict(set)
    for field in interface.fields():
        assert re.fullmatch("[a-z][a-z0-9_]{0,9}", field.name)
        meanings[field.name].add((field.kind, field.unit))
    assert {name: each for name, each in meanings.items() if len(each) > 1} == {}


def test_every_public_function_is_offered_once():
    paths = [path.relative_to(ROOT).with_suffix("") for path in (ROOT / "api").rglob("[!_]*.py")]
    modules = [__import__(".".join(("exutoire", *path.parts)), fromlist=["_"]) for path in paths]
    assert sorted(name for module in modules for name in getattr(module, "__all__", ())) == sorted(exutoire.__all__)


def test_every_algorithm_has_help():
    for algorithm in interface.algorithms():
        assert len(" ".join(algorithm.about)) > 120, algorithm.key


@pytest.mark.parametrize("name", ["study", "crossings", "network", "rodier", "ibiza", "rational", "caquot"])
def test_help_shows_the_keywords_with_their_types(name):
    assert "p10_mm: 'float | None' = None" in pydoc.render_doc(getattr(exutoire, name))


def test_editors_see_the_same_keywords():
    from exutoire.api.setting import Keywords, make_inputs

    declared = {name: kind.__forward_arg__ for name, kind in Keywords.__annotations__.items()}
    assert declared == {name: kind for name, kind in make_inputs.__annotations__.items() if name != "return"}


def test_editors_see_every_public_module():
    text = (ROOT / "__init__.py").read_text(encoding="utf-8")
    assert set(re.findall(r"from (\S+) import \*", text)) == set(exutoire._API.values())
