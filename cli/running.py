"""What every command does before and after its analysis."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any


def case_of(args: Namespace) -> Any:
    from ..model import InputError, load_case
    from ..model.plausibility import warnings_about

    if args.out and Path(args.out).exists() and not Path(args.out).is_dir():
        raise InputError("--out", "is a file; name a folder", args.out)
    case = load_case(args.case)
    for warning in warnings_about(case):
        print(f"platecheck: warning: {args.case}: {warning}", file=sys.stderr)
    return case


def finish(result: Any, args: Namespace) -> int:
    """Write and print the result, and return the exit status that it calls for."""
    from ..report.output import as_text, document_of, json_chunks, write_report

    document = document_of(result, args.units)
    report = write_report(result, args.out, args.units, args.command_line) if args.out else None
    if args.json:
        sys.stdout.writelines(json_chunks(document))
    else:
        say(as_text(result, args.units) + (f"\nReport: {report}" if report else ""))
    return int(document.verdict in ("fail", "undecided"))


def say(text: str) -> None:
    """Print, even to a terminal that lacks some of the text's letters."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
