"""Files with shapes. Their frequencies and shapes are ccx's, or Bessel's closed form by scipy."""

import json
import re
import tomllib
from dataclasses import replace
from functools import cache

import decks
import meshio
import numpy as np
import pytest
import pyuff
from cases import needs_ccx, vary
from meshing import gmsh
from platecheck.compare import compare, converge, export
from platecheck.model import FrequencyFile, InputError, Slot, load_example, parse_case
from platecheck.model.io.quantities import RPM
from platecheck.resultfiles.shapes.formats import read_modes
from scipy.optimize import brentq
from scipy.special import ivp, jvp, kvp, yvp

DISC = parse_case(tomllib.loads(decks.CASE))
LOWEST = [(1, 0), (1, 0), (0, 0), (2, 0), (2, 0), (3, 0), (3, 0), (4, 0), (4, 0)]


@cache
def bessel_mode(n, m=0, a=0.05, b=0.2, nu=0.3):
    """Hz and w(r) of the clamped-free annulus (Leissa 1969, section 2.2)."""

    def rows(k):
        def d(r, order):
            return np.array([f(n, k * r, order) * k**order for f in (jvp, yvp, ivp, kvp)])

        w, w1, w2, w3 = (d(b, order) for order in range(4))
        shear = w3 + w2 / b - (1 + (2 - nu) * n**2) * w1 / b**2 + (3 - nu) * n**2 * w / b**3
        return np.array([d(a, 0), d(a, 1), w2 + nu * (w1 / b - n**2 * w / b**2), shear])

    grid = np.linspace(5, 75, 141)
    signs = np.sign([np.linalg.det(rows(k)) for k in grid])
    i = np.flatnonzero(np.diff(signs))[m]
    k = brentq(lambda k: np.linalg.det(rows(k)), grid[i], grid[i + 1])
    sizes = np.abs(rows(k)).max(axis=0)
    weights = np.linalg.svd(rows(k) / sizes)[2][-1] / sizes
    hertz = k**2 * 2e-3 * np.sqrt(210e9 / (12 * 0.91 * 7850)) / (2 * np.pi)
    return hertz, lambda r: weights @ np.array([f(n, k * r, 0) for f in (jvp, yvp, ivp, kvp)])


def tapped(labels, around=16, radii=(0.19,), noise=0.03):
    """Points in m, and each mode's frequency and deflections, at any orientation and with noise."""
    rng = np.random.default_rng(5)
    z = np.outer(radii, np.exp(2j * np.pi * np.arange(around) / around)).ravel()
    modes = []
    for n, m in labels:
        hertz, profile = bessel_mode(n, m)
        w = profile(np.abs(z)) * np.cos(n * np.angle(z) + 0.3 * n)
        modes.append((hertz, w / np.abs(w).max() + noise * rng.standard_normal(len(z))))
    return np.c_[z.real, z.imag, 0 * z.real], modes


def numbers(*values, form="{:10d}"):
    return "".join(map(form.format, values)) + "\n"


def reals(*values):
    return numbers(*values, form="{:13.5E}")


def universal(points, modes, new=False, scalar=False, damped=False, system=0, more=""):
    """By the layouts of the datasets 15 and 55, or of 2411 and 2414."""

    def dataset(kind, body):
        return f"    -1\n{kind:6d}\n{body}    -1\n"

    def place(point):
        return numbers(*point, form="{:25.16E}").replace("E", "D") if new else reals(*point)

    nodes = (
        numbers(10 * i, 0, system, 8)[: 41 if new else 40] + place(p)
        for i, p in enumerate(points, 1)
    )
    text = more + dataset(2411 if new else 15, "".join(nodes))
    for k, (hertz, w) in enumerate(modes, 1):
        values = w[:, None] if scalar else w if w.ndim == 2 else np.outer(w, [0, 0, 1])
        kinds = numbers(1, 3 if damped else 2, 2, 8, 5 if damped else 2, values.shape[1])
        root = reals(-0.01 * hertz, 2 * np.pi * hertz, 0, 0, 0, 0)
        if new:
            head = numbers(k) + "mode\n" + numbers(1) + "NONE\n" * 5 + kinds
            head += (
                numbers(0, 0, 1, 0, 0, k, 0, 0) + numbers(0, 0) + reals(0, hertz, 0, 1, 0, 0) + root
            )
        else:
            head = (
                "NONE\n" * 5
                + kinds
                + numbers(2, 4, 1, k)
                + (root if damped else reals(hertz, 1, 0, 0))
            )
        values = (values * np.exp(0.8j)).view(float) if damped else values
        rows = (numbers(10 * i) + reals(*row) for i, row in enumerate(values, 1))
        text += dataset(2414 if new else 55, head + "".join(rows))
    return text


