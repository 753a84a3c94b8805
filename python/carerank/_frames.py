"""Frames in, and frames out. No library of frames is imported before it is needed."""

import os
from collections.abc import Mapping, Sequence
from enum import Enum
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Protocol, TypeAlias

from ._native import Frame


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Table: TypeAlias = str | os.PathLike[str] | ArrowStream | Mapping[str, Sequence[Any]]
Tables: TypeAlias = Table | Sequence[Table]


class Library(Enum):
    """Who makes a result's tables."""

    PANDAS = "pandas"
    POLARS = "polars"
    ARROW = "pyarrow"


def library_of(table: object) -> Library | None:
    packages = {kind.__module__.partition(".")[0] for kind in type(table).__mro__}
    for library in Library:
        if library.value in packages:
            return library
    return None


def installed_library() -> Library | None:
    for library in Library:
        if find_spec(library.value) is not None:
            return library
    return None


def is_frame(table: object) -> bool:
    return isinstance(table, Mapping) or hasattr(table, "__arrow_c_stream__")


def to_native(name: str, table: Any) -> Frame:
    frame = Frame(name)
    if isinstance(table, Mapping):
        for heading, values in table.items():
            _add_sequence(frame, name, str(heading), values)
    elif library_of(table) is Library.PANDAS:
        _add_pandas(frame, table.to_frame() if table.ndim == 1 else table)
    else:
        frame.add_stream(table)
    return frame


def plain(value: Any) -> Any:
    """NumPy's values as Python's own. Its finest times would become mere numbers, so times become text."""
    if getattr(getattr(value, "dtype", None), "kind", "") == "M":
        value = value.astype(str)
    return value.tolist() if hasattr(value, "tolist") else value


def _add_sequence(frame: Frame, name: str, heading: str, values: Any) -> None:
    if isinstance(values, str) or not hasattr(values, "__len__"):
        raise TypeError(f"{name}: the column {heading!r} must be a list of values")
    if library_of(values) is Library.PANDAS:
        _add_pandas_column(frame, heading, values)
    else:
        frame.add_list(heading, values.to_pylist() if hasattr(values, "to_pylist") else list(plain(values)))


def _add_pandas(frame: Frame, table: Any) -> None:
    """Column by column, as one column that Arrow refuses must not spoil the others."""
    columns = [(str(heading), values) for heading, values in table.items()]
    index = table.index
    levels = [(index.names[level], index.get_level_values(level)) for level in range(index.nlevels)]
    for level, (heading, values) in enumerate(levels):
        if heading is None and values.dtype.kind in "iu":
            columns.append((f"__index_level_{level}__", values))
        elif str(heading) not in map(str, table.columns):
            columns.insert(level, (f"__index_level_{level}__" if heading is None else str(heading), values))
    for heading, values in columns:
        _add_pandas_column(frame, heading, values)


def _add_pandas_column(frame: Frame, heading: str, values: Any) -> None:
    import pandas

    if isinstance(values.dtype, pandas.PeriodDtype):
        values = pandas.PeriodIndex(values).start_time
    if values.dtype == object and _holds_lists(values):
        return
    # pandas' other types of its own would reach us as the numbers that they are stored as.
    if not isinstance(values.dtype, pandas.IntervalDtype) and find_spec("pyarrow") is not None:
        import pyarrow

        try:
            converted = pyarrow.table([pyarrow.array(values, from_pandas=True)], names=[heading])
        except (pyarrow.ArrowException, TypeError, OverflowError):
            pass
        else:
            frame.add_stream(converted)
            return
    objects = pandas.Series(values).astype(object)
    frame.add_list(heading, objects.where(objects.notna(), None).tolist())


def _holds_lists(values: Any) -> bool:
    """Lists are left out anyway, and whole conversations would be slow to convert."""
    first = values[:100].tolist()
    return bool(first) and all(isinstance(value, list) or getattr(value, "ndim", 0) > 0 for value in first)


def from_columns(library: Library | None, names: list[str], columns: list[list[Any]]) -> Any:
    """With no library, a list of records, as in the JSON."""
    if library is None:
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    module = import_module(library.value)
    named = dict(zip(names, columns, strict=True))
    if library is Library.PANDAS:
        return module.DataFrame({name: module.Series(own, dtype=_pandas_type(own)) for name, own in named.items()})
    if library is Library.POLARS:
        return module.DataFrame([module.Series(name, own, strict=False) for name, own in named.items()])
    return module.table(named)


def _pandas_type(values: list[Any]) -> str | None:
    """Left to itself, pandas makes whole numbers fractions where one is missing."""
    kinds = set(map(type, values))
    if kinds == {int, type(None)}:
        return "Int64"
    if kinds == {bool, type(None)}:
        return "boolean"
    return "float64" if kinds == {type(None)} else None
