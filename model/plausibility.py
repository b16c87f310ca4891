"""Warnings about values that are possible but unlikely to be meant."""

from collections.abc import Iterator

from .case import BushingCase, Case, DiscCase
from .io.quantities import KINDS
from .messages import Message
from .parts.disc import Disc, unused_key_errors
from .parts.loads import Heating
from .schema import Implied, specs

# Ranges that include every structural material, from balsa and foam to osmium and diamond.
_REAL_MATERIALS = {
    "youngs_modulus": (1e7, 1.3e12),
    "hoop_modulus": (1e7, 1.3e12),
    "shear_modulus": (3e6, 1.3e12),
    "yield_strength": (1e6, 5e9),
    "density": (30.0, 23e3),
    "thermal_expansion": (-1e-5, 4e-4),
    "conductivity": (0.02, 2.5e3),
}
_ELASTIC = 0.05  # the largest likely rho v^2 / E at the rim; it is about twice the strain from spin
_HOTTEST = 1300  # K


def warnings_about(case: Case) -> list[Message]:
    if not isinstance(case, DiscCase):
        return list(_about_material(case))
    if case.nondimensional:  # Its material is only a choice of units.
        return []
    return [*_about_material(case), *_about_disc(case)]


def _about_material(case: Case) -> Iterator[Message]:
    table = case.bushing if isinstance(case, BushingCase) else case.material
    for key, (low, high) in _REAL_MATERIALS.items():
        given = getattr(table, key, None)  # A bushing has only some of the keys.
        if isinstance(given, Implied):
            continue
        values = [v for _, v in given] if isinstance(given, tuple) else [given]
        if value := next((v for v in values if v and not low <= v <= high), None):
            yield Message.warning(
                "plausibility.unreal_material",
                key=f"{case.kind.material_table}.{key}",
                value=value,
                unit=KINDS[specs(table)[key][0].kind][0],
                low=low,
                high=high,
            )


def _about_disc(case: DiscCase) -> Iterator[Message]:
    disc = case.disc
    if case.pressure.inner and disc.hub_is_fixed:
        yield Message.warning("plausibility.pressure_on_fixed_hub", key="pressure.inner")
    if not case.sweep:  # A sweep may change the edges.
        yield from _about_supports(disc)
    if case.rim_density * (case.speed * disc.outer_radius) ** 2 > _ELASTIC * case.rim_modulus:
        yield Message.warning("plausibility.speed_beyond_elastic", key="rotation.speed")
    if case.heating:
        yield from _about_heating(case, case.heating)


def _about_supports(disc: Disc) -> Iterator[Message]:
    for key, reason in unused_key_errors(disc).items():
        if getattr(disc, key) not in (None, "free", specs(disc)[key][1].default):
            yield Message.warning("plausibility.unused_key", key=f"disc.{key}", reason=reason)
    for side, edge in zip(("inner", "outer"), disc.supports):
        if edge.name == "elastic" and edge.is_free:
            yield Message.warning("plausibility.edge_without_springs", side=side)


def _about_heating(case: DiscCase, heating: Heating) -> Iterator[Message]:
    for key, needed in (("points", "table"), ("exponent", "power")):
        if getattr(heating, key) is not None and heating.model != needed:
            yield Message.warning(
                "plausibility.unused_by_model",
                key=f"heating.{key}",
                model=heating.model,
                needed=needed,
            )
    rim = heating.ambient + case.rim_rise
    if heating.rim and abs(heating.rim - rim) > 0.01 and case.disc.outer_diameter:
        yield Message.warning("plausibility.rim_differs_from_table", key="heating.rim")
    if heating.is_cooled and case.speed == 0:
        yield Message.warning("plausibility.no_cooling_at_rest", model=heating.model)
    if rim > _HOTTEST:
        yield Message.warning("plausibility.too_hot", key="heating.rim", rim_k=rim)
