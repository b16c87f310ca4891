"""Write the fields as VTU, the mesh as .msh, and a CalculiX or Abaqus deck."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import options
from .running import case_of, report, show


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, method=False, out="export")
    options.add_selection(parser)
    options.add_accuracy(parser, terms=False)


def run(args: Namespace) -> int:
    from ..compare import export
    from ..model.io.folders import staged

    case = case_of(args)
    with staged(Path(args.out), tidy=True):  # Write both the files and the report, or neither.
        result = export(case, args.out, **options.solving(args))
        report(result, args)
    return show(result, args)
