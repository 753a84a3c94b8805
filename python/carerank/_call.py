"""From Python's arguments to the compiled part, and back."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from inspect import cleandoc
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._errors import CarerankWarning
from ._frames import installed_library, is_frame, library_of, plain, to_native
from ._result import Result

if TYPE_CHECKING:
    from ._native import Argument

Function = TypeVar("Function", bound=Callable[..., Any])

TABLE_KEYWORDS = ("items", "fixtures", "new")

DATA_HELP = """
`data` is a frame of pandas, Polars or Arrow, a dict of columns, a path, or a list of them. `items` is the same for
the items' covariates, with a row for each item. The columns are detected, and keywords can name them.
"""


def _table(name: str, table: object) -> "Argument":
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    if is_frame(table):
        return to_native(name, table)
    remedy = "call its collect() first" if hasattr(table, "collect") else "put the rows in a frame with named columns"
    raise TypeError(f"{name} must be a frame, a dict of columns or a path, and not {type(table).__name__}; {remedy}")


def _value(value: Any) -> "Argument":
    value = plain(value)
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Mapping):
        return [f"{old}={new}" for old, new in value.items()]
    if isinstance(value, Iterable):
        return [str(own) for own in value]
    return str(value)


class Call:
    """A command with its arguments. No command means the explorer."""

    def __init__(self, command: str | None, data: Any, keywords: Mapping[str, Any], sides: Iterable[Any] = ()) -> None:
        self.name = (command or "explore").replace("-", "_")
        self._check(command, keywords)
        given = {name: value for name, value in keywords.items() if value is not None}
        # An iterator can be read only once, and a value is both passed and shown.
        given = {
            name: list(value) if isinstance(value, Iterator) and not is_frame(value) else value
            for name, value in given.items()
        }
        if isinstance(data, list | tuple) and data and all(_is_table(table) for table in data):
            tables = {f"data[{number}]": table for number, table in enumerate(data)}
        else:
            tables = {} if data is None else {"data": data}
        self.positional = [_table(name, table) for name, table in tables.items()]
        self.keywords = [
            (name, _table(name, value) if name in TABLE_KEYWORDS else _value(value)) for name, value in given.items()
        ]
        words = [_shown(name, table) for name, table in tables.items()]
        self._shown = words if len(words) < 2 else [f"[{', '.join(words)}]"]
        for side in map(_value, sides):
            self.positional.append("+".join(side) if isinstance(side, list) else str(side))
            self._shown.append(repr(self.positional[-1]))
        self._shown += [f"{name}={_shown(name, value)}" for name, value in given.items()]
        frames = [*tables.values(), *(given.get(name) for name in TABLE_KEYWORDS)]
        self.library = next(filter(None, map(library_of, frames)), None) or installed_library()

    def _check(self, command: str | None, keywords: Iterable[str]) -> None:
        known = _native.keywords(command)
        for name in keywords:
            if name not in known:
                near = get_close_matches(name, known, n=1)
                hint = f"did you mean {near[0]!r}?" if near else f"help(carerank.{self.name}) lists them"
                raise TypeError(f"{self.name}() has no keyword {name!r}; {hint}")

    def __str__(self) -> str:
        return f"carerank.{self.name}({', '.join(self._shown)})"


def _is_table(value: object) -> bool:
    """A dict in a list is more likely one row than a table."""
    return isinstance(value, str | os.PathLike) or hasattr(value, "__arrow_c_stream__")


def _shown(name: str, value: Any) -> str:
    """A frame goes by the name of its argument."""
    if isinstance(value, os.PathLike):
        return repr(os.fsdecode(value))
    if name.partition("[")[0] in ("data", *TABLE_KEYWORDS) and is_frame(value):
        return name
    return repr(value if isinstance(value, int | float) else _value(value))


def run(command: str, data: Any, keywords: Mapping[str, Any], sides: Iterable[Any] = ()) -> Result:
    call = Call(command, data, keywords, sides)
    results = _native.answer(command, call.positional, call.keywords, str(call))
    for code, message in results.warnings():
        warnings.warn(CarerankWarning(message, code), stacklevel=3)
    return Result(results, call.library)


def with_settings(function: Function) -> Function:
    """Adds the help of each shared setting to a function's docstring."""
    takes_forecasts = function.__name__ in ("forecast", "explore")
    common: list[str] = []
    others: list[str] = []
    for setting in _native.settings():
        if takes_forecasts or not setting["is_of_forecasts"]:
            choices = f" ({', '.join(setting['choices'])})" if setting["choices"] else ""
            part = common if setting["is_common"] or setting["is_of_forecasts"] else others
            part.append(f"    {setting['name']}{choices}: {setting['help']}")
    own = cleandoc(function.__doc__ or "")
    lines = [own.rstrip(), DATA_HELP, "Common settings:", *common, "", "Other settings:", *others]
    function.__doc__ = "\n".join(lines)
    return function
