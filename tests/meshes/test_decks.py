"""Mesh files by their formats' rules. The annulus's lowest frequency is 97.933 Hz, by the Bessel
solution; with a rim of 16 straight sides it is 101.72 Hz, by NGSolve."""
# ruff: noqa: E501

from dataclasses import replace

import meshio
import numpy as np
import pytest
from cases import INPUTS
from meshing import assert_meets_the_ring, needs_gmsh, write_annulus
from platecheck.compare import modes
from platecheck.meshes.readers.formats import content_digest
from platecheck.model import InputError, MeshFile, load_case
from scipy.spatial.transform import Rotation

DISC = load_case(INPUTS / "lists" / "disc.toml")
RADII, AROUND = (60, 100, 150, 200), 16
POLAR = [(r, 360 * j / AROUND) for r in RADII for j in range(AROUND)]
POINTS = np.array([(r * np.cos(np.radians(t)), r * np.sin(np.radians(t)), 0) for r, t in POLAR])
QUADS = np.array(
    [
        [
            AROUND * i + j,
            AROUND * (i + 1) + j,
            AROUND * (i + 1) + (j + 1) % AROUND,
            AROUND * i + (j + 1) % AROUND,
        ]
        for i in range(3)
        for j in range(AROUND)
    ]
)


def nodes(points=POINTS, pattern="{:.9g}"):
    return "".join(f"{i}, {', '.join(map(pattern.format, p))}\n" for i, p in enumerate(points, 1))


def elements(quads=QUADS):
    return "".join(f"{i}, {', '.join(map(str, q + 1))}\n" for i, q in enumerate(quads, 1))


def flat(points=POINTS, quads=QUADS):
    return f"*Node\n{nodes(points)}*Element, type=S4R, elset=All\n{elements(quads)}"


def part(name, body):
    return f"*Part, name={name}\n{body}*End Part\n"


def assembly(*instances, more=""):
    listed = (
        f"*Instance, name={name}, part={of}\n{placing}*End Instance\n"
        for name, of, placing in instances
    )
    return f"*Assembly, name=A\n{''.join(listed)}{more}*End Assembly\n"


def solve(path, text=None, clamp=None):
    if text:
        path.write_text(text)
    return modes(replace(DISC, mesh=MeshFile(path, "mm", clamp)), count=1, rtol=1e-3)


def assert_right(result):
    assert result.modes[0].frequency_hz == pytest.approx(
        97.933, abs=result.modes[0].frequency_error_hz + 5e-4
    )


@pytest.mark.parametrize(
    ("name", "hertz", "note"),
    [
        ("node-clash", 97.933, "moved the outline by up to 3.8 mm"),
        ("nested-set", 97.933, "moved the outline by up to 3.8 mm"),
        ("mass", 97.933, "MASS elements"),
        ("xz", 97.933, "normal to its plane"),
        ("refined-polygon", 97.933, "subdivided polygon"),
        ("two-parts", 101.72, "joined"),
    ],
)
def test_stored_decks(name, hertz, note):
    result = modes(load_case(INPUTS / "meshes" / f"{name}.toml"), count=1)
    assert result.modes[0].frequency_hz == pytest.approx(hertz, rel=1e-4)
    assert note in " ".join(result.notes)
    # A rim of 16 sides lies 200 mm * (1 - cos(pi / 16)) = 3.8 mm inside its circle.
    assert len(result.notes) == 1 or "3.8 mm" not in note


