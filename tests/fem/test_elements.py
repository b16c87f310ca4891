"""The batched assembly against scikit-fem's plain forms, the eigen-solver, and the rates."""

import numpy as np
import pytest
import skfem
from cases import BARE, HEATED, TENSIONED, hertz, squares, vary
from plain_forms import NU, D, plain_stiffness, straight_meshes
from platecheck.compare import converge, gci
from platecheck.fem import eigen
from platecheck.fem.assembly import assemble
from platecheck.fem.eigen import EigenSolver, count_below
from platecheck.fem.elements import QUINTIC
from platecheck.fem.matrices import dense
from platecheck.fem.plate.quartic import Plate
from platecheck.fem.ring.forms import KirchhoffRing
from platecheck.model import AccuracyError, load_example
from scipy.sparse import block_diag, diags, identity
from skfem.helpers import dot, eye, grad, mul, trace
from skfem.models.elasticity import linear_elasticity, plane_stress


@pytest.fixture
def straight():
    """One mesh of straight triangles, as ours and as scikit-fem's."""
    return straight_meshes(np.array([0.05, 0.1, 0.17, 0.25]), 10)


def test_the_interior_penalty_matrix_equals_the_plain_forms(straight):
    mesh, plain = straight
    expected = plain_stiffness(plain).toarray()
    found = dense(Plate(vary(BARE, disc__inner_edge="free"), mesh, 4).stiffness.at(0))
    assert np.abs(found - expected).max() < 1e-6 * np.abs(expected).max()


def test_spin_stress_and_its_stiffness_equal_the_plain_forms(straight):
    mesh, plain = straight
    vector = skfem.Basis(plain, skfem.ElementVector(skfem.ElementTriP4()), intorder=9)
    lame, shear = plane_stress(BARE.material.youngs_modulus, NU)
    load = skfem.LinearForm(lambda v, p: 7800 * dot(p.x, v)).assemble(vector)
    hub = vector.get_dofs(lambda x: np.hypot(*x) < 0.051)
    u = skfem.solve(*skfem.condense(linear_elasticity(lame, shear).assemble(vector), load, D=hub))
    strain = skfem.helpers.sym_grad(vector.interpolate(u))
    forces = 2e-3 * (2 * shear * strain + lame * eye(trace(strain), 2))
    prestress = skfem.BilinearForm(lambda w, v, _: dot(grad(v), mul(forces, grad(w))))
    expected = prestress.assemble(vector.with_element(skfem.ElementTriP4())).toarray()
    plate = Plate(vary(BARE, disc__inner_edge="free", disc__hub="fixed"), mesh, 4)
    found = dense(plate.matrix(plate.prestress(plate.loads["spin"])).at(0))
    assert np.abs(found - expected).max() < 1e-9 * np.abs(expected).max()


def test_the_ring_matrix_equals_the_plain_form():
    nodes, n = np.geomspace(0.05, 0.25, 6), 3

    @skfem.BilinearForm
    def ring(w, v, p):
        r = p.x[0]
        (a, b, c), (d, e, f) = (
            (u.hess[0, 0], u.grad[0] / r - n**2 * u / r**2, n * (u.grad[0] / r - u / r**2))
            for u in (w, v)
        )
        return D * ((1 - NU) * (a * d + b * e + 2 * c * f) + NU * (a + b) * (d + e)) * r

    expected = ring.assemble(skfem.Basis(skfem.MeshLine(nodes), QUINTIC, intorder=17)).toarray()
    forms = KirchhoffRing(BARE, nodes, nodes)
    found = assemble(forms.bending(n), forms.w.dofs, len(expected))
    by_power = forms.bending_by_power().items()
    recombined = sum(n**k * assemble(form, forms.w.dofs, len(expected)) for k, form in by_power)
    assert np.abs([found - expected, recombined - expected]).max() < 1e-11 * np.abs(expected).max()


@pytest.mark.parametrize("case", [TENSIONED, vary(TENSIONED, disc__inner_edge="free")])
def test_a_sector_gives_what_the_whole_mesh_gives(case):
    options = {"count": 7, "rtol": 1e-3}
    assert squares(case, "fem", **options) == pytest.approx(
        squares(case, "fem", whole=True, **options), rel=1e-8
    )


def triple_spectrum():
    """Three copies of one matrix, with eigenvalues far below zero, at zero and above."""
    values = np.r_[-1e6, 0, np.arange(1.0, 999)]
    return block_diag([diags(values)] * 3, format="csc"), identity(3000, format="csc")


def test_no_repeated_rigid_or_buckled_mode_is_lost():
    stiffness, mass = triple_spectrum()
    stiffness.data[stiffness.data < 0] = -300
    values, _ = EigenSolver(1.0).lowest(stiffness, mass, 8)
    assert values == pytest.approx([-300] * 3 + [0] * 3 + [1] * 2, abs=1e-5)


def test_a_mode_that_lanczos_keeps_losing_is_an_error(monkeypatch):
    stiffness, mass = triple_spectrum()
    monkeypatch.setattr(eigen, "eigsh", lambda a, k, *_, **__: (None, np.eye(3000, k)))
    with pytest.raises(AccuracyError, match="inertia"):
        EigenSolver(1.0).lowest(stiffness, mass, 4)


