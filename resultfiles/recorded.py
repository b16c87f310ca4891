"""Turning the plain data in a result's `settings` back into the objects that the user gave."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from os import PathLike

from ..model.measurements import Frequencies, FrequencyFile, Measurement

_FILE_FIELDS = {field.name for field in fields(FrequencyFile)}
_MEASUREMENT_FIELDS = {field.name for field in fields(Measurement)}


def restored(source: Frequencies) -> Frequencies:
    """A FrequencyFile or Measurements, if the source holds their fields. Otherwise the source."""
    if isinstance(source, Iterator):
        source = list(source)
    if isinstance(source, Mapping):
        is_file = isinstance(source.get("path"), str | PathLike) and source.keys() <= _FILE_FIELDS
        return FrequencyFile(**source) if is_file else source
    if isinstance(source, list | tuple) and source and all(map(_is_measurement, source)):
        return [Measurement(**row) for row in source]
    return source


def _is_measurement(row: object) -> bool:
    """A row of a user's own table has other keys, or fewer, and is read by its headings."""
    return isinstance(row, Mapping) and row.keys() | {"mode_number"} == _MEASUREMENT_FIELDS
