"""Rules of the source that keep facts typed until they are printed."""

import ast
import re

import pytest
from sources import PACKAGES, TEMPLATES, literals, nodes_of, place_of, sources_of

pytestmark = pytest.mark.parametrize("package", PACKAGES)

ERRORS = ("PlatecheckError", "AccuracyError", "InputError", "NotApplicableError")
# Words that the project once used in a sense of its own.
PRIVATE_WORDS = re.compile(
    r"(?<![a-z])(mend(s|ed)?|scout(s|ed|ing)?|habits?|spare[sd]?|twins?|kinks?)(?![a-z])", re.I
)


def found(package, kinds, is_wrong):
    return [
        place_of(path, node)
        for path in sources_of(package)
        for node in nodes_of(path, *kinds)
        if is_wrong(node)
    ]


def is_text(node):
    if isinstance(node, ast.BinOp):
        return is_text(node.left) or is_text(node.right)
    return isinstance(node, ast.JoinedStr) or any(" " in text for text in literals(node))


def test_no_error_is_raised_with_a_sentence(package):
    def has_sentence(call):
        name = ast.unparse(call.func)
        if name == "require":
            return is_text(call.args[2])
        return name in ERRORS and is_text(call.args[name in ERRORS[2:]])

    assert not found(package, [ast.Call], has_sentence)


def test_no_code_reads_the_text_of_an_error(package):
    places = found(package, [ast.Attribute], lambda node: node.attr == "problem")
    assert not [place for place in places if not place.startswith("model/errors.py")]


def test_no_sequence_is_multiplied_by_a_condition(package):
    def is_sequence(node):
        return isinstance(node, ast.List | ast.Tuple | ast.JoinedStr) or literals(node)

    def is_condition(node):
        last = ast.unparse(node.func if isinstance(node, ast.Call) else node).rpartition(".")[2]
        is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        is_named = re.match(r"_?(bool|any|all|isinstance)$|_?(is|has)_", last)
        return isinstance(node, ast.Compare | ast.BoolOp) or is_negation or is_named

    def stands_for_if(node):
        return isinstance(node.op, ast.Mult) and is_sequence(node.left) and is_condition(node.right)

    assert not found(package, [ast.BinOp], stands_for_if)


def test_a_case_has_its_type(package):
    def is_untyped(node):
        name = node.arg if isinstance(node, ast.arg) else ast.unparse(node.target)
        return name == "case" and node.annotation and "Any" in ast.unparse(node.annotation)

    def is_looked_up(call):
        is_lookup = ast.unparse(call.func) in ("getattr", "hasattr")
        return is_lookup and ast.unparse(call.args[0]).endswith("case") and literals(call.args[1])

    assert not found(package, [ast.arg, ast.AnnAssign], is_untyped)
    assert not found(package, [ast.Call], is_looked_up)


def test_the_source_patches_no_library_with_mocks(package):
    assert not found(package, [ast.Import, ast.ImportFrom], lambda n: "mock" in ast.unparse(n))


def test_the_words_are_those_of_the_field(package):
    texts = {path.name: path.read_text(encoding="utf-8") for path in sources_of(package)}
    if package == "report":
        texts |= TEMPLATES
    assert not [(name, m[0]) for name, text in texts.items() for m in PRIVATE_WORDS.finditer(text)]
