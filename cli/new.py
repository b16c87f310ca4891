"""Write a commented case file to start from."""

import json
from argparse import ArgumentParser, Namespace

from .running import say


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "case", nargs="?", default="case.toml", help="the file to write (default case.toml)"
    )
    parser.add_argument(
        "--example",
        default="saw",
        help="the example to copy: saw (default), vlasov, vlasov-study, zhodzishsky, radial-force, "
        "slotted, toothed, kholodar, friswell, thick-disc, annulus or bushing",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def run(args: Namespace) -> int:
    from ..model import new_case
    from ..model.io.casefile import FORMAT_VERSION

    path = new_case(args.case, args.example)
    record = {"format_version": FORMAT_VERSION, "file": str(path), "example": args.example}
    say(json.dumps(record) if args.json else f"Wrote {path}. Next: platecheck compare {path}")
    return 0
