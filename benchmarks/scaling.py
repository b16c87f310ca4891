"""Time and peak memory of whole commands, as the mesh and the sweep grow."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import blades
from platecheck.model import new_case
from platecheck.report.views.case import case_file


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


def main():
    print("| Work | Time | Peak memory | Exit status |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        saw, blade, force = (
            new_case(folder / f"{e}.toml", e) for e in ("vlasov", "toothed", "radial-force")
        )
        measure("`compare`, Vlasov's saw", "compare", saw)
        measure("`limits`, the 800 mm saw", "limits", force)
        measure("`modes`, the `toothed` example", "modes", blade)
        measure("`limits`, the same", "limits", blade)
        measure("`modes --count 200`, the same", "modes", blade, "--count", 200)
        (path := folder / "50.toml").write_text(case_file(blades.toothed(0)))
        measure("Nine modes, 50 teeth and no symmetry", "modes", path, "--count", 9)
        measure("`--count 200`, the same", "modes", path, "--count", 200)
        for count in (2_000, 20_000, 200_000):
            path = blades.as_mesh_file(blades.toothed(0), count, folder)
            measure(f"Nine modes, from a file of {count:,} triangles", "modes", path, "--count", 9)
        for count in (10, 40):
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
