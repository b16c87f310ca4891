"""No command takes a flag twice, because one of the two values would be dropped."""

import argparse

import pytest
from platecheck.cli import build_parser, main


def test_every_flag_of_every_command_is_refused_the_second_time(capsys):
    parser = build_parser()
    (commands,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    tried = 0
    for name, command in commands.choices.items():
        for action in (a for a in command._actions if a.option_strings and a.dest != "help"):
            value = [] if action.nargs == 0 else [str(next(iter(action.choices or "1")))]
            first, last = action.option_strings[0], action.option_strings[-1]
            with pytest.raises(SystemExit) as stop:
                parser.parse_args([name, first, *value, last, *value])
            said = capsys.readouterr().err.splitlines()[-1]
            assert (stop.value.code, first in said, "more than once" in said) == (2, True, True)
            tried += 1
    assert tried > 100


def test_two_files_to_judge_are_refused_before_either_is_read(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["compare", "case.toml", "--against", "a.csv", "--against=b.csv"])
    assert stop.value.code == 2
    assert "--against: This option was given more than once" in capsys.readouterr().err
