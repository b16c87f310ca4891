"""Options that several commands share, and their values as the analyses take them."""

import re
import sys
from argparse import Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..model import FrequencyFile
    from ..model.messages import Message

_SOLVING = (
    "diameters",
    "circles",
    "count",
    "rtol",
    "terms",
    "element",
    "whole",
    "at_rest",
    "hung_free",
)


class StoreOnce(Action):
    """Stores a flag's value, records that the user gave the flag, and refuses a repeat."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, value: object, flag: str | None = None
    ) -> None:
        given: set[str] = getattr(args, "given", set())
        if self.dest in given:
            from ..model.messages import Message

            raise ArgumentError(self, worded(Message.error("command.repeated_flag")))
        setattr(args, self.dest, True if self.nargs == 0 else value)
        args.given = {*given, self.dest}


def refuse_repeats(parser: ArgumentParser) -> None:
    """Make every flag that is added later a StoreOnce. argparse would keep the last value."""
    parser.register("action", None, StoreOnce)
    parser.register("action", "store_true", partial(StoreOnce, nargs=0, default=False))


def refuse(args: Namespace, problem: "Message", *names: str) -> None:
    """Raise an InputError if the user gave one of these flags, which the command would not use."""
    from ..model.errors import Argument, InputError

    for name in _given(args, names):
        raise InputError(Argument(name), problem)


def warn_unused(args: Namespace, problem: "Message", *names: str) -> None:
    """Warn of flags that have no effect, where no number and no verdict could depend on them."""
    for name in _given(args, names):
        from ..report.wording import flag_of

        print(f"platecheck: warning: {flag_of(name)}: {worded(problem)}", file=sys.stderr)


def _given(args: Namespace, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in getattr(args, "given", ())]


def worded(message: "Message") -> str:
    """A message as the command line shows it, with flags in place of arguments."""
    from ..report.display import Units
    from ..report.wording import sentence

    return sentence(message, Units(flags=True))


def _unreadable(text: str, example: str) -> ArgumentTypeError:
    from ..model.messages import Message

    return ArgumentTypeError(
        worded(Message.error("command.unreadable", text=text, example=example))
    )


def numbers(text: str) -> list[int]:
    """Whole numbers written like 0-5 or 0,2,4."""
    found: list[int] = []
    for part in text.replace("–", "-").split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:-\s*(\d{1,4})\s*)?", part, re.ASCII)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise _unreadable(text, "0-2,5")
        found += range(int(match[1]), int(match[2] or match[1]) + 1)
    return found


def decimals(text: str) -> list[float]:
    try:
        return [float(part) for part in names(text)]
    except ValueError:
        raise _unreadable(text, "4,2,1") from None


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def some_names(text: str) -> list[str]:
    """A list of names that must not be empty."""
    if not names(text):
        raise _unreadable(text, "A,B")
    return names(text)


def add_output(parser: ArgumentParser, out: str | None = None) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print one JSON document instead of tables"
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        default=out,
        help="write the report, results and figures into this folder",
    )
    parser.add_argument(
        "--units",
        choices=("metric", "inch", "nondimensional"),
        help="the units of tables and figures (default: inch if the case is in inches, otherwise "
        "metric); JSON and CSV are always in SI units",
    )
    parser.add_argument(
        "--junit",
        metavar="FILE",
        help="write the checks to this file as JUnit XML, for a CI server",
    )
    parser.add_argument(
        "--author", metavar="NAME", help="the author, for the heading of the report in --out"
    )
    parser.add_argument(
        "--document-number",
        "--document",
        dest="document_number",
        metavar="TEXT",
        help="the document number, for the heading of the report in --out",
    )


def check_output(args: Namespace) -> None:
    """Refuse the flags of a report's heading if no report is written."""
    from ..model.messages import Message

    if hasattr(args, "out") and not args.out:
        warn_unused(args, Message.note("command.needs_report"), "author", "document_number")


def add_case(parser: ArgumentParser, method: bool = True, out: str | None = None) -> None:
    parser.add_argument("case", help="a TOML case file")
    add_output(parser, out)
    if method:
        parser.add_argument(
            "--method",
            help="galerkin-1, galerkin-2, galerkin, exact, fem-ring, fem, calculix or "
            "FILE.py:FUNCTION (default: fem-ring where it applies, otherwise fem)",
        )