def judged(tmp_path, text, case=DISC, name="tap.unv", **options):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return compare(case, reference="fem-ring", against=tmp_path / name, **options)


def labels_of(result):
    return [(row.nodal_diameters, row.nodal_circles) for row in result.rows]


TAPS = [(1, 0), (0, 0), (2, 0), (3, 0), (4, 0), (5, 0), (0, 1)]


@pytest.mark.parametrize(
    "form",
    [{}, {"new": True}, {"scalar": True}, {"damped": True}, {"new": True, "damped": True}],
    ids=str,
)
def test_a_tap_test_is_labelled_by_its_shapes(tmp_path, form):
    points, modes = tapped(TAPS, radii=(0.12, 0.19))
    result = judged(tmp_path, universal(points / 0.0254, modes, **form), tolerance=1e-4)
    assert (result.verdict, labels_of(result), result.shapes.placement.unit) == ("pass", TAPS, "in")
    assert min(row.mac for row in result.rows) > 0.98


def test_a_file_that_pyuff_wrote_is_read(tmp_path):
    points, modes = tapped(TAPS[:4])
    nodes, zeros = np.arange(1, 17), np.zeros(16)
    sets = [
        pyuff.prepare_15(
            node_nums=list(nodes),
            def_cs=[0] * 16,
            disp_cs=[0] * 16,
            color=[1] * 16,
            **dict(zip("xyz", points.T.tolist())),
        )
    ]
    common = {
        "model_type": 1,
        "analysis_type": 2,
        "data_ch": 2,
        "spec_data_type": 8,
        "data_type": 2,
        "n_data_per_node": 3,
        "load_case": 1,
    }
    for k, (hertz, w) in enumerate(modes, 1):
        sets.append(
            pyuff.prepare_55(
                node_nums=nodes, r1=zeros, r2=zeros, r3=w, freq=hertz, mode_n=k, **common
            )
        )
    pyuff.UFF(str(tmp_path / "tap.uff")).write_sets(sets, mode="overwrite")
    assert labels_of(compare(DISC, against=tmp_path / "tap.uff")) == TAPS[:4]


def test_shapes_in_a_local_system_are_turned(tmp_path):
    points, modes = tapped(TAPS[:4])
    axes = "".join(
        numbers(*row, form="{:25.16E}") for row in ([0, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 0])
    )
    frame = f"    -1\n  2420\n{numbers(1)}part\n{numbers(7, 0, 1)}sensor\n{axes}    -1\n"
    local = [(hertz, np.outer(w, [1, 0, 0])) for hertz, w in modes]
    assert labels_of(judged(tmp_path, universal(points, local, system=7, more=frame))) == TAPS[:4]
    with pytest.raises(InputError, match="no bending mode.*local axes"):
        judged(tmp_path, universal(points, local))


def test_swapped_shapes_fail_though_the_frequencies_are_right(tmp_path):
    points, (a, b, c, d) = tapped(TAPS[:4])
    result = judged(tmp_path, universal(points, [a, b, (c[0], d[1]), (d[0], c[1])]))
    assert [row.verdict for row in result.rows] == ["pass", "pass", "fail", "fail"]


def test_too_few_points_are_said_to_alias(tmp_path):
    result = judged(tmp_path, universal(*tapped(TAPS[:6], around=8)))
    assert labels_of(result) == TAPS[:6]
    assert any("alias" in note and "n=3 from n=5" in note for note in result.notes)
    assert not any(
        "alias" in n for n in judged(tmp_path, universal(*tapped(TAPS[:4], around=24))).notes
    )


def test_a_mode_that_only_its_frequency_tells_from_its_alias_cannot_pass(tmp_path):
    result = judged(tmp_path, universal(*tapped([(1, 0), (2, 0), (5, 0)], around=8)))
    assert [row.verdict for row in result.rows] == ["pass", "pass", "undecided"]


def test_noise_does_not_pass(tmp_path):
    result = judged(tmp_path, universal(*tapped(TAPS[:3], 24, (0.1, 0.15, 0.19), noise=0.5)))
    assert result.verdict != "pass"


def test_a_named_mode_that_the_file_lacks_is_undecided_and_others_are_left_aside(tmp_path):
    text = universal(*tapped(TAPS[:4]))
    assert judged(tmp_path, text, diameters=range(5)).verdict == "undecided"
    assert labels_of(judged(tmp_path, text, diameters=[2])) == [(2, 0)]


