"""Every valid form of a universal file gives the numbers that the test wrote into it."""

import math

import numpy as np
import pytest
from platecheck.model import FrequencyFile, InputError
from platecheck.resultfiles.shapes.formats import read_modes

POINTS = np.array([[0.1, -0.2, 0.0], [-0.3, 0.1, 0.0], [0.2, 0.25, 0.0]])
VALUES = np.sin(np.arange(1, 19) * 2.0).reshape(3, 6) * (1 - 0.5j)


def integers(*values):
    return "".join(f"{value:10d}" for value in values)


def dataset(number, lines, pad=0):
    return "".join(f"{line:{pad or 1}}\n" for line in ("    -1", f"{number:6d}", *lines, "    -1"))


def reals(values, form):
    fields = [form(value) for value in values]
    return ["".join(fields[i : i + 6]) for i in range(0, len(fields), 6)]


def nodes(form="{:13.5E}".format, pad=0):
    rows = (integers(i, 0, 0, 8) + reals(p, form)[0] for i, p in enumerate(POINTS, 1))
    return dataset(15, rows, pad)


def mode(kind, values, hertz=70, number=1, case=1, analysis=2, form="{:13.5E}".format, pad=0):
    is_complex, root = np.iscomplexobj(values), [0, 2 * math.pi * hertz, 1, 0, 1, 0]
    analysis = 3 if is_complex else analysis
    lines = ["NONE"] * 5 + [integers(1, analysis, 2, 8, 5 if is_complex else 2, values.shape[1])]
    if kind == 2414:
        lines = [integers(1), "mode", integers(1), *lines, integers(0, 0, case, 0, 0, number, 0, 0)]
        lines += [integers(0, 0), *reals([0, hertz, 0, 1, 0, 0, *root], form)]
    else:
        about = root if is_complex else [hertz, 1, 0, 0]
        lines += [integers(2, len(about), case, number), *reals(about, form)]
    for i, row in enumerate(values, 1):
        lines += [integers(i), *reals(row.copy().view(float), form)]
    return dataset(kind, lines, pad)


def read(tmp_path, text, **options):
    (path := tmp_path / "a.unv").write_text(text)
    return read_modes(FrequencyFile(path, **options))


FORMS = {
    "usual": "{:13.5E}".format,
    "negative fields touch": "{:13.6E}".format,
    "all fields touch": lambda value: f"{value:13.{6 if value < 0 else 7}E}",
    "three digits of exponent": lambda value: "{}E{}0{}".format(
        *(lambda text: (text[:-4], text[-3], text[-2:]))(f"{value:12.5E}")
    ),
    "free": " {:.9g}e0".format,
}


@pytest.mark.parametrize("kind", [55, 2414])
@pytest.mark.parametrize("name", FORMS)
def test_each_layout_of_the_numbers_is_read(tmp_path, kind, name):
    for values in (part[:, :width] for part in (VALUES, VALUES.real) for width in (1, 3, 6)):
        for pad in (0, 80):
            style = {"form": FORMS[name], "pad": pad}
            found = read(tmp_path, nodes(**style) + mode(kind, values, number=4, **style))
            assert found.points == pytest.approx(POINTS)
            assert found.shapes[0] == pytest.approx(values[:, :3], rel=1e-5)
            assert (found.hertz, found.numbers) == (pytest.approx([70], rel=1e-5), (4,))
            assert not found.origin.is_solver


@pytest.mark.parametrize("kind", [55, 2414])
@pytest.mark.parametrize(
    ("cases", "numbers", "used", "read_numbers"),
    [
        ((1, 1, 2, 2), (1, 2, 1, 2), [72, 73], (1, 2)),
        ((1, 2, 3, 4), (1, 2, 3, 4), [70, 71, 72, 73], (1, 2, 3, 4)),
        ((1, 2, 3, 4), (1, 1, 1, 1), [70, 71, 72, 73], ()),
        ((1, 1, 1, 1), (1, 1, 2, 2), [70, 71, 72, 73], ()),
        ((0, 0, 0, 0), (0, 0, 0, 0), [70, 71, 72, 73], ()),
    ],
)
def test_only_load_cases_that_repeat_the_modes_are_alternatives(
    tmp_path, kind, cases, numbers, used, read_numbers
):
    modes = (mode(kind, VALUES.real, 70 + i, *pair) for i, pair in enumerate(zip(numbers, cases)))
    found = read(tmp_path, nodes() + "".join(modes))
    assert (found.hertz.tolist(), found.numbers) == (used, read_numbers)
    others = [hertz for part in found.origin.other_parts for hertz in part.hertz]
    assert others + used == [70, 71, 72, 73]


def test_buckling_shapes_are_refused_or_named(tmp_path):
    text = nodes() + mode(55, VALUES.real, analysis=6)
    with pytest.raises(InputError, match="buckling analysis"):
        read(tmp_path, text)
    assert "1 dataset of type 55" in str(read(tmp_path, text + mode(55, VALUES.real)).notes[0])


@pytest.mark.parametrize("lost", range(-7, -2))
def test_a_mode_that_has_lost_a_line_is_refused(tmp_path, lost):
    lines = mode(55, VALUES).split("\n")
    del lines[lost]
    with pytest.raises(InputError, match="dataset 55: This dataset is damaged"):
        read(tmp_path, nodes() + "\n".join(lines))


def test_a_binary_function_is_passed_over_and_named(tmp_path):
    function = "    -1\n    58b     1     2          11           4\nNONE\n\x01\n-1\n\x02    -1\n"
    found = read(tmp_path, nodes() + function + mode(55, VALUES.real) + function)
    assert (found.hertz.tolist(), "2 datasets of type 58b" in str(found.notes[0])) == ([70], True)
