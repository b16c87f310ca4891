"""What every command does before and after its analysis."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..methods.analysis import Result
    from ..model import Case


def case_of(args: Namespace) -> "Case":
    """Load the case, and print any warnings about its values."""
    from ..model import InputError, load_case
    from ..model.messages import Message
    from ..model.plausibility import warnings_about
    from ..report.display import Units
    from ..report.wording import sentence

    if args.out and Path(args.out).exists() and not Path(args.out).is_dir():
        raise InputError("--out", Message.error("folders.not_a_folder"), args.out)
    case = load_case(args.case)
    units = Units(args.units or ("inch" if case.in_inches else "metric"), flags=True)
    for warning in warnings_about(case):
        print(f"platecheck: warning: {args.case}: {sentence(warning, units)}", file=sys.stderr)
    return case


def finish(result: "Result", args: Namespace, adopt: Sequence[Path] = ()) -> int:
    """Write and print the result, and return the exit status that it calls for.

    `adopt` lists the files that the analysis itself has put in the output folder.
    """
    from ..model.io.folders import staged

    if args.out:
        with staged(Path(args.out), tidy=True, adopt=adopt):
            report(result, args)
    return show(result, args)


def report(result: "Result", args: Namespace) -> None:
    from ..report.output import write_report

    _check_junit(result, args)
    signed = {"author": args.author, "document_number": args.document_number}
    write_report(result, args.out, args.units, args.command_line, **signed)


def _check_junit(result: "Result", args: Namespace) -> None:
    from ..methods.inputs import files_read
    from ..report.junit import require_writable

    if args.junit:
        require_writable(Path(args.junit), files_read(result.inputs))


def show(result: "Result", args: Namespace) -> int:
    """Print the result, and return the exit status that it calls for."""
    from ..report.junit import junit, save
    from ..report.output import document_of, json_chunks, text_of, units_for

    units = units_for(result, args.units, flags=True)
    document = document_of(result, units)
    if args.junit:
        _check_junit(result, args)
        save(junit(document), Path(args.junit))
    if args.json:
        args.stdout.writelines(json_chunks(document))
    else:
        where = f"\nReport: {Path(args.out) / 'report.html'}" if args.out else ""
        say(text_of(document, units) + where)
    return int(document.verdict in ("fail", "undecided"))


def say(text: str) -> None:
    """Print, even to a terminal that lacks some of the text's letters."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
