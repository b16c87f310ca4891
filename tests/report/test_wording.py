"""Messages are data, and each has one template that fits the values that it is given."""

import inspect
import json
import pickle
from pathlib import Path

import pytest
from platecheck import compare
from platecheck.model import FrequencyFile, InputError, load_example, parse_case, with_values
from platecheck.model.messages import Message, Sentence
from platecheck.report import as_json, as_text, wording
from platecheck.report.display import Units
from platecheck.report.wording import sentence
from sources import TEMPLATES, fields_of, message_calls, sources_of


def with_template(monkeypatch, template, units=None, **values):
    monkeypatch.setattr(wording, "template_of", lambda code: template)
    return sentence(Message.note("any.code", **values), units or Units())


@pytest.mark.parametrize(
    ("template", "value", "metric", "inch"),
    [
        ("{x:length}", 0.0508, "50.8 mm", "2 in"),
        ("{x:stress:.3g}", 1.234e9, "1230 MPa", "179 ksi"),
        ("{x:temperature}", 373.15, "100 degC", "212 degF"),
        ("{x:rpm}", 123456.0, "123460 rpm", "123460 rpm"),
        ("{x:and:length}", [0.0254, 0.0508], "25.4 mm and 50.8 mm", "1 in and 2 in"),
        ("{x:quoted}", "saw 500 mm.csv", '"saw 500 mm.csv"', '"saw 500 mm.csv"'),
        ("{x}", "{x} `rtol`  5 MPa", "{x} `rtol`  5 MPa", "{x} `rtol`  5 MPa"),
        ("{x} {x:mode|modes}", 1, "1 mode", "1 mode"),
        ("a{x:optional}", None, "a", "a"),
    ],
)
def test_quantities_follow_the_units_and_text_does_not(monkeypatch, template, value, metric, inch):
    """An inch is 25.4 mm, a ksi is 6.894757 MPa, and water boils at 212 degF."""
    assert with_template(monkeypatch, template, x=value) == metric
    assert with_template(monkeypatch, template, Units("inch"), x=value) == inch


def test_an_argument_is_a_flag_on_the_command_line(monkeypatch):
    template = "{@required_stiffness} {@decimal=comma}"
    assert with_template(monkeypatch, template) == '`required_stiffness` `decimal="comma"`'
    assert with_template(monkeypatch, template, Units(flags=True)) == "--stiffness --decimal comma"


def test_a_message_survives_json_and_pickle():
    hint = Message.note("general.use_one_of", words=["a", "b"])
    message = Message.error("general.unknown_word", word=Path("c"), hint=hint)
    assert Message.from_data(json.loads(json.dumps(message.as_data()))) == message
    assert pickle.loads(pickle.dumps(Sentence(message))).message == message
    error = pickle.loads(pickle.dumps(InputError("key", message, "file").shown_in_inches(True)))
    assert (error.message, error.in_inches) == (message, True)
    assert str(error) == 'file: key: "c" is not a known value. Use one of: a, b.'


def test_an_error_that_a_users_program_raises_keeps_its_text():
    error = InputError("key", "is 5 mm {too} `large`").shown_in_inches(True)
    assert error.problem == "is 5 mm {too} `large`"


def test_an_inch_report_keeps_the_name_of_a_file(tmp_path):
    file = tmp_path / "saw 500 mm.csv"
    file.write_text("nodal_diameters,frequency_hz\n2,62.3\n")
    result = compare.compare(load_example("zhodzishsky"), reference="fem-ring", against=file)
    text = as_text(result, units="inch")
    assert "saw 500 mm.csv" in text and "19.685 in.csv" not in text


