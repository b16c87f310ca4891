"""The blades that the benchmarks time. Each seed moves their sizes a little, so no run repeats."""

import math
from dataclasses import replace

import numpy as np
from platecheck.meshes.blade import blade_mesh
from platecheck.meshes.refine import refined
from platecheck.meshes.writing import write_msh
from platecheck.model import (
    Band,
    Disc,
    DiscCase,
    Heating,
    Hole,
    Rotation,
    Slot,
    Teeth,
    load_example,
)


def plain(seed):
    """350 x 2.4 mm, at 4000 rpm."""
    near = _near(seed)
    disc = Disc(near(0.35), near(0.1), 0.0024, bore_diameter=0.03)
    return DiscCase(load_example("saw").material, disc, rotation=Rotation(4000 * math.pi / 30))


def slotted(seed):
    near = _near(seed + 1)
    return replace(plain(seed), slot=(Slot(4, near(0.035), near(0.003)),))


def toothed(seed, holes=2):
    """50 teeth and 5 slots. With two holes it has no symmetry; with five, it has five sectors."""
    near = _near(seed + 1)
    return replace(
        plain(seed),
        teeth=Teeth(50, near(0.01), hook_angle=near(0.2)),
        slot=(Slot(5, near(0.035), near(0.002), end_hole=near(0.006)),),
        hole=(Hole(holes, near(0.01), near(0.14), near(0.5)),),
    )


def loaded(case):
    return replace(case, heating=Heating(293.15, 323.15), tensioning=(Band(0.09, 0.11, 5e-4),))


def loaded_toothed(seed):
    return loaded(toothed(seed))


def symmetric(seed):
    return loaded(toothed(seed, holes=5))


def as_mesh_file(case, triangles, folder):
    """The case file of the spinning blade as a mesh of about so many second-order triangles."""
    mesh = blade_mesh(case, (5, 0)).whole()
    while (lacking := triangles - len(mesh.triangles)) > 0:
        mesh = refined(mesh, np.argsort(-np.abs(mesh.chords).max(axis=1))[: 1 + lacking // 4])
    write_msh(folder / "blade.msh", mesh)
    (path := folder / "blade.toml").write_text(
        'material.preset = "saw-steel"\ndisc.thickness = "2.4 mm"\nrotation.speed = "4000 rpm"\n'
        'mesh = { file = "blade.msh", unit = "m", clamp = "collar" }\n'
    )
    return path


def _near(seed):
    rng = np.random.default_rng(seed)
    return lambda value: value * rng.uniform(0.99, 1.01)


def random_saw(seed):
    """Two in three have teeth, a third have no symmetry, and three in four are loaded."""
    rng = np.random.default_rng(seed)
    rim, count = rng.uniform(0.12, 0.4), int(rng.integers(2, 7))
    collar, width = rim * rng.uniform(0.15, 0.4), rim * rng.uniform(0.004, 0.025)
    disc = Disc(2 * rim, 2 * collar, rim * rng.uniform(0.007, 0.016), bore_diameter=0.8 * collar)
    slot = Slot(count, rim * rng.uniform(0.15, 0.3), width, (None, 3 * width)[rng.integers(2)])
    hole = Hole(
        count + (seed % 3 == 1), rim * rng.uniform(0.03, 0.12), rim * 1.1, rng.uniform(0, 6)
    )
    teeth = Teeth(count * int(rng.integers(4, 11)), rim * rng.uniform(0.03, 0.07))
    blade = DiscCase(
        load_example("saw").material,
        disc,
        slot=(slot,),
        hole=(hole,) * (seed % 3 == 1 or int(rng.integers(2))),
        teeth=replace(teeth, hook_angle=rng.uniform(0, 0.4)) if rng.uniform() < 2 / 3 else None,
    )
    spin, start = Rotation(rng.uniform(30, 100) / rim), rim * rng.uniform(0.42, 0.65)
    heat = Heating(293, 293 + rng.uniform(5, 60))
    band = Band(start, start + rim * rng.uniform(0.03, 0.2), rng.uniform(1e-4, 1e-3))
    loads = ({}, {"rotation": spin}, {"rotation": spin, "heating": heat})
    return replace(blade, **(*loads, loads[2] | {"tensioning": (band,)})[seed % 4])