def test_a_buckled_mode_that_the_file_passes_over_bars_a_pass(tmp_path):
    dished = replace(
        DISC, tensioning=vary(load_example("zhodzishsky"), tensioning__thinning=2e-3).tensioning
    )
    result = judged(tmp_path, universal(*tapped([(5, 0)])), dished, tolerance="95%")
    assert (result.rows[0].verdict, result.verdict) == ("pass", "undecided")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda text: text[: len(text) * 2 // 3], "cut short"),
        (lambda text: text.partition("    -1\n    55")[0], "no mode shapes"),
        (lambda text: "    -1\n    55" + text.partition("    -1\n    55")[2], "no nodes"),
        (lambda text: text.replace("1.90000E-01", "nonsense", 1), "dataset 15"),
        (lambda text: "", "no nodes or modes"),
    ],
)
def test_a_damaged_universal_file_is_refused(tmp_path, change, said):
    with pytest.raises(InputError, match=f"tap.unv.*{said}"):
        judged(tmp_path, change(universal(*tapped(TAPS[:3]))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_universal_file_from_windows_reads_the_same(tmp_path, encoding):
    text = universal(*tapped(TAPS[:3])).replace("\n", "  \r\n")
    assert labels_of(judged(tmp_path, text.encode(encoding))) == TAPS[:3]


def test_points_of_another_size_or_on_a_line_are_refused(tmp_path):
    points, modes = tapped(TAPS[:3])
    with pytest.raises(InputError, match="in none of m, cm, mm"):
        judged(tmp_path, universal(2 * points, modes))
    with pytest.raises(InputError, match="one line"):
        judged(tmp_path, universal(points * [1, 0, 0], modes))


def write_vtu(path, names, around=48, scale=1e3, share=1.0):
    points, modes = tapped(TAPS, around, np.linspace(0.05, 0.2, 9), noise=0)
    kept = np.angle(points[:, 0] + 1j * points[:, 1]) % (2 * np.pi) <= share * 2 * np.pi
    data = {
        names.format(k=k, f=hertz): decks.ASKEW.apply(np.outer(w[kept], [0, 0, 1]))
        for k, (hertz, w) in enumerate(modes, 1)
    }
    cells = [("vertex", np.arange(kept.sum())[:, None])]
    meshio.write(path, meshio.Mesh(decks.ASKEW.apply(scale * points[kept]) + 7, cells, data))
    return path


@pytest.mark.parametrize(
    "names", ["mode_{k}_{f:.4f}Hz", "U{k} freq={f:.4f}", "Mode {k} ({f:.5e} Hz)"]
)
def test_a_vtu_has_its_frequencies_in_its_names(tmp_path, names):
    result = compare(DISC, against=write_vtu(tmp_path / "a.vtu", names), tolerance=1e-3)
    assert (result.verdict, labels_of(result)) == ("pass", TAPS)
    assert result.shapes.placement.axis == pytest.approx(decks.ASKEW.apply([0, 0, 1]))
    assert result.shapes.placement.centre == pytest.approx((7, 7, 7))


def test_a_vtu_without_frequencies_a_sector_and_a_disc_of_another_size_do_not_pass(tmp_path):
    with pytest.raises(InputError, match="mode_1: This array has no frequency"):
        compare(DISC, against=write_vtu(tmp_path / "a.vtu", "mode_{k}"))
    with pytest.raises(InputError, match="sector|all of it"):
        compare(DISC, against=write_vtu(tmp_path / "a.vtu", "{f:.3f} Hz", share=0.5))
    larger = compare(DISC, against=write_vtu(tmp_path / "a.vtu", "{f:.3f} Hz", scale=1050))
    assert larger.verdict == "undecided" and "420 mm across" in " ".join(larger.notes)


def test_an_export_is_read_back(tmp_path):
    export(DISC, tmp_path, count=5)
    result = compare(DISC, reference="exact", against=tmp_path / "fields.vtu", tolerance=1e-3)
    assert (result.verdict, labels_of(result)) == ("pass", LOWEST[:5])


@needs_ccx
@pytest.mark.parametrize(
    "model",
    [
        {},
        {"output": "*NODE FILE, OUTPUT=2D"},
        {"solid": True, "turn": decks.ASKEW, "output": "*NODE OUTPUT"},
    ],
    ids=["shell", "mid-surface", "binary bricks"],
)
def test_a_model_in_mm_about_another_axis(tmp_path, model):
    result = compare(DISC, against=decks.solved(tmp_path, **model), tolerance="1%")
    assert (result.verdict, labels_of(result)) == ("pass", LOWEST)
    found = result.shapes.placement
    assert found.axis == pytest.approx(model.get("turn", decks.ABOUT_X).apply([0, 0, 1]), abs=1e-4)
    assert (found.unit, found.centre) == ("mm", pytest.approx((30, -500, 120), abs=0.01))
    assert (
        np.sort(result.shapes.mac, axis=1)[:, -2].max()
        < 0.01
        < 0.999
        < min(r.mac for r in result.rows)
    )


@needs_ccx
def test_rigid_and_in_plane_modes_are_set_aside_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(decks, "THICKNESS", 40.0)
    file = decks.solved(tmp_path, solid=True, clamped=False, modes=14)
    case = vary(DISC, disc__inner_edge="free", disc__thickness=0.04, disc__theory="mindlin")
    result = compare(case, against=file, tolerance="2%")
    kinds = [mode.kind for mode in result.shapes.set_aside]
    assert (result.verdict, kinds[:6], set(kinds[6:])) == ("pass", ["rigid"] * 6, {"in-plane"})
    assert result.judged == 14 - len(kinds) and labels_of(result)[:3] == [(2, 0), (2, 0), (0, 1)]


@needs_ccx
@pytest.mark.skipif(gmsh is None, reason="Gmsh or one of its libraries is missing")
def test_a_slotted_blade_is_found_turned_and_its_split_pair_told_apart(tmp_path):
    file = decks.solved(
        tmp_path, cells=(10, 64), missing=lambda i, j: i >= 8 and j % 16 == 5, modes=7
    )
    blade = replace(DISC, slot=(Slot(4, 0.05, 0.017),))
    result = compare(blade, against=file, tolerance="1.5%", rtol=1e-3)
    assert (result.verdict, labels_of(result)) == ("pass", LOWEST[:7])
    assert result.rows[4].reference_hz > 1.05 * result.rows[3].reference_hz
    assert min(row.mac for row in result.rows) > 0.995 and "turned by" in " ".join(result.notes)


@needs_ccx
def test_the_command_explains_a_missing_prestress_and_draws_the_shapes(cli, tmp_path):
    decks.solved(tmp_path, modes=5)
    (tmp_path / "spin.toml").write_text('rotation.speed = "3000 rpm"' + decks.CASE)
    run = cli("compare", "spin.toml", "--against", "job.frd", "--out", "out")
    saved = json.loads((tmp_path / "out" / "results.json").read_text())
    assert (run.status, [e["mistake"] for e in saved["explanations"]]) == (
        1,
        [
            "prestress",
            "state",
            "speed unit",
            "speed unit",
        ],  # Each leaves the disc with almost no stress.
    )
    assert "explained if the prestress was left out" in run.out
    assert {"mac", "paired-shapes", "case"} <= {
        png.stem for png in (tmp_path / "out").glob("*.png")
    }
    assert (tmp_path / "out" / "input-job.frd").read_bytes() == (tmp_path / "job.frd").read_bytes()


@needs_ccx
def test_an_frd_with_a_preload_is_read_and_a_damaged_one_refused(tmp_path):
    data = decks.solved(tmp_path, solid=True, rpm=3000, modes=3).read_bytes()
    spinning = vary(DISC, rotation__speed=3000 * RPM)
    wide = re.sub(
        rb"(?m)^ -1.*E[-+].*", lambda m: m[0].replace(b"E+", b"E+0").replace(b"E-", b"E-0"), data
    )
    for text in (data, data.replace(b"\n", b"\r\n"), wide):
        assert judged(tmp_path, text, spinning, "a.frd", tolerance="1%").judged == 3
    for share in (0.01, 0.3, 0.6, 0.999):
        with pytest.raises(InputError, match="a.frd: The file is cut short"):
            judged(tmp_path, data[: int(share * len(data))], name="a.frd")


@needs_ccx
def test_three_meshes_of_ccx_close_in_on_the_reference(tmp_path):
    files = [decks.solved(tmp_path, f"m{k}", cells=(2 * k, 12 * k), modes=3) for k in (1, 2, 4)]
    study = converge(DISC, against=files, cells=[24, 96, 384])
    assert [(s.mode.label, s.behaviour) for s in study.series] == [
        (x, "monotone") for x in LOWEST[:3]
    ]
    exact = [bessel_mode(*label)[0] for label in LOWEST[:3]]
    assert [s.extrapolated for s in study.series] == pytest.approx(exact, rel=5e-3)


@pytest.mark.slow
def test_an_rst_is_read_apart_and_a_damaged_one_refused(tmp_path):
    from importlib.util import find_spec
    from pathlib import Path

    pytest.importorskip("ansys.mapdl")
    sample = Path(find_spec("ansys.mapdl.reader").origin).parent / "examples" / "file.rst"
    found = read_modes(FrequencyFile(sample))
    # The reader's documentation gives these for its sample, a square beam of 1 x 1 x 5.
    assert found.hertz[[0, 2]] == pytest.approx([7366.495, 11504.895])
    assert (found.shapes.shape, np.ptp(found.points, axis=0).tolist()) == ((6, 321, 3), [1, 1, 5])
    with pytest.raises(InputError, match="bad.rst: The file could not be read"):
        judged(tmp_path, sample.read_bytes()[:90_000], name="bad.rst")
