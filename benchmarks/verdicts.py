"""How often `compare --against` is right, on generated files whose truth is known.

    python benchmarks/verdicts.py [--files 10000] [--mistakes 300] [--first-seed 0]

The files come from tests/reference/corpus, which shares no code with the solvers or the readers.
Half are correct and half are spoiled. The exit status is 1 if a rate misses its target.
"""

import argparse
import sys
import tempfile
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from platecheck.compare.accounting.record import outcome
from platecheck.compare.comparison import with_outside
from platecheck.compare.outside.reference_modes import ReferenceModes
from platecheck.compare.outside.source import judge_outside, read_outside
from platecheck.compare.result import Comparison
from platecheck.compare.verdicts import read_tolerance
from platecheck.methods.choice import choose_one
from platecheck.model import InputError
from platecheck.model.kinds import Task
from platecheck.model.results import Settings
from reference.corpus import correct_file, mistaken_model, spoiled_file
from threadpoolctl import threadpool_limits


@cache
def reference_of(case):
    """`compare` does the same for each file. Here all files of one disc share its solution."""
    return ReferenceModes(choose_one(case, None, Task.MODES, Settings()), Settings())


def verdict_of(sample):
    try:
        outside = read_outside(sample.path, sample.case)
        tolerance = read_tolerance(sample.tolerance)
        return outcome(
            judge_outside(outside, reference_of(sample.case), tolerance)[0].record
        ).verdict
    except InputError:
        return "refused"


def causes_named(sample):
    case, reference = sample.case, reference_of(sample.case)
    empty = Comparison(case, reference.method.name, read_tolerance(sample.tolerance), "", ())
    try:
        result = with_outside(empty, reference, read_outside(sample.path, case), None, case)
    except InputError:
        return set()
    return {explanation.mistake for explanation in result.explanations}


def diagnosis_of(sample):
    """Right means that every seeded mistake is among those named."""
    named = causes_named(sample)
    found = [bool(named & names) for names in sample.causes]
    return "right" if all(found) else "partly" if any(found) else "wrong" if named else "none"


def tally(make, judge, seeds, expected):
    """The count of each outcome, and by kind of file those that are not the expected ones."""
    counts, odd = Counter(), defaultdict(list)
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            sample = make(seed, Path(folder))
            counts[found := judge(sample)] += 1
        if found not in expected:
            change = (
                sorted(sample.change) if isinstance(sample.change, frozenset) else sample.change
            )
            odd[found].append(f"seed {seed}: {sample.disc}, {sample.layout}, {change}")
    print(f"{make.__name__}: {dict(counts)}", flush=True)
    for found, lines in odd.items():
        print(*(f"  {found}, {line}" for line in lines), sep="\n", flush=True)
    return {name: count / len(seeds) for name, count in counts.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=10_000)
    parser.add_argument("--mistakes", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    files, models = (
        range(args.first_seed, args.first_seed + count)
        for count in (args.files // 2, args.mistakes)
    )
    with threadpool_limits(1):
        correct = tally(correct_file, verdict_of, files, ("pass",))
        spoiled = tally(spoiled_file, verdict_of, files, ("fail", "undecided", "refused"))
        named = tally(mistaken_model, diagnosis_of, models, ("right",))
    misses = [
        files and (correct.get("pass", 0) < 0.995 or "fail" in correct or "pass" in spoiled),
        models and (named.get("right", 0) < 0.9 or named.get("wrong", 0) >= 0.02),
    ]
    return int(any(misses))


if __name__ == "__main__":
    sys.exit(main())
