"""Where outside values come from, which decides what they may leave out."""

from dataclasses import dataclass

from ..model.messages import Message


@dataclass(frozen=True)
class OtherPart:
    """A step, a table, a sheet or a column of frequencies that a file has beside those read."""

    name: Message  # such as 'step 2' or 'sheet "At rest"'
    hertz: tuple[float, ...] = ()  # as far as they can be read; negative for a buckled mode
    is_deselected: bool = False  # whether the user chose another part, rather than the reader


@dataclass(frozen=True)
class Origin:
    is_solver: bool = False  # a solver's own listing or result file, which leaves out no mode
    repeats_values: bool = False  # CalculiX's cyclic output, which has every eigenvalue twice
    other_parts: tuple[OtherPart, ...] = ()