QUARTER = QUADS[np.arange(48) % 16 < 4]
DECKS = {
    "an instance that is shifted, then turned": (
        part("B", flat(POINTS + [500, 0, 0])) + assembly(("B-1", "B", "-500., 0., 0.\n0,0,0, 1,1,0, 37.\n")),
        None,
    ),
    "an instance away from the origin": (part("B", flat()) + assembly(("B-1", "B", "70., -30., 5.\n")), None),
    "a part that is not instanced": (
        part("Old", flat(2 * POINTS)) + part("B", flat()) + assembly(("B-1", "B", "")),
        None,
    ),
    "a mesh within its instance": (part("B", "") + assembly(("B-1", "B", flat())), None),
    "four quarters, tied": (
        part("Q", flat(quads=QUARTER))
        + assembly(*((f"Q-{k}", "Q", f"0,0,0\n0,0,0, 0,0,1, {90 * k}\n") for k in range(4)), more="*Tie, name=T\n"),
        None,
    ),
    "a rigid collar and a coupling": (
        part("C", flat(POINTS / 4 + [0, 0, 3]).replace("S4R", "R3D4"))
        + part("B", flat())
        + assembly(("C-1", "C", ""), ("B-1", "B", ""), more="*Node\n1, 0, 0, 9\n*Coupling, ref node=1\n*Kinematic\n"),
        None,
    ),
    "sets that append, nest and generate": (
        flat() + "*NSET, NSET=Half, GENERATE\n1, 3\n4, 8, 2\n5, 7, 2\n*Nset,\n nset=\"My Bore\"\nhalf, 9, 10,\n"
        "*NSET, NSET=\"MY BORE\",\n GENERATE\n11, 16\n",
        "my bore",
    ),
    "a part's set by its instance": (
        part("B", flat() + "*Nset, nset=Bore, generate\n1, 16, 1\n")
        + assembly(("B-1", "B", ""), more="*Nset, nset=Fixed\nB-1.Bore,\n"),
        "Fixed",
    ),
    "the nodes of an element set": (
        flat() + "*Element, type=T3D2, elset=Edge\n"
        + "".join(f"{100 + j}, {j + 1}, {(j + 1) % 16 + 1}\n" for j in range(16))
        + "*Nset, nset=Bore, elset=Edge\n",
        "Bore",
    ),
    "D exponents": (flat().replace(nodes(), nodes(pattern="{:.9E}").replace("E", "D")), None),
    "cylindrical nodes": (flat().replace(f"*Node\n{nodes()}", f"*NODE, SYSTEM=C\n{nodes(POLAR)}"), None),
    "a local system": ("*SYSTEM\n-40, 0, 0, 0, 0, 0\n-40, 1, 0\n" + flat(POINTS + [40, 0, 0]), None),
    "elements over two lines": (
        flat().replace(elements(), "".join(f"{i}, {a}, {b},\n{c}, {d}\n" for i, (a, b, c, d) in enumerate(QUADS + 1, 1))),
        None,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_is_read_by_the_formats_rules(tmp_path, name):
    result = solve(tmp_path / "a.inp", *DECKS[name])
    assert_right(result)
    assert ("*COUPLING" in " ".join(result.notes)) == ("coupling" in name)


def test_includes_are_followed_within_the_decks_folder(tmp_path):
    (folder := tmp_path / "job" / "mesh").mkdir(parents=True)
    (folder / "nodes.txt").write_text(nodes())
    (folder / "Cells.inp").write_text(f"*Element, type=S4\n{elements()}")
    deck = tmp_path / "job" / "a.inp"
    assert_right(
        solve(deck, "*Node\n*Include, input=mesh/nodes.txt\n*INCLUDE,\nINPUT=mesh\\cells.inp\n")
    )
    before = content_digest(deck)
    (folder / "nodes.txt").write_text(nodes(1.001 * POINTS))
    assert content_digest(deck) != before
    (tmp_path / "outside.inp").write_text(flat())
    for name, said in (
        ("../outside.inp", "outside"),
        ("a.inp", "itself"),
        ("none.inp", "none.inp"),
    ):
        with pytest.raises(InputError, match=said):
            solve(deck, f"*Include, input={name}\n")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (flat(quads=QUARTER), "sector model, of 90 deg"),
        (flat(quads=QUADS[np.arange(48) % 16 < 15]), "sector model, of 338 deg"),
        (flat(POINTS[:, [0, 2, 1]], QUADS[np.arange(48) % 16 < 8]), "half or sector"),
        (flat(quads=QUADS[:32]), "dropped"),
        (
            part("In", flat(quads=QUADS[:32])) + part("Out", flat(quads=QUADS[32:]))
            + assembly(("In-1", "In", ""), ("Out-1", "Out", "")),
            "loose pieces.*In-1, Out-1",
        ),
        (part("A", flat()) + part("B", flat()), "parts A, B"),
        (flat().replace("S4R", "CAX4"), "axisymmetric"),
        (flat() + "*Ngen\n1, 5\n", "NGEN.*not read"),
    ],
    ids=range(8),
)  # fmt: skip
def test_a_valid_deck_that_cannot_be_solved_is_not_called_damaged(tmp_path, text, said):
    with pytest.raises(InputError, match=said) as caught:
        solve(tmp_path / "a.inp", text)
    assert "damaged" not in str(caught.value)


