"""Run the benchmarks: python benchmarks/run.py [speed] [scaling] [accuracy] ..."""

import os
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    statuses = [
        subprocess.run(
            [sys.executable, Path(__file__).with_name(f"{name}.py")], env=one_thread
        ).returncode
        for name in sys.argv[1:]
        or ("speed", "scaling", "accuracy", "verdicts", "lowest_limits", "plain_forms")
    ]
    raise SystemExit(any(statuses))