@pytest.mark.parametrize("level", [-400, -100, 0.5, 2.000001, 30.5])
def test_every_mode_under_a_level_is_found_though_repeated_or_far_below(level):
    stiffness, mass = triple_spectrum()
    stiffness.data[stiffness.data < 0] = -300
    values, vectors = EigenSolver(1.0).below(stiffness, mass, level, 100)
    expected = np.sort(stiffness.diagonal())
    assert values == pytest.approx(expected[expected < level], abs=1e-5)
    assert vectors.T @ vectors == pytest.approx(np.eye(len(values)), abs=1e-8)


@pytest.mark.parametrize("twist", [1, np.exp(0.3j)])
def test_one_factorisation_counts_and_finds_the_modes_under_a_level(monkeypatch, twist):
    """A ring of 900 springs, twisted at each: lambda = 2 - 2 cos(2 pi k / 900 + the twist)."""
    twist = twist ** (1 / 900)
    shift = diags([twist] * 899, 1) + diags([twist], -899, (900, 900))
    stiffness, mass = (2 * identity(900) - shift - shift.conj().T).tocsc(), identity(900).tocsc()
    exact = np.sort(2 - 2 * np.cos(2 * np.pi * np.arange(900) / 900 + np.angle(twist)))
    calls, factorise = [], eigen.factorise
    monkeypatch.setattr(eigen, "factorise", lambda m: calls.append(m) or factorise(m))
    values, _ = EigenSolver(1e-4).below(stiffness, mass, exact[4:6].mean(), 5)
    assert values == pytest.approx(exact[:5], abs=1e-12)
    assert len(calls) == 1 or twist == 1  # Lanczos may lose one of a double mode, and start again.
    with pytest.raises(AccuracyError, match="more than 4 modes"):
        EigenSolver(1e-4).below(stiffness, mass, exact[4:6].mean(), 4)


@pytest.mark.parametrize("kind", [1, 1j])
def test_inertia_counts_eigenvalues(kind):
    parts = np.random.default_rng(0).standard_normal((2, 40, 40))
    matrix = parts[0] + kind * parts[1]
    matrix += matrix.conj().T
    for level in (-30, -3, 0.5, 30):
        assert count_below(matrix, np.eye(40), level) == (np.linalg.eigvalsh(matrix) < level).sum()


@pytest.mark.parametrize(
    ("case", "method", "element", "order", "last_error"),
    [
        (BARE, "fem-ring", "p4", 8, 1e-8),
        (BARE, "fem", "p4", 6, 2e-6),
        (BARE, "fem", "morley", 2, 5e-3),
        (vary(BARE, disc__outer_edge="simply-supported"), "fem", "morley", 2, 5e-3),
        (HEATED, "fem", "p4", 6, 2e-6),
        (TENSIONED, "fem-ring", "p4", 8, 1e-8),
    ],
)
def test_each_element_converges_at_its_theoretical_rate(case, method, element, order, last_error):
    """Eigenvalues of a fourth-order problem converge as h^(2 (degree - 1))."""
    study = converge(case, method, element=element, diameters=range(4))
    for series, true in zip(study.series, hertz(case, "galerkin", diameters=range(4), rtol=1e-11)):
        errors = np.abs(np.array(series.values) / true - 1)
        rate = np.log(errors[-2] / errors[-1]) / np.log(study.sizes[-2] / study.sizes[-1])
        assert 0.88 * order < rate < 1.08 * order
        assert 0.8 * order < series.observed_order < 1.1 * order
        assert errors[-1] < last_error
        assert (series.expected_order, series.behaviour) == (order, "monotone")
        assert abs(series.extrapolated / true - 1) < errors[-1] < 1.2 * series.gci


def test_the_beam_converges_at_order_eight():
    assert 7.6 < converge(load_example("kholodar")).series[-1].observed_order < 8.2


def test_no_order_is_claimed_for_a_series(cli, case_file):
    found = cli(
        "converge", case_file("zhodzishsky"), "--method", "galerkin", "--levels", 7, "--json"
    ).json
    assert {(m["observed_order"], m["expected_order"]) for m in found["modes"]} == {(None, None)}
    assert found["modes"][0]["behaviour"] == "round-off"
    assert found["modes"][0]["extrapolated_hz"] == pytest.approx(29.165988, rel=1e-7)


def test_gci_recovers_a_power_law_on_unequal_grids():
    sizes = np.array([0.7, 0.2, 0.3])
    found = gci(5 + 2 * sizes**3.3, sizes)
    assert (found.order, found.extrapolated) == pytest.approx((3.3, 5))


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ((1, 1.1, 1.15), "divergent"),
        ((1, 1.2, 1.1), "divergent"),
        ((1, 1 + 1e-15, 1.1), "round-off"),
    ],
)
def test_gci_claims_no_order_where_there_is_none(values, behaviour):
    found = gci(values, (1, 2, 4))
    assert (found.behaviour, found.order, found.gci) == (behaviour, None, None)