def test_a_sections_other_thickness_is_pointed_out(tmp_path):
    rounded, note = solve(
        tmp_path / "a.inp", flat() + "*Shell Section, elset=All, material=M\n3., 5\n"
    ).notes
    assert "3 mm thick" in note and "moved the outline" in rounded


@pytest.mark.parametrize(
    "suffix", ["bdf", "mesh", "meshb", "med", "vtk", "vtu", "stl", "obj", "ply", "off"]
)
def test_other_formats_in_a_tilted_plane(tmp_path, capsys, suffix):
    points = Rotation.from_rotvec([0.3, -1.1, 0.4]).apply(POINTS) + [10, 20, 30]
    points = points.round(7)  # meshio's Nastran writer has sixteen characters for a number
    triangles = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).astype(np.int32)
    meshio.write(path := tmp_path / f"a.{suffix}", meshio.Mesh(points, [("triangle", triangles)]))
    capsys.readouterr()
    assert_right(solve(path))
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_text_format_saved_on_windows(tmp_path, encoding):
    meshio.write(path := tmp_path / "a.mesh", meshio.Mesh(POINTS, [("quad", QUADS)]))
    path.write_text("# пила\n" + path.read_text(), encoding=encoding, newline="\r\n")
    assert_right(solve(path))


def test_a_med_files_groups_go_by_their_names(tmp_path):
    lines = np.c_[np.arange(16), (np.arange(16) + 1) % 16]
    mesh = meshio.Mesh(
        POINTS,
        [("line", lines), ("quad", QUADS)],
        cell_data={"cell_tags": [np.full(16, -7), np.zeros(48, int)]},
    )
    mesh.cell_tags = {-7: ["Edges", "Bore"]}
    meshio.write(tmp_path / "a.med", mesh)
    assert_right(solve(tmp_path / "a.med", clamp="bore"))


def test_nastrans_fields_systems_and_constraints(tmp_path):
    cards = ["SOL 103", "CEND", "BEGIN BULK", "$ a comment"]
    cards += [
        "CORD2C  7               0.      0.      0.      0.      1.      0.      +",
        "+       1.      0.      0.",
    ]
    for i, (r, angle) in enumerate(POLAR, 1):
        cards += [
            [f"GRID,{i},7,{r / 10}+1,{angle},0."],
            [f"GRID    {i:<8}7       {r:<8.1f}{angle:<8.2f}0."],
            [f"GRID*   {i:<16}7               {r:<16.6E}{angle:<16.6E}*", "*       0."],
        ][i % 3]
    cards += [
        f"CQUAD4\t{i}\t1\t{a}\t{b}\t{c}\t{d}\t30.\t0."
        for i, (a, b, c, d) in enumerate(QUADS + 1, 1)
    ]
    cards += ["SPC1,2,123456,1,THRU,16", "CONM2,900,64,,1.-4", "ENDDATA"]
    result = solve(tmp_path / "a.bdf", "\n".join(cards), "spc 2")
    assert_right(result)
    assert "CONM2" in result.notes[0]


@needs_gmsh
@pytest.mark.parametrize(
    ("name", "clamp", "options"),
    [
        ("a.msh", "hub", {"SaveParametric": 1}),
        ("a.msh", "hub", {"SaveParametric": 1, "Binary": 1}),
        ("a.msh", "hub", {"SaveParametric": 1, "MshFileVersion": 2.2}),
        ("a.bdf", None, {"BdfFieldFormat": 1}),
        ("a.bdf", None, {"BdfFieldFormat": 2}),
        ("a.mesh", None, {}),
        ("a.vtk", None, {}),
        ("a.med", "hub", {}),
    ],
)
def test_more_of_gmshs_files(tmp_path, name, clamp, options):
    assert_meets_the_ring(write_annulus(tmp_path / name, size=60, options=options), clamp)
