"""Warnings about values that are possible but unlikely to be meant."""

from .case import BushingCase, Case, DiscCase
from .quantities import KINDS
from .schema import specs

# Ranges that hold every structural material, from balsa and foam to osmium and diamond.
_REAL_MATERIALS = {
    "youngs_modulus": (1e7, 1.3e12),
    "hoop_modulus": (1e7, 1.3e12),
    "density": (30.0, 23e3),
    "thermal_expansion": (-1e-5, 4e-4),
    "conductivity": (0.02, 2.5e3),
}


def warnings_about(case: Case) -> list[str]:
    name, holder = (
        ("bushing", case.bushing) if isinstance(case, BushingCase) else ("material", case.material)
    )
    found = []
    for key, (low, high) in _REAL_MATERIALS.items():
        value = getattr(holder, key, None)
        if value and not low <= value <= high:
            unit = KINDS[specs(holder)[key][0].kind][0]
            found.append(
                f"{name}.{key} = {value:g} {unit} is far outside any real material "
                f"({low:g} to {high:g} {unit}); check its unit."
            )
    if isinstance(case, DiscCase) and case.heating:
        if case.heating.is_cooled and case.speed == 0:
            found.append(
                f'At rest the "{case.heating.model}" model has no cooling, so the whole disc is '
                'at the rim\'s temperature; set rotation.speed, or use model = "power" or "table".'
            )
        if case.heating.ambient + case.rim_rise > 1300:
            found.append("heating.rim is above 1000 degC, where no blade is elastic; check it.")
    return found