def add_selection(
    parser: ArgumentParser,
    count: str = "take the lowest N modes instead; a disc's double mode counts twice",
) -> None:
    parser.add_argument(
        "--diameters",
        type=numbers,
        metavar="0-5",
        help="the numbers of nodal diameters (default 0-5)",
    )
    parser.add_argument(
        "--circles", type=numbers, metavar="0", help="the numbers of nodal circles (default 0)"
    )
    parser.add_argument("--count", type=int, metavar="N", help=count)


def add_state(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--at-rest",
        action="store_true",
        help="take the case as it is tapped on the arbor, with no spin and no heat",
    )
    parser.add_argument(
        "--hung-free",
        action="store_true",
        help="take the blade off its arbor, with no spin and no heat",
    )


def add_accuracy(parser: ArgumentParser, terms: bool = True) -> None:
    parser.add_argument("--rtol", type=float, help="the relative error to refine to")
    if terms:
        parser.add_argument(
            "--terms",
            type=int,
            metavar="N",
            help="a fixed number of terms for galerkin, or the size for your own method",
        )


def add_element(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--element",
        type=str.lower,
        default="p4",
        help="the plate element of fem: p4 (default) or morley",
    )
    parser.add_argument(
        "--whole", action="store_true", help="make fem solve the whole disc, not one sector"
    )


def add_sides(parser: ArgumentParser, reference: str) -> None:
    parser.add_argument(
        "--methods",
        type=names,
        metavar="A,B",
        help="the methods to judge, each NAME, NAME:THEORY or FILE.py:FUNCTION (default: "
        "galerkin-2,galerkin, or exact)",
    )
    parser.add_argument(
        "--reference",
        metavar="METHOD",
        help=f"the method to judge them against (default: {reference})",
    )
    parser.add_argument(
        "--tolerance",
        default="5%",
        help="the largest discrepancy that passes (default 5%%)",
    )


def solving(args: Namespace) -> dict[str, Any]:
    """The shared options that the command has, as keyword arguments of its analysis."""
    return {key: getattr(args, key) for key in _SOLVING if hasattr(args, key)}


def quantities(args: Namespace, **options: tuple[str, str]) -> dict[str, Any]:
    """Keyword arguments in SI, each from (flag, kind), for the flags that were given."""
    from ..model import InputError, parse_quantity

    found = {}
    for key, (flag, kind) in options.items():
        if (text := getattr(args, flag.replace("-", "_"))) is not None:
            try:
                found[key] = parse_quantity(text, kind)
            except InputError as error:
                raise error.under(f"--{flag}") from None
    return found


def add_reading(parser: ArgumentParser, flag: str) -> None:
    group = parser.add_argument_group(
        f"how to read the file of {flag}, if that is not clear from the file"
    )
    group.add_argument(
        "--table",
        "--sheet",
        dest="table",
        help="the number of the table or step, a range like 1-4, or the name of the sheet",
    )
    group.add_argument(
        "--column", help="the column of frequencies: its heading, or its number from 1"
    )
    group.add_argument(
        "--column-unit",
        metavar="UNIT",
        help="their unit: Hz, kHz, rad/s, rpm, omega^2 or parameter",
    )
    group.add_argument(
        "--diameters-column", metavar="COLUMN", help="the column of nodal diameters, or none"
    )
    group.add_argument("--decimal", choices=("comma", "point"), help="the decimal mark")


def frequency_file(
    args: Namespace, flag: str, path: str | None = None
) -> "FrequencyFile | str | None":
    """The file that a flag names, with the options for reading it.

    If the flag names several files, `path` is one of them.
    """
    from ..model import FrequencyFile, InputError
    from ..model.messages import Message

    given = args.table, args.column, args.column_unit, args.diameters_column, args.decimal
    path = path or getattr(args, flag.lstrip("-"))
    if not any(given) and path != "":  # An unset variable in a script gives an empty name.
        return path
    if not path:
        raise InputError(
            flag, Message.error("command.empty_name" if path == "" else "command.file_missing")
        )
    return FrequencyFile(path, *given)
