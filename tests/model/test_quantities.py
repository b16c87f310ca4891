# ruff: noqa: E501
"""Expected values are the units' definitions: 1 in = 25.4 mm, 1 kgf = 9.80665 N and so on."""

import math

import pytest
from platecheck.model import InputError, parse_quantity

SPELLINGS = [
    ("length", 2.54e-3, ["2,54 mm", "2.54мм", "0.1 in", "100 mil", "2.54 MM", "2.54\u00a0mm", '0.1"', "0,254 cm"]),
    ("length", 3 / 32 * 0.0254, ["3/32 in", "3/32in"]),
    ("length", 1.5 * 0.0254, ["1 1/2 in", "1-1/2 inch", "1½ in"]),
    ("length", 0.109 * 0.0254, ["12 BWG", "12 ga", "12 gauge", "BWG 12"]),
    ("length", 1.2005, ["1,200.5 mm", "1.200,5 mm", "1 200,5 mm", "1'200.5 mm"]),
    ("speed", 40 * math.pi, ["1 200 RPM", "1\u202f200 rpm", "1200 об/мин", "1200 1/min", "20 Hz", "1200 min⁻¹", "1200/min", "20 rev/s", "1200 r/min"]),
    ("temperature", 363.15, ["194 °F", "90 degC", "90°C", "90 °С", "363.15 K", "90 deg C", "90 ℃"]),
    ("stress", 30e6 * 6894.757293168, ["30e6 psi", "30,000,000 psi", "30000 ksi"]),
    ("stress", 196.133e9, ["2e6 kgf/cm^2", "2·10⁶ кгс/см²"]),
    ("stress", 210e9, ["2,1e5 МПа", "210 gpa", "2.1E5 N/mm2", "2.1 x 10^5 MPa"]),
    ("density", 7850, ["7.85 g/cm³", "7850 кг/м3", "7850 kg m^-3", "7.85 t/m**3"]),
    ("expansion", 11.5e-6, ["11.5e-6 1/K", "11.5e-6/°C", "11.5 ppm/K", "11.5 um/(m*K)"]),
    ("conductivity", 44.7, ["44.7 W/(m*K)", "44.7 W/m K", "44.7 W/mK", "44,7 Вт/(м·К)"]),
    ("angular stiffness", 1e4, ["1e4 N*m/rad", "10 kN m/rad", "1e4 Nm/rad"]),
]  # fmt: skip


@pytest.mark.parametrize(
    ("kind", "value", "text"), [(k, v, text) for k, v, texts in SPELLINGS for text in texts]
)
def test_quantities_as_typed(kind, value, text):
    assert parse_quantity(text, kind) == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "kind", "said"),
    [
        ("1,200 rpm", "speed", "ambiguous"),
        ("20 1/s", "speed", "ambiguous"),
        ("210 mPa", "stress", "milli or mega"),
        (3, "length", "no unit"),
        ("3 kg", "length", "not a unit of length"),
        ("2e6 kg/cm^2", "stress", "kgf"),
        ("3 mmm", "length", 'Did you mean "mm"'),
        ("nan mm", "length", "finite"),
        ("1e999 mm", "length", "out of range"),
        ("1/0 in", "length", "zero"),
        ("12.5 BWG", "length", "gauges"),
        ("2.5.4 mm", "length", "not a number"),
        (True, "number", "expected"),
    ],
)
def test_doubtful_quantities_are_refused(text, kind, said):
    with pytest.raises(InputError, match=said):
        parse_quantity(text, kind)