def test_the_json_lists_each_note_and_warning_as_data():
    case = with_values(load_example("saw"), {"material.yield_strength": 2e6})
    result = compare.modes(case, diameters=2)
    data = as_json(result)
    (found,) = (item for item in data["messages"] if item["code"] == "strength.exceeded")
    assert found["severity"] == "warning" and found["values"]["strength_pa"] == 2e6
    assert found["text"] in data["warnings"] and f"Warning: {found['text']}" in data["notes"]
    assert f"Warning: {found['text']}" in result.notes
    assert "2 MPa" in found["text"] and "0.2901 ksi" in as_text(result, units="inch")


def test_an_error_in_an_inch_case_gives_inches():
    disc = {"outer_diameter": "20 in", "inner_diameter": "5 in", "thickness": "0.1 in"}
    disc["bore_diameter"] = "0.1 in"
    with pytest.raises(InputError, match="at least 0.2 in"):
        compare.modes(parse_case({"material": {"preset": "steel"}, "disc": disc}), hung_free=True)


def without_text(value):
    """A JSON document with every text replaced, except for the words that stand for data."""
    if isinstance(value, dict):
        words = ("code", "reason_code", "verdict", "status", "fate", "mistake")
        return {key: v if key in words else without_text(v) for key, v in value.items()}
    if isinstance(value, list):
        return list(map(without_text, value))
    return None if isinstance(value, str) else value


@pytest.mark.parametrize(
    "run",
    [
        lambda saw: compare.limits(saw, "galerkin-1", strict=True),
        lambda saw: compare.fit_tension(saw, {2: 62.3, 3: 117.0, 4: 191.7}),
        lambda saw: compare.compare(saw, reference="fem-ring", against=[37.2, 40.0, 49.8, 165.0]),
        lambda saw: compare.sweep(
            saw, ["galerkin-1"], over={"material.yield_strength": [2e6, -1.0]}, diameters=2
        ),
    ],
    ids=["limits", "fit", "compare", "sweep"],
)
def test_no_result_depends_on_the_wording(monkeypatch, run):
    worded = as_json(run(load_example("zhodzishsky")))
    monkeypatch.setattr(wording, "template_of", lambda code: "Warning: ambiguous 5 mm.")
    assert without_text(as_json(run(load_example("zhodzishsky")))) == without_text(worded)


CALLS = [call for path in sources_of() for call in message_calls(path)]
ARGUMENTS = {
    name
    for function in (*(getattr(compare, name) for name in compare.__all__), FrequencyFile)
    for name in inspect.signature(function).parameters
} | {"units", "junit"}


def test_each_message_has_a_template_and_gives_it_every_value():
    assert CALLS
    for call in CALLS:
        assert call.code in TEMPLATES, call
        needed = {name for name, _ in fields_of(TEMPLATES[call.code]) if not name.startswith("@")}
        assert needed <= call.values, call


def test_each_template_is_used():
    assert not TEMPLATES.keys() - {call.code for call in CALLS} - {"general.user_text"}


@pytest.mark.parametrize("topic", sorted({code.split(".")[0] for code in TEMPLATES}))
def test_a_template_leaves_units_and_flags_to_the_one_place_that_knows_them(topic):
    for code, template in TEMPLATES.items():
        if not code.startswith(f"{topic}."):
            continue
        assert " --" not in template and "`" not in template, code
        assert not any(f"}} {unit}" in template for unit in ("mm", "MPa", "rpm", "N/mm")), code
        for name, spec in fields_of(template):
            assert not name.startswith("@") or name[1:].partition("=")[0] in ARGUMENTS, code
            for kind in set(spec.split(":")) & wording.QUANTITIES.keys():
                assert name.endswith(wording.QUANTITIES[kind][0]), (code, name)


def test_an_error_or_a_warning_is_made_of_whole_sentences():
    for call in CALLS:
        template = TEMPLATES[call.code]
        if call.severity != "note":
            assert not template[0].islower() or template.startswith(LOWER_CASE_NAMES), call
            assert template.rstrip('"').endswith((".", "?", "}")), call


LOWER_CASE_NAMES = ("platecheck", "fem", "galerkin", "ccx", "meshio", "ezdxf")
