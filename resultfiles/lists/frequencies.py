"""A list of frequencies from a solver's listing, a workbook, any other table, or memory."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model.case import Case, DiscCase
from ...model.errors import Argument, InputError, require
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.measurements import Frequencies, FrequencyFile, Measurement
from ...model.messages import Message
from ...model.scales import scales_of
from ..origin import Origin
from ..parts import Part, Place, grouped, numbered, others, unread_note
from ..recorded import restored
from .columns import Columns, by_parameter
from .finding import listings_or_tables
from .headings import hertz_per, plain_frequency_unit
from .listings import Listing


class FrequencyList(NamedTuple):
    """The `notes` say which table, column and unit were read."""

    name: str
    measurements: tuple[Measurement, ...]
    notes: tuple[Message, ...] = ()
    origin: Origin = Origin()


class _Reading(NamedTuple):
    """The frequencies of one table, and the notes on how they were read."""

    measurements: tuple[Measurement, ...]
    how: list[Message]
    origin: Origin = Origin()


def frequencies_from(source: Frequencies, case: Case | None = None) -> FrequencyList:
    """The frequencies in Hz. Frequency parameters need the `case`, with its diameters known."""
    source = restored(source)
    items = source if isinstance(source, list | tuple) else ()
    if items and all(isinstance(item, Measurement) for item in items):
        return FrequencyList("measured", tuple(items))
    require(not isinstance(source, str) or source, "frequencies", "lists.empty")
    options = _options(source)
    try:
        found = listings_or_tables(source, options)
        tables = [table for whole in found.tables for table in by_parameter(whole)]
        candidates: Sequence[Listing | Table] = found.listings or tables
        readings = [_reading_or_error(table, options, case) for table in candidates]
        # Listings are joined already, and the points of a sweep are always alternatives.
        parts = _parts(candidates, readings, may_join=0 < len(tables) == len(found.tables))
        # The last step of a run is the default, because it includes the loads of the others.
        read, choice = _chosen(candidates, parts, options.table, -1 if found.listings else 0)
        if options.table is None:
            _require_readable(candidates, readings)
        measurements, how, origin = _joined([readings[part.key - 1] for part in read])
    except InputError as error:
        raise error.in_file(options.path) from None
    name = Path(options.path).name
    in_memory = any(table.layout is Layout.MEMORY for table in tables)
    note = Message.note(
        "lists.read_from_memory" if in_memory else "lists.read_from_file",
        count=len(measurements),
        file=name,
        how=[*how, *unread_note(found.unread)],
    )
    rest = *origin.other_parts, *others(parts, read, by_user=options.table is not None)
    return FrequencyList(name, measurements, (note, *choice), replace(origin, other_parts=rest))


def one_table(source: Frequencies) -> tuple[Table, FrequencyFile, list[Message]]:
    """A sweep's whole table, the options for reading it, and notes on what else the file has."""
    source = restored(source)
    options = _options(source)
    try:
        _, tables, unread = listings_or_tables(source, options)
        require(tables, "", "studies.is_listing")
        parts = [_part(number, table, ()) for number, table in enumerate(tables, 1)]
        (read,), choice = _chosen(tables, parts, options.table, default=0)
    except InputError as error:
        raise error.in_file(options.path) from None
    return tables[read.key - 1], options, [*choice, *unread_note(unread)]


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


def _reading_or_error(
    table: Listing | Table, options: FrequencyFile, case: Case | None
) -> _Reading | InputError:
    """A fault in a table that the user has passed over does not matter."""
    try:
        if isinstance(table, Listing):
            return _read_listing(table, options)
        return _read_table(table, options, case)
    except InputError as error:
        return error


def _require_readable(
    tables: Sequence[Listing | Table], readings: Sequence[_Reading | InputError]
) -> None:
    """A table that cannot be read may belong with the others, so only the user may pass it over."""
    for number, (table, reading) in enumerate(zip(tables, readings), 1):
        if isinstance(reading, InputError) and len(tables) > 1:
            problem = Message.error(
                "lists.table_unreadable",
                number=number,
                name=table.name,
                reason=reading.full_message,
            )
            raise InputError("", problem)


