"""Options that several commands share, and their values as the analyses take them."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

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


def numbers(text: str) -> list[int]:
    """Whole numbers written like 0-5 or 0,2,4."""
    found: list[int] = []
    for part in text.replace("–", "-").split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:-\s*(\d{1,4})\s*)?", part, re.ASCII)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise ArgumentTypeError(f'cannot read "{text}"; write it like 0-5 or 0,2,4')
        found += range(int(match[1]), int(match[2] or match[1]) + 1)
    return found


def decimals(text: str) -> list[float]:
    try:
        return [float(part) for part in names(text)]
    except ValueError:
        raise ArgumentTypeError(f'cannot read "{text}"; write it like 4,2,1') from None


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def add_output(parser: ArgumentParser, out: str | None = None) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print one JSON document instead of tables"
    )
    parser.add_argument(
        "--out", metavar="DIR", default=out, help="write the report, results and figures here"
    )
    parser.add_argument(
        "--units",
        choices=("metric", "inch", "nondimensional"),
        help="of tables and figures (default: inch if the case is); JSON and CSV stay in SI",
    )
    parser.add_argument("--junit", metavar="FILE", help="write JUnit XML here, for a CI gate")
    parser.add_argument("--author", metavar="NAME", help="for the report's heading")
    parser.add_argument(
        "--document-number", "--document", dest="document_number", metavar="TEXT", help="likewise"
    )


def add_case(parser: ArgumentParser, method: bool = True, out: str | None = None) -> None:
    parser.add_argument("case", help="a TOML case file")
    add_output(parser, out)
    if method:
        parser.add_argument(
            "--method",
            help="galerkin-1, galerkin-2, galerkin, exact, fem-ring, fem, calculix or "
            "FILE.py:FUNCTION (default: fem-ring where it applies, else fem)",
        )


def add_selection(
    parser: ArgumentParser, count: str = "the lowest N modes instead, a disc's double modes twice"
) -> None:
    parser.add_argument(
        "--diameters", type=numbers, metavar="0-5", help="nodal diameters (default 0-5)"
    )
    parser.add_argument("--circles", type=numbers, metavar="0", help="nodal circles (default 0)")
    parser.add_argument("--count", type=int, metavar="N", help=count)


def add_state(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--at-rest", action="store_true", help="as tapped on the arbor: no spin and no heat"
    )
    parser.add_argument("--hung-free", action="store_true", help="that, and off the arbor")


def add_accuracy(parser: ArgumentParser, terms: bool = True) -> None:
    parser.add_argument("--rtol", type=float, help="the relative error to refine to")
    if terms:
        parser.add_argument(
            "--terms",
            type=int,
            metavar="N",
            help="a fixed number of terms for galerkin, or your size",
        )


def add_element(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--element", type=str.lower, default="p4", help="of fem: p4 (default) or morley"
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
        "--reference", metavar="METHOD", help=f"what to judge them by (default: {reference})"
    )
    parser.add_argument("--tolerance", default="5%", help="default 5%%")


def solving(args: Namespace) -> dict[str, Any]:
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
    group = parser.add_argument_group(f"reading the file of {flag}, where it leaves doubt")
    group.add_argument("--table", "--sheet", dest="table", help="its number, or a sheet's name")
    group.add_argument("--column", help="of the frequencies: its heading, or its place from 1")
    group.add_argument(
        "--column-unit", metavar="UNIT", help="Hz, kHz, rad/s, rpm, omega^2 or parameter"
    )
    group.add_argument("--diameters-column", metavar="COLUMN", help="of nodal diameters, or none")
    group.add_argument("--decimal", choices=("comma", "point"), help="the decimal mark")


def frequency_file(args: Namespace, flag: str, path: str | None = None) -> Any:
    """`path` is one of several files that the flag names."""
    from ..model import FrequencyFile, InputError

    given = args.table, args.column, args.column_unit, args.diameters_column, args.decimal
    path = path or getattr(args, flag.lstrip("-"))
    if not path and any(given):
        raise InputError(flag, "is missing; the options for reading a file need it")
    return FrequencyFile(path, *given) if any(given) else path
