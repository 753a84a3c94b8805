"""What a command returns."""

import os
from collections.abc import Iterator
from typing import Any, Literal

from ._frames import Library, from_columns
from ._native import Results

# A long ranking is cut to about a screen when a prompt shows it.
SHOWN_LINES = 60


class Fields:
    """Named values, which are read as attributes or by key: `result.fit.tau`, `result["fit"]["tau"]`."""

    def __init__(self, fields: dict[str, Any], library: Library | None) -> None:
        self._fields = fields
        self._library = library
        self._made: dict[str, Any] = {}

    def keys(self) -> list[str]:
        """The names of the fields."""
        return list(self._fields)

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __getitem__(self, name: str) -> Any:
        if name not in self._made:
            value = self._fields[name]
            if isinstance(value, dict):
                value = Fields(value, self._library)
            elif isinstance(value, tuple):
                value = from_columns(self._library, *value)
            self._made[name] = value
        return self._made[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._fields:
            raise AttributeError(f"there is no field {name!r}; the fields are {', '.join(self._fields)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return "Fields(" + ", ".join(f"{name}={self[name]!r}" for name in self._fields) + ")"


class Result(Fields):
    """A command's answer. Its attributes are the fields of the command's JSON, and `keys()` lists them.

    Tables, such as `items` and `coefficients`, are frames of the library that the data came in.
    """

    def __init__(self, results: Results, library: Library | None) -> None:
        super().__init__(results.fields(), library)
        self._results = results

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in self._fields:
            return super().__getattr__(name)
        tables = [own for own, value in self._fields.items() if isinstance(value, tuple) and any(value[1])]
        raise AttributeError(
            f"a result has no {name!r}; its tables are {', '.join(reversed(tables))}, keys() lists every field, "
            "and save() writes a file"
        )

    def save(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write a file, in the format that its name ends in: .html, .csv, .json, .md or .svg.

        A CSV holds the last table, or the one that `table` names. An existing file is replaced.
        """
        self._results.save(path, table)

    def text(
        self, format: Literal["table", "json", "csv", "markdown", "svg", "html"] = "table", table: str | None = None
    ) -> str:
        """What the command prints with this `--format` and `--table`."""
        return self._results.text(format, table)

    def __reduce__(self) -> tuple[type[Fields], tuple[dict[str, Any], Library | None]]:
        """A pickle keeps every field, but not the compiled report that writes files."""
        return Fields, (self._fields, self._library)

    def __str__(self) -> str:
        return self.text().rstrip("\n")

    def __repr__(self) -> str:
        lines = self.text().splitlines()
        if len(lines) > SHOWN_LINES:
            lines[SHOWN_LINES:] = [f"… and {len(lines) - SHOWN_LINES:,} more lines; print() shows them all."]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return self._results.for_a_notebook()
