"""Static checks: the direction of imports, Python 3.9, and Qt 6."""

import ast
import graphlib
import re
from importlib.util import resolve_name

import pytest
from qgis import core, gui
from qgis.PyQt import QtCore, QtGui, QtNetwork, QtWidgets

from checkout import ROOT, source_files

SOURCES = {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in source_files()}
LAYERS = ("algorithms", "api", "processing_provider", "ui")
SUBJECTS = (
    *("core", "formats", "terrain", "records", "basin", "rain", "regions", "setting"),
    *("floods", "flows", "works", "study", "notes"),
)


def imports(path):
    for node in ast.walk(ast.parse(SOURCES[path])):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(("exutoire", *path.parts[:-1])))
            assert node.level or not module.startswith("exutoire"), f"{path}: imports are relative"
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_go_one_way():
    subjects = {}
    for path in (path for path in SOURCES if path.parts[0] in LAYERS):
        for top, *rest in (name.split(".") for name in imports(path)):
            assert not top.startswith("PyQt"), path
            assert path.parts[0] in LAYERS[2:] or top not in ("qgis", "processing"), path
            if top == "exutoire":
                assert LAYERS.index(rest[0]) <= LAYERS.index(path.parts[0]), path
                if path.parts[0] == "algorithms" and rest[1] != path.parts[1]:
                    subjects.setdefault(path.parts[1], set()).add(rest[1])
    graphlib.TopologicalSorter(subjects).prepare()  # raises on a cycle
    assert "core" not in subjects
    assert {name.split(".")[2] for name in page_imports()} == {"core", "notes"}
    assert all(name.split(".")[3] == "pages" for name in page_imports() if name.split(".")[2] == "notes")
    for subject, imported in subjects.items():
        assert max(map(SUBJECTS.index, imported)) < SUBJECTS.index(subject), (subject, imported)


def page_imports():
    pages = [path for path in SOURCES if path.parts[1:3] == ("notes", "pages")]
    return [name for path in pages for name in imports(path) if name.startswith("exutoire.")]


def test_every_tree_uses_the_subjects_that_the_architecture_lists():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").partition("## Subjects")[2].partition("\n## ")[0]
    assert tuple(re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE)) == SUBJECTS
    others = {
        "pages",
        "provider",
        "benchmarks",
        "fixtures",
        "project",
        "support",
        "processing_provider",
        "ui",
        "conftest",
    }
    for tree in ("algorithms", "algorithms/notes", "api", "processing_provider", "tests", "tests/processing_provider"):
        names = {path.relative_to(ROOT / tree).parts[0].removesuffix(".py") for path in (ROOT / tree).rglob("[!_]*.py")}
        assert names <= {*SUBJECTS, *others}, tree


def test_the_modules_of_the_provider_form_no_circle():
    own = {".".join(("exutoire", *path.with_suffix("").parts)): path for path in SOURCES if path.parts[0] == LAYERS[2]}
    needs = {name: {each.rpartition(".")[0] for each in imports(path)} & set(own) for name, path in own.items()}
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(own)


def test_nothing_needs_a_python_newer_than_3_9():
    newer = re.compile(
        r"zip\(.*strict=|slots=|kw_only|itertools.*(pairwise|batched)|tomllib|datetime\.UTC|StrEnum|\.bit_count\(|\bSelf\b|TypeAlias"
    )
    for path, text in SOURCES.items():
        tree = ast.parse(text, feature_version=(3, 9))
        assert not newer.search(text), path
        annotations = [getattr(node, name, None) for node in ast.walk(tree) for name in ("annotation", "returns")]
        lazy = {id(part) for each in filter(None, annotations) for part in ast.walk(each)}
        lazy = lazy if "from __future__ import annotations" in text else set()
        for node in ast.walk(tree):
            # The parser of a newer Python takes these whatever its feature_version.
            held = [node.slice] if isinstance(node, ast.Subscript) else []
            held += getattr(node, "elts", []) if isinstance(node, ast.Set) else []
            assert not any(isinstance(each, ast.NamedExpr) for each in held), f"{path}:{node.lineno}"
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr) and id(node) not in lazy:
                sides = {ast.unparse(node.left), ast.unparse(node.right)}
                assert not sides & {"None", "str", "int", "float"}, f"{path}:{node.lineno}"


def unscoped(text):
    """Enum members reached straight from their class, which Qt 6's bindings refuse. QGIS restores QVariant's."""
    for owner, member in re.findall(r"\b(Q\w+)\.([A-Z]\w*)\b(?!\.)", text):
        kind = next(
            filter(None, (getattr(each, owner, None) for each in (core, gui, QtCore, QtGui, QtWidgets, QtNetwork))),
            None,
        )
        value = getattr(kind, member, None)
        if isinstance(value, int) and type(value) is not int and kind not in (type(value), QtCore.QVariant):
            yield f"{owner}.{member}"


@pytest.mark.parametrize(("text", "count"), [("Qt.AlignLeft", 1), ("Qt.AlignmentFlag.AlignLeft", 0)])
def test_the_check_of_enums_can_fail(text, count):
    assert len(list(unscoped(text))) == count


def test_nothing_needs_qt_5():
    for path, text in SOURCES.items():
        assert list(unscoped(text)) == [], path
        assert not re.search(
            r"\.exec_\(|QRegExp|QDesktopWidget|QTextCodec|= .*QVariant\.Type|import sip|\.print_\(", text
        ), path


def test_text_files_are_opened_with_an_encoding():
    for path, text in SOURCES.items():
        for call in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)):
            is_method = getattr(call.func, "attr", "") in ("read_text", "write_text")
            is_text_open = getattr(call.func, "id", "") == "open" and not re.search(r"'[rwa+]*b'", ast.unparse(call))
            assert not (is_method or is_text_open) or "encoding=" in ast.unparse(call), f"{path}:{call.lineno}"
