"""Time and peak memory of whole commands, as the mesh and the sweep grow."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from platecheck.fem.plate.levels import levels
from platecheck.meshes.refine import refined
from platecheck.meshes.writing import write_msh
from platecheck.model import load_example, new_case
from platecheck.model.results import Settings


def measure(work, *arguments):
    """A fresh interpreter reports its own high-water mark, which a fork would inherit."""
    script = (
        "import sys; from platecheck.cli import main; status = main(sys.argv[1:]);"
        "print(*(l for l in open('/proc/self/status') if 'VmHWM' in l), status, file=sys.stderr)"
    )
    start = time.perf_counter()
    command = [sys.executable, "-c", script, *map(str, arguments), "--json"]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    *_, kilobytes, _, status = done.stderr.split()
    print(
        f"| {work} | {time.perf_counter() - start:.1f} s | {int(kilobytes) / 1024:.0f} MB | "
        f"{status} |",
        flush=True,
    )


def imported(folder, mesh):
    """The toothed blade's case on a mesh file."""
    write_msh(folder / "blade.msh", mesh)
    text = (folder / "toothed.toml").read_text().partition("[teeth]")[0]
    (folder / "imported.toml").write_text(
        f'{text}[mesh]\nfile = "blade.msh"\nunit = "m"\nclamp = "collar"\n'
    )
    return folder / "imported.toml"


def main():
    print("| Work | Time | Peak memory | Exit status |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        saw, blade, force = (
            new_case(folder / f"{e}.toml", e) for e in ("vlasov", "toothed", "radial-force")
        )
        measure("`compare`, Vlasov's saw", "compare", saw)
        measure("`limits`, the 800 mm saw", "limits", force)
        measure("`modes`, 48 teeth, 4 slots, 4 holes, all loads", "modes", blade)
        mesh = next(levels(load_example("toothed"), (5, 0), Settings())).mesh.whole()
        # The usual mesh; ten times as many triangles; and one past the limit.
        for factor in (1, 10, 32):
            finer = mesh
            while len(finer.triangles) < factor * len(mesh.triangles):
                lacking = factor * len(mesh.triangles) - len(finer.triangles)
                largest = np.argsort(-np.abs(finer.chords).max(axis=1))[: 1 + lacking // 4]
                finer = refined(finer, largest)
            work = f"The same from a mesh file of {len(finer.triangles):,} triangles, no symmetry"
            measure(work, "modes", imported(folder, finer))
        for count in (10, 100):
            axes = (
                f'"disc.thickness" = {{ from = "4 mm", to = "5 mm", step = "1/{count - 1} mm" }}\n'
            )
            axes += '"rotation.speed" = { from = "1000 rpm", to = "1495 rpm", step = "5 rpm" }\n'
            (path := folder / "sweep.toml").write_text(f"{saw.read_text()}[sweep]\n{axes}")
            options = ("--methods", "galerkin-2", "--diameters", "1-2")
            measure(f"`sweep`, {100 * count:,} points of two modes", "sweep", path, *options)
        measure("The same with `--jobs 2`", "sweep", path, *options, "--jobs", 2)


if __name__ == "__main__":
    main()
