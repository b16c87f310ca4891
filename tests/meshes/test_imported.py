"""Users' own meshes. An imported annulus has to meet fem-ring within its own error bar."""

from dataclasses import replace

import meshio
import numpy as np
import pytest
from cases import BARE, hertz, vary
from meshing import PLAIN, assert_meets_the_ring, needs_gmsh, write_annulus
from platecheck.compare import modes
from platecheck.meshes.readers.formats import read_raw
from platecheck.model import Band, Disc, Heating, InputError, MeshFile, Pressure, Rotation
from platecheck.model.shapes import Grid


@needs_gmsh
@pytest.mark.parametrize(
    ("name", "clamp", "how"),
    [
        ("a.msh", None, {}),
        ("a.msh", "hub", {"order": 2, "options": {"MshFileVersion": 2.2, "Binary": 1}}),
        ("a.msh", "HUB", {"quads": True, "options": {"Binary": 1}}),
        ("a.msh", "hub", {"quads": True, "order": 2, "options": {"SaveAll": 1}}),
        ("a.inp", "hub", {"order": 2}),
        ("a.inp", "hub", {"quads": True, "order": 2, "options": {"SecondOrderIncomplete": 1}}),
        ("a.msh", "flange", {"bore": 20, "options": {"MshFileVersion": 2.2}}),
        ("a.msh", "hub", {"bore": 20}),
        ("a.msh", None, {"bore": 20, "collar": False}),
    ],
)
def test_files_from_gmsh(tmp_path, name, clamp, how):
    assert_meets_the_ring(write_annulus(tmp_path / name, size=60, **how), clamp)


@needs_gmsh
@pytest.mark.parametrize("suffix", ["vtu", "xdmf"])
def test_numbered_groups_of_second_order_files(tmp_path, suffix):
    mesh = meshio.gmsh.read(write_annulus(tmp_path / "a.msh", order=2, size=60))
    meshio.write(
        path := tmp_path / f"a.{suffix}",
        meshio.Mesh(mesh.points, mesh.cells, cell_data=mesh.cell_data),
    )
    assert_meets_the_ring(path, "1")


@needs_gmsh
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("order", [1, 2])
def test_entities_outside_every_group_change_neither_cells_nor_groups(tmp_path, binary, order):
    """The truth is the same mesh, saved with only the entities that are in groups."""
    options = {"Binary": binary}
    plain = read_raw(write_annulus(tmp_path / "a.msh", order=order, options=options))
    path = write_annulus(tmp_path / "b.msh", order=order, options=options | {"SaveAll": 1})
    with pytest.raises(ValueError, match="gmsh:physical"):
        meshio.gmsh.read(path)
    found = read_raw(path)
    assert np.array_equal(found.points[found.cells[0]], plain.points[plain.cells[0]])
    assert list(found.groups) == ["hub", "blade"]  # With SaveAll, the rim is put in no group.
    hubs = [raw.points[np.concatenate(raw.groups["hub"].lines)] for raw in (found, plain)]
    assert np.array_equal(np.unique(hubs[0], axis=0), np.unique(hubs[1], axis=0))


@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_a_mixed_list_of_second_order_cells_in_xdmf(tmp_path, version):
    """XDMF numbers a two-node line 2, a six-node triangle 36, and a triangle 4."""
    (path := tmp_path / "a.xdmf").write_text(
        f'<Xdmf Version="{version}"><Domain><Grid><Topology TopologyType="Mixed">'
        '<DataItem Dimensions="15" NumberType="Int" Format="XML">2 2 0 1  36 0 1 2 3 4 5  4 1 6 2'
        '</DataItem></Topology><Geometry GeometryType="XYZ"><DataItem Dimensions="7 3" '
        'Format="XML">0 0 0  2 0 0  0 2 0  1 0 0  1 1 0  0 1 0  2 2 0</DataItem></Geometry>'
        '<Attribute Name="tag" Center="Cell"><DataItem Dimensions="3" NumberType="Int" '
        'Format="XML">7 8 9</DataItem></Attribute></Grid></Domain></Xdmf>'
    )
    raw = read_raw(path)
    assert [cells.tolist() for cells in raw.cells] == [[[0, 1, 2, 3, 4, 5]], [[1, 6, 2]]]
    assert raw.groups["7"].lines[0].tolist() == [[0, 1]]
    assert raw.groups["9"].cells[0].tolist() == [[1, 6, 2]]


@needs_gmsh
def test_every_load_on_a_mesh_that_follows_none_of_the_circles(tmp_path):
    step = ((0.05, 3e-3), (0.14, 3e-3), (0.14, 2e-3), (0.2, 2e-3))
    case = replace(
        vary(PLAIN, disc__bore_diameter=0.04, disc__thickness=step),
        rotation=Rotation(300.0),
        heating=Heating(293, 320),
        tensioning=(Band(0.09, 0.12, 4e-4),),
        pressure=Pressure(1e5),
    )
    assert_meets_the_ring(
        write_annulus(tmp_path / "a.msh", bore=20, collar=False, size=40), None, case
    )


