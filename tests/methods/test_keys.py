"""A key or a choice that a method has not declared is refused, anywhere in the schema."""

import copy
from dataclasses import MISSING, dataclass, fields, replace

import pytest
from cases import BARE
from platecheck.compare import compare, modes
from platecheck.galerkin import TrialFunctions
from platecheck.methods.registry import METHODS, supplied_method
from platecheck.model import (
    BushingCase,
    Disc,
    DiscCase,
    NotApplicableError,
    ShaftCase,
    load_example,
    with_values,
)
from platecheck.model.features import Feature
from platecheck.model.messages import Message
from platecheck.model.schema import choice, entry, specs

CASES = {DiscCase: BARE, ShaftCase: load_example("friswell"), BushingCase: load_example("bushing")}
EVERY_METHOD = (*METHODS, supplied_method(TrialFunctions("mine", lambda case, n: [])))


def schema(table, prefix=""):
    for key, (spec, _) in specs(table).items():
        yield prefix + key, spec
        if spec.table:
            yield from schema(spec.table, f"{prefix}{key}.")


KEYS = {
    f"{kind.kind.name}:{path}": (CASES[kind], path, spec)
    for kind in CASES
    for path, spec in schema(kind)
}


def methods_of(case):
    return [method for method in EVERY_METHOD if method.kind is case.kind]


def blank(table):
    """A table that is made without its checks, with its defaults and None for the other keys."""
    made = object.__new__(table)
    for field in fields(table):
        object.__setattr__(made, field.name, None if field.default is MISSING else field.default)
    return made


def with_key(owner, path, value):
    """A copy with one key set, without the checks. Any table on the way is added if necessary."""
    key, _, rest = path.partition(".")
    if rest:
        spec = specs(owner)[key][0]
        part = blank(spec.table) if spec.many else getattr(owner, key) or blank(spec.table)
        value = with_key(part, rest, value)
        value = (value,) if spec.many else value
    object.__setattr__(owner := copy.copy(owner), key, value)
    return owner


def refused(method, case):
    """What the method says that it does not take."""
    reason = method.objection(case, next(iter(method.tasks)))
    assert reason.code == "methods.does_not_take"
    return reason.values["lacking"]


@pytest.mark.parametrize("case", CASES.values(), ids=lambda case: case.kind.name)
def test_the_methods_declare_every_key_and_choice_of_the_schema_and_no_other(case):
    declared = {
        (path, value)
        for method in methods_of(case)
        for path, values in method.keys.items()
        for value in (None, *values)
    }
    assert declared == {
        (path, value) for path, spec in schema(type(case)) for value in (None, *spec.choices)
    }


@pytest.mark.parametrize("name", KEYS)
def test_any_key_is_refused_by_a_method_that_does_not_declare_it(name):
    case, path, _ = KEYS[name]
    for method in methods_of(case):
        unaware = replace(method, keys={p: v for p, v in method.keys.items() if p != path})
        assert refused(unaware, with_key(case, path, 7)) == (Message.note("methods.key", key=path),)


@pytest.mark.parametrize("name", [name for name, (*_, spec) in KEYS.items() if spec.choices])
def test_a_new_value_of_any_choice_is_refused(name):
    case, path, _ = KEYS[name]
    for method in methods_of(case):
        (lacking,) = refused(method, with_key(case, path, "novel"))
        assert str(lacking) == f'{path} = "novel"'


@pytest.mark.parametrize("case", CASES.values(), ids=lambda case: case.kind.name)
def test_a_new_key_of_a_case_is_refused_unless_it_has_its_default(case):
    @dataclass(frozen=True)
    class Later(type(case)):
        gravity: float = entry("number", 0.0)

    later = Later(**{field.name: getattr(case, field.name) for field in fields(case)})
    for method in methods_of(case):
        assert method.objection(later, next(iter(method.tasks))) is None
        assert list(map(str, refused(method, replace(later, gravity=9.8)))) == ["the key gravity"]


@dataclass(frozen=True)
class LaterDisc(Disc):
    damping: float | None = entry("number", None)
    hub: str | None = choice(None, "fixed", "free", "sliding")


@pytest.mark.parametrize("method", [None, *(m.name for m in METHODS if m.kind is BARE.kind)])
@pytest.mark.parametrize(("key", "value"), [("damping", 0.01), ("hub", "sliding")])
def test_an_analysis_refuses_what_a_later_table_adds(method, key, value):
    case = replace(BARE, disc=LaterDisc(**vars(BARE.disc) | {key: value}))
    said = f"disc.{key}.*No built-in method"
    with pytest.raises(NotApplicableError, match=said):
        modes(case, method)
    with pytest.raises(NotApplicableError, match=said):
        compare(case, reference=method)


def test_features_are_members_of_the_enum_and_each_has_its_words():
    case = with_values(load_example("slotted"), {"disc.outer_edge": "guided", "disc.hub": "free"})
    assert all(isinstance(feature, Feature) for feature in case.features)
    assert case.features == (
        *("a clamped inner edge", "a guided outer edge", "the theory kirchhoff"),
        *("isotropic material", "a free hub", "prestress", "cut-outs"),
    )
    assert len({str(feature.phrase) for feature in Feature}) == len(Feature)
