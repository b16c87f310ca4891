"""Warnings about values that are possible but unlikely to be meant."""

from collections.abc import Iterator

from .case import Case, DiscCase
from .io.quantities import KINDS
from .schema import Implied, specs

# Ranges that hold every structural material, from balsa and foam to osmium and diamond.
_REAL_MATERIALS = {
    "youngs_modulus": (1e7, 1.3e12),
    "hoop_modulus": (1e7, 1.3e12),
    "shear_modulus": (3e6, 1.3e12),
    "yield_strength": (1e6, 5e9),
    "density": (30.0, 23e3),
    "thermal_expansion": (-1e-5, 4e-4),
    "conductivity": (0.02, 2.5e3),
}
_ELASTIC = 0.05  # rho v^2 / E at the rim, which is about twice the strain of spin
_HOTTEST = 1300  # K


def warnings_about(case: Case) -> list[str]:
    if getattr(case, "nondimensional", False):  # Its material is only a choice of units.
        return []
    name, found = case.kind.material_table, []
    holder = getattr(case, name)
    for key, (low, high) in _REAL_MATERIALS.items():
        given = None if isinstance(own := getattr(holder, key, None), Implied) else own
        values = [v for _, v in given] if isinstance(given, tuple) else [given]
        if value := next((v for v in values if v and not low <= v <= high), None):
            unit = KINDS[specs(holder)[key][0].kind][0]
            found.append(
                f"{name}.{key} = {value:g} {unit} is far outside any real material "
                f"({low:g} to {high:g} {unit}); check its unit."
            )
    return found + (list(_about_loads(case)) if isinstance(case, DiscCase) else [])


def _about_loads(case: DiscCase) -> Iterator[str]:
    if case.pressure.inner and case.disc.hub_is_fixed:
        yield 'pressure.inner does nothing, as the fixed hub takes it; set disc.hub = "free".'
    disc = case.disc
    for key, reason in disc.unused_keys.items() if not case.sweep else ():
        if getattr(disc, key) not in (None, "free", specs(disc)[key][1].default):
            yield f"disc.{key} {reason}."
    for side, edge in zip(("inner", "outer"), disc.supports):
        if edge.name == "elastic" and edge.is_free and not case.sweep:
            yield f"The elastic {side} edge has no springs, so is free; give disc.{side}_stiffness."
    if case.rim_density * (case.speed * disc.outer_radius) ** 2 > _ELASTIC * case.rim_modulus:
        yield "rotation.speed strains the disc by some per cent, past its elastic range; check it."
    heating = case.heating
    if heating is None:
        return
    for key, model in (("points", "table"), ("exponent", "power")):
        if getattr(heating, key) is not None and heating.model != model:
            yield f'heating.{key} is not used by model "{heating.model}"; set model = "{model}".'
    rim = heating.ambient + case.rim_rise
    if heating.rim and abs(heating.rim - rim) > 0.01 and case.disc.outer_diameter:
        yield "heating.rim is not used, and differs from the table's temperature at the rim."
    if heating.is_cooled and case.speed == 0:
        yield (
            f'At rest the "{heating.model}" model has no cooling, so the whole disc is at the '
            'rim\'s temperature; set rotation.speed, or use model = "power" or "table".'
        )
    if rim > _HOTTEST:
        yield "heating.rim is above 1000 degC, where no blade is elastic; check its unit."