def _parts(
    tables: Sequence[Listing | Table], readings: Sequence[_Reading | InputError], may_join: bool
) -> list[Part]:
    parts = []
    for number, (table, reading) in enumerate(zip(tables, readings), 1):
        values = reading.measurements if isinstance(reading, _Reading) else ()
        part = _part(number, table, values)
        if may_join:
            by_index = any(value.harmonic_index is not None for value in values)
            places = tuple(
                Place(v.harmonic_index if by_index else v.nodal_diameters, v.mode_number)
                for v in values
            )
            part = replace(part, places=places, kind=by_index)
        parts.append(part)
    return parts


def _part(number: int, table: Listing | Table, values: Sequence[Measurement]) -> Part:
    name = Message.note("parts_of_files.table", number=number, name=table.name)
    hertz = tuple(-v.frequency_hz if v.buckled else v.frequency_hz for v in values)
    return Part(number, name, hertz, places=())


def _chosen(
    tables: Sequence[Listing | Table], parts: list[Part], wanted: str | int | None, default: int
) -> tuple[list[Part], list[Message]]:
    """The tables that the user wants, and a note that lists the tables if there are several."""
    listed = [
        Message.note("lists.numbered_table", number=number, name=table.name)
        for number, table in enumerate(tables, 1)
    ]
    read = grouped(parts)[default]
    if wanted is not None:
        named = [part for part, t in zip(parts, tables) if _has_name(t, str(wanted).lower())]
        read, key = named or numbered(parts, wanted), Argument("table")
        is_clear = len(grouped(read)) == 1
        require(is_clear, key, "lists.unknown_table", wanted=str(wanted), tables=listed)
    if len(tables) == 1:
        return read, []
    if len(read) > 1:
        numbers = [part.key for part in read]
        return read, [Message.note("parts_of_files.tables_joined", numbers=numbers, tables=listed)]
    note = Message.note("lists.table_chosen", number=read[0].key, count=len(tables), tables=listed)
    return read, [note]


def _joined(readings: Sequence[_Reading | InputError]) -> _Reading:
    whole = _Reading((), [])
    for reading in readings:
        if isinstance(reading, InputError):
            raise reading
        columns = whole.origin.other_parts + reading.origin.other_parts
        whole = _Reading(
            whole.measurements + reading.measurements,
            whole.how + reading.how,
            replace(reading.origin, other_parts=columns),
        )
    return whole


def _has_name(table: Listing | Table, lower_case_name: str) -> bool:
    sheet = table.sheet if isinstance(table, Table) else None
    return any(name.lower() == lower_case_name for name in (table.name, sheet) if name is not None)


def _read_table(table: Table, options: FrequencyFile, case: Case | None) -> _Reading:
    columns = Columns(table, options)
    measurements = in_hertz(columns.measurements(), columns.is_parameter, case)
    how = [*columns.notes, *unread_note(list(columns.unused().values()))]
    if table.sheet is not None:
        how.insert(0, Message.note("lists.sheet_used", sheet=table.sheet))
    return _Reading(measurements, how, Origin(other_parts=columns.other_parts()))


def _read_listing(listing: Listing, options: FrequencyFile) -> _Reading:
    require(options.column is None, Argument("column"), "listings.option_not_used")
    require(
        options.diameters_column is None, Argument("diameters_column"), "listings.option_not_used"
    )
    unit = plain_frequency_unit(options.unit)
    scale = hertz_per(unit)
    measurements = tuple(
        Measurement(
            scale * abs(e.frequency),
            harmonic_index=e.harmonic_index,
            buckled=e.frequency < 0,
            mode_number=e.mode_number,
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
    return _Reading(
        measurements, how, Origin(is_solver=True, repeats_values=listing.repeats_values)
    )
