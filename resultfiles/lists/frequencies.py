"""A list of frequencies from a solver's listing, a workbook, any other table, or memory."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...model.case import Case, DiscCase
from ...model.errors import Argument, InputError, require
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.measurements import Frequencies, FrequencyFile, Measurement
from ...model.messages import Message
from ...model.scales import scales_of
from ..origin import Origin
from ..recorded import restored
from .columns import Columns, by_parameter
from .finding import listings_or_tables
from .headings import hertz_per, plain_frequency_unit
from .listings import Listing

T = TypeVar("T", Listing, Table)


class FrequencyList(NamedTuple):
    """The `notes` say which table, column and unit were read."""

    name: str
    measurements: tuple[Measurement, ...]
    notes: tuple[Message, ...] = ()
    origin: Origin = Origin()


def frequencies_from(source: Frequencies, case: Case | None = None) -> FrequencyList:
    """The frequencies in Hz. Frequency parameters need the `case`, with its diameters known."""
    source = restored(source)
    items = source if isinstance(source, list | tuple) else ()
    if items and all(isinstance(item, Measurement) for item in items):
        return FrequencyList("measured", tuple(items))
    options, in_memory = _options(source), False
    name = Path(options.path).name
    try:
        found = listings_or_tables(source, options)
        if listings := [item for item in found if isinstance(item, Listing)]:
            # The last step of a run is the default, because it includes the loads of the others.
            listing, choice = _chosen(listings, options.table, default=-1)
            measurements, how = _read_listing(listing, options)
        else:
            tables = [t for whole in found if isinstance(whole, Table) for t in by_parameter(whole)]
            table, choice = _chosen(tables, options.table, default=0)
            columns = Columns(table, options)
            measurements = in_hertz(columns.measurements(), columns.is_parameter, case)
            how, in_memory = columns.notes, table.layout is Layout.MEMORY
            if table.sheet is not None:
                how.insert(0, Message.note("lists.sheet_used", sheet=table.sheet))
    except InputError as error:
        raise error.in_file(options.path) from None
    read = Message.note(
        "lists.read_from_memory" if in_memory else "lists.read_from_file",
        count=len(measurements),
        file=name,
        how=how,
    )
    return FrequencyList(name, measurements, (read, *choice))


def one_table(source: Frequencies) -> tuple[Table, FrequencyFile, list[Message]]:
    """A sweep's whole table, the options for reading it, and a note if there are other tables."""
    source = restored(source)
    options = _options(source)
    try:
        tables = [item for item in listings_or_tables(source, options) if isinstance(item, Table)]
        require(tables, "", "studies.is_listing")
        table, choice = _chosen(tables, options.table, default=0)
    except InputError as error:
        raise error.in_file(options.path) from None
    return table, options, choice


def in_hertz(
    values: tuple[Measurement, ...], is_parameter: bool, case: Case | None
) -> tuple[Measurement, ...]:
    """Convert frequency parameters to frequencies. Other values are in Hz already."""
    if not is_parameter:
        return values
    if not isinstance(case, DiscCase):
        raise InputError("frequency parameter", Message.error("lists.parameter_needs_disc"))
    scale = scales_of(case).frequency / (2 * math.pi)
    return tuple(
        replace(
            value,
            frequency_hz=scale * value.frequency_hz,
            uncertainty_hz=value.uncertainty_hz and scale * value.uncertainty_hz,
        )
        for value in values
    )


def _options(source: Frequencies) -> FrequencyFile:
    if isinstance(source, FrequencyFile):
        return source
    return FrequencyFile(source if isinstance(source, str | Path) else "measured")


def _chosen(tables: Sequence[T], wanted: str | int | None, default: int) -> tuple[T, list[Message]]:
    """The table that the user wants, and a note that lists the tables if there are several."""
    listed = [
        Message.note("lists.numbered_table", number=number, name=table.name)
        for number, table in enumerate(tables, 1)
    ]
    index = range(len(tables))[default]
    if wanted is not None:
        text = str(wanted).lower()
        found = [i for i, table in enumerate(tables) if _has_name(table, text)]
        found = found or [i for i in range(len(tables)) if text == str(i + 1)]
        key = Argument("table")
        require(len(found) == 1, key, "lists.unknown_table", wanted=str(wanted), tables=listed)
        index = found[0]
    if len(tables) == 1:
        return tables[index], []
    note = Message.note("lists.table_chosen", number=index + 1, count=len(tables), tables=listed)
    return tables[index], [note]


def _has_name(table: Listing | Table, lower_case_name: str) -> bool:
    sheet = table.sheet if isinstance(table, Table) else None
    return any(name.lower() == lower_case_name for name in (table.name, sheet) if name is not None)


def _read_listing(
    listing: Listing, options: FrequencyFile
) -> tuple[tuple[Measurement, ...], list[Message]]:
    """The listing's frequencies, and the notes on how they were read."""
    require(options.column is None, Argument("column"), "listings.option_not_used")
    require(
        options.diameters_column is None, Argument("diameters_column"), "listings.option_not_used"
    )
    unit = plain_frequency_unit(options.unit)
    scale = hertz_per(unit)
    measurements = tuple(
        Measurement(
            scale * abs(e.frequency), harmonic_index=e.harmonic_index, buckled=e.frequency < 0
        )
        for e in listing.entries
    )
    column = Message.note("lists.named_column", heading=listing.column)
    how = [
        Message.note("lists.listing_used", name=listing.name),
        Message.note("lists.in_unit", column=column, unit=unit),
    ]
    if listing.is_checked:
        how.append(Message.note("lists.checked_against_radians"))
    if listing.entries[0].harmonic_index is not None:
        how.append(Message.note("lists.has_harmonic_indices"))
    return measurements, how
