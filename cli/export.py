"""Write the fields as VTU, the mesh as .msh, and a CalculiX or Abaqus deck."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, method=False, out="export")
    options.add_selection(parser)
    options.add_accuracy(parser, terms=False)


def run(args: Namespace) -> int:
    from ..compare import export

    return finish(export(case_of(args), args.out, **options.solving(args)), args)
