"""Modelling mistakes. Each is drawn for a case, or is None where that case cannot have it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from platecheck.model import Rotation

from .spectra import true_modes
from .spoiling import UNIT_FACTORS

LOADS = {"rotation": Rotation(0.0), "heating": None, "tensioning": ()}


@dataclass(frozen=True)
class Mistake:
    """`names` all describe it. It changes the case, or the modes that are found, or the basis."""

    names: frozenset
    on_case: Callable = lambda case: case
    on_modes: Callable = lambda modes, case: modes
    terms: int | None = None


def _loads(case):
    return {name for name, none in LOADS.items() if getattr(case, name) != none}


def _setting(names, part, **values):
    def on_case(case):
        return replace(case, **{part: replace(getattr(case, part), **values)})

    return Mistake(frozenset(names), on_case)


def _scaling(names, factor):
    def on_modes(modes, case):
        return [replace(mode, hertz=mode.hertz * factor(mode)) for mode in modes]

    return Mistake(frozenset(names), on_modes=on_modes)


def _prestress(rng, case):
    loads = _loads(case)
    if not loads:
        return None
    gone = rng.choice([loads, {rng.choice(sorted(loads))}])
    names = {"prestress"}
    if gone == {"rotation"}:
        names.add("speed")
    if gone == loads - {"tensioning"}:  # This is the blade at rest.
        names.add("state")
    return Mistake(frozenset(names), lambda case: replace(case, **{x: LOADS[x] for x in gone}))


def _frequency_unit(rng, case):
    factor = rng.choice(UNIT_FACTORS)
    return _scaling({"frequency unit", "common factor"}, lambda mode: factor)


def _at_speed(names, case, factor):
    speed = case.rotation.speed
    return _setting(names, "rotation", speed=factor * speed) if speed else None


def _speed_unit(rng, case):
    factor = rng.choice([30 / math.pi, math.pi / 30, math.tau, 1 / math.tau])
    return _at_speed({"speed unit", "speed"}, case, factor)


def _speed(rng, case):
    return _at_speed({"speed"}, case, rng.choice([0.5, 0.7, 0.8, 1.2, 1.35, 1.5]))


def _common_factor(rng, case):
    keys = ("material", "youngs_modulus"), ("material", "density"), ("disc", "thickness")
    (part, key), factor = rng.choice(keys), rng.choice([0.8, 0.9, 0.95, 1.06, 1.12, 1.25])
    return _setting({"common factor"}, part, **{key: factor * getattr(getattr(case, part), key)})


def _hub(rng, case):
    if case.disc.inner_edge == "free" or not _loads(case) - {"tensioning"}:
        return None
    return _setting({"hub"}, "disc", hub="fixed" if case.disc.hub == "free" else "free")


def _edge(rng, case):
    disc = case.disc
    side = "inner_edge" if case.slot or rng.random() < 0.75 else "outer_edge"
    edge = rng.choice(
        [x for x in ("clamped", "simply-supported", "free") if x != getattr(disc, side)]
    )
    is_hung = side == "inner_edge" and edge == disc.outer_edge == "free" and not _loads(case)
    return _setting({"edge", "state"} if is_hung else {"edge"}, "disc", **{side: edge})


def _waves(modes, case):
    """An observer at rest sees each pair as two waves, at f + n speed and |f - n speed|."""
    turns = case.rotation.speed / math.tau
    for mode in modes:
        if not mode.double or mode.hertz <= 0 or not turns:
            yield mode
            continue
        for sign, part in ((1, 1), (-1, 1j)):

            def field(r, theta, mode=mode, part=part):
                return (part * mode.field(r, theta)).real

            hertz = abs(mode.hertz + sign * mode.n * turns)
            yield replace(mode, hertz=hertz, double=False, field=field, odd=sign < 0)


def _stationary_frame(rng, case):
    if case.slot or not case.rotation.speed:
        return None
    return Mistake(frozenset({"stationary frame"}), on_modes=_waves)


def _collar(rng, case):
    if case.disc.inner_edge == "free":
        return None
    factor = 1 + rng.choice([-1, 1]) * rng.choice([0.02, 0.03, 0.05, 0.08, 0.13, 0.2])
    return _setting({"collar"}, "disc", inner_diameter=factor * case.disc.inner_diameter)


def _poisson_ratio(rng, case):
    return _setting({"poisson ratio"}, "material", poisson_ratio=rng.choice([0, 0.15, 0.22, 0.4]))


def _mesh(rng, case):
    """A Ritz model of three or four polynomials, or errors that grow as the waves get shorter."""
    if not case.slot and rng.random() < 0.4:
        return Mistake(frozenset({"mesh"}), terms=rng.choice([3, 4]))
    size, cells, power = rng.uniform(0.02, 0.08), rng.uniform(1.5, 3), rng.choice([1, 1.5, 2])

    def factor(mode):  # `size` is about the error at n = 6.
        waves = math.hypot(mode.n, cells * (mode.m + 0.5)) / 6
        return 1 + size * waves**power if mode.hertz > 0 else 1

    return _scaling({"mesh"}, factor)


MISTAKES = {
    "prestress": _prestress,
    "speed unit": _speed_unit,
    "speed": _speed,
    "common factor": _common_factor,
    "hub": _hub,
    "edge": _edge,
    "collar": _collar,
    "poisson ratio": _poisson_ratio,
    "mesh": _mesh,
    "stationary frame": _stationary_frame,
    "frequency unit": _frequency_unit,
}  # In the order in which they act.


def solved_with(case, mistakes):
    """The case as it was modelled, and that model's modes in order."""
    for mistake in mistakes:
        case = mistake.on_case(case)
    modes = true_modes(case, next((x.terms for x in mistakes if x.terms), None))
    for mistake in mistakes:
        modes = mistake.on_modes(modes, case)
    return case, tuple(sorted(modes, key=lambda mode: mode.hertz))


def largest_move(listed, others):
    """The largest relative change of frequency between the listed modes and their namesakes."""
    known = {mode.key: mode.hertz for mode in others}
    moves = [0.0]
    for mode in listed:
        old = known.get(mode.key, known.get((mode.n, mode.m, False)))
        if old is not None and max(old, mode.hertz) > 0:  # A buckled mode shows no frequency.
            moves.append(abs(mode.hertz / old - 1) if old > 0 else math.inf)
    return max(moves)