@pytest.fixture
def annulus():
    """Points and triangles, in millimetres."""
    grid = Grid.polar(np.geomspace(50, 200, 5), np.linspace(0, 2 * np.pi, 17))
    return np.c_[grid.points.real, grid.points.imag, np.zeros(85)][:80], grid.triangles % 80


def saved(folder, points, cells, kind="triangle", name="a.vtu", **options):
    meshio.write(folder / name, meshio.Mesh(points, [(kind, cells)]), **options)
    return folder / name


def test_ordinary_untidiness(tmp_path, annulus):
    """Unused nodes, clockwise cells, a constant z and CRLF."""
    points, cells = annulus
    cells[::2] = cells[::2, ::-1]
    path = saved(
        tmp_path,
        np.r_[points, [[0, 0, 5]]] + [0, 0, 7],
        cells,
        name="a.msh",
        file_format="gmsh22",
        binary=False,
    )
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert_meets_the_ring(path, None)


def test_a_polygon_that_could_be_a_circle_is_pointed_out(tmp_path, annulus):
    case = replace(BARE, disc=Disc(None, 0.1, 2e-3), mesh=MeshFile(saved(tmp_path, *annulus), "mm"))
    rounded, polygon = modes(case, diameters=0, rtol=1e-2).messages
    assert "disc.outer_diameter" in str(polygon)
    # The collar has 16 sides. Each moves out to its circle by the rise of an arc over its chord.
    assert rounded.code == "dxf.rounded"
    assert rounded.values["distance_m"] == pytest.approx(0.05 * (1 - np.cos(np.pi / 16)))


def test_a_cantilever_square_meets_leissa(tmp_path):
    """Leissa (1973), upper bounds good to 1%: omega a^2 sqrt(rho h / D) = 3.49, 8.52, 21.4."""
    nodes = [f"{1 + 5 * i + j}, {50 * i}, {50 * j}" for i in range(5) for j in range(5)]
    corners = [1 + 5 * i + j for i in range(4) for j in range(4)]
    quads = [f"{k}, {k}, {k + 5}, {k + 6}, {k + 1}" for k in corners]
    lines = [
        "*Heading",
        "** a comment",
        "*Node",
        *nodes,
        "*Element, type=S4R",
        *quads,
        "*Nset, nset=Root, generate",
        "1, 5, 1",
    ]
    (path := tmp_path / "square.inp").write_text("\n".join(lines))
    case = replace(BARE, disc=Disc(thickness=2e-3), mesh=MeshFile(path, "mm", "root"))
    found = (
        2
        * np.pi
        * hertz(case, count=3, rtol=1e-3)
        * 0.04
        * np.sqrt(7800 * 2e-3 / case.rigidity(2e-3))
    )
    assert found == pytest.approx([3.49, 8.52, 21.4], rel=0.01)


def refusal(path, unit="mm", clamp=None, case=PLAIN):
    with pytest.raises(InputError) as caught:
        modes(replace(case, mesh=MeshFile(path, unit, clamp)))
    return str(caught.value)


def test_what_cannot_be_right_is_refused_by_name(tmp_path, annulus):
    points, cells = annulus
    assert "solid" in refusal(saved(tmp_path, points, [[0, 1, 5, 9]], "tetra"))
    assert "bent" in refusal(saved(tmp_path, points + points[:, :1] ** 2 * [0, 0, 1e-4], cells))
    assert "loose" in refusal(
        saved(tmp_path, np.r_[points, 0.1 * points[[0, 20, 40]]], np.r_[cells, [[80, 81, 82]]])
    )
    assert "degenerate" in refusal(saved(tmp_path, points, np.r_[cells, [[0, 1, 2]]]))
    assert "finite" in refusal(saved(tmp_path, points * np.r_[np.nan, np.ones(79)][:, None], cells))
    assert "mesh.unit" in refusal(path := saved(tmp_path, points, cells), "m")
    assert "clamp is empty" in refusal(path, case=vary(PLAIN, disc__inner_diameter=0.05))
    assert "not centred" in refusal(saved(tmp_path, points + [300, 0, 0], cells))


@needs_gmsh
def test_an_unknown_clamp_lists_the_groups(tmp_path):
    assert "hub, rim, blade" in refusal(write_annulus(tmp_path / "a.msh"), clamp="colar")


@needs_gmsh
@pytest.mark.parametrize(("name", "binary"), [("a.msh", 0), ("a.msh", 1), ("a.inp", 0)])
@pytest.mark.parametrize("share", [0.001, 0.2, 0.6, 0.8])
def test_a_truncated_file_is_refused(tmp_path, name, binary, share):
    path = write_annulus(tmp_path / name, options={"Binary": binary})
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert "truncated" in refusal(path, clamp=None)
