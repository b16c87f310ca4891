"""Our parsers on mutated input: a finite value or our own error, and nothing else.

PLATECHECK_FUZZ multiplies the number of trials.
"""

import math
import os
import random
import tomllib
from contextlib import suppress

import numpy as np
import pytest
from cases import ROOT
from platecheck.model import AccuracyError, InputError, example_names, parse_case, parse_quantity
from platecheck.model.io.quantities import KINDS
from platecheck.model.io.tables.temperatures import read_temperatures
from platecheck.resultfiles.lists.frequencies import frequencies_from
from platecheck.resultfiles.shapes.calculix_dat import read_results

TRIALS = 1000 * int(os.environ.get("PLATECHECK_FUZZ", 1))
PIECES = [*"0123456789.,;-+eE/^*() \t\n\"'°²½٣мK\0", "e999", "nan", "inf", "mm", "^9", "  "]
DAT = """
     E I G E N V A L U E   O U T P U T

 MODE NO    EIGENVALUE                       FREQUENCY
      1   0.2020000E+05   0.1421267E+03   0.2262017E+02   0.0000000E+00

     P A R T I C I P A T I O N   F A C T O R S

 displacements (vx,vy,vz) for set NALL and time  0.1000000E+01

         1  1.000000E-17 -2.500000-101  3.000000E-01
         2  0.000000E+00  0.000000E+00 -4.000000E-01
"""


def mutants(seed, *texts):
    rng = random.Random(seed)
    for _ in range(TRIALS):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 4)):
            at = rng.randint(0, len(text))
            text = (
                text[:at] + rng.choice(PIECES) * rng.randint(0, 2) + text[at + rng.randint(0, 3) :]
            )
        yield text


@pytest.mark.parametrize("kind", KINDS)
def test_quantities(kind):
    own = f"1 200,5 {KINDS[kind][0]}"
    read = []
    for text in mutants(kind, own, own, "3/32 in", "44.7 W/(m*K)", "12 BWG"):
        with suppress(InputError):
            read.append(parse_quantity(text, kind))
    assert read
    assert all(map(math.isfinite, read))


def test_any_written_number_reads_back():
    rng = random.Random(0)
    for _ in range(TRIALS):
        value = rng.uniform(-1, 1) * 10 ** rng.randint(-8, 8)
        for text in (f"{value!r} m", f"{value:.12e}m".replace(".", ","), f"{1e3 * value:,.14f} MM"):
            assert parse_quantity(text, "length") == pytest.approx(value, rel=1e-12, abs=1e-16)


def test_tables(tmp_path):
    read, path = [], tmp_path / "table.csv"
    samples = "Title\nn;f (Hz)\n2;49,8\n3;97,5\n", "r (mm),T (degC)\n80,20\n500,90\n", "40.5\n50\n"
    for i, text in enumerate(mutants(1, *samples)):
        path.write_bytes(text.encode(("utf-8", "utf-16", "cp1251")[i % 3], "replace"))
        with suppress(InputError):
            read += [m.frequency_hz for m in frequencies_from(path).measurements]
        with suppress(InputError):
            read += sum(read_temperatures(path), ())
    assert read
    assert all(map(math.isfinite, read))


def test_calculix_results():
    values, shapes = read_results(DAT, 2)
    assert (values.tolist(), shapes[0, 0].tolist()) == ([20200], [1e-17, -2.5e-101, 0.3])
    for text in mutants(2, DAT):
        with suppress(AccuracyError):
            values, shapes = read_results(text, 2)
            assert shapes.shape == (len(values), 2, 3)
            assert np.isfinite(shapes).all()
    for length in range(len(DAT) - 1):
        with pytest.raises(AccuracyError):
            read_results(DAT[:length], 2)


def test_case_tables_with_values_of_the_wrong_type():
    rng, refused = random.Random(3), 0
    odd = [
        0,
        -1,
        1e300,
        math.nan,
        True,
        "",
        "x",
        "1 mm",
        "rigid",
        [],
        [[]],
        [1, 2],
        {},
        [{}],
        10**400,
    ]
    texts = [(ROOT / "examples" / f"{name}.toml").read_text() for name in example_names()]
    for _ in range(TRIALS):
        data = holder = tomllib.loads(rng.choice(texts))
        while True:
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or rng.random() < 0.2:
                break
            holder = holder[key]
        holder[key] = rng.choice(odd)
        try:
            parse_case(data)
        except InputError:
            refused += 1
    assert refused > TRIALS / 2
