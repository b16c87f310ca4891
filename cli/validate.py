"""Recompute the printed and published cases."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(args: Namespace) -> int:
    from ..compare import validate

    return finish(validate(), args)
