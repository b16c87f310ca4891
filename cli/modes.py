"""Find the natural frequencies and mode shapes by one method."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    options.add_state(parser)
    options.add_selection(parser)
    options.add_accuracy(parser)
    options.add_element(parser)


def run(args: Namespace) -> int:
    from ..compare import modes

    return finish(modes(case_of(args), args.method, **options.solving(args)), args)
