"""Prints carerank/_settings.py from the list of settings in the installed module.

After a change to that list, install the wheel and run: python -P write_settings.py > carerank/_settings.py
"""

from typing import TYPE_CHECKING

from carerank import _native

if TYPE_CHECKING:
    from carerank._native import Setting

HEAD = '''"""The types of the shared keywords. write_settings.py makes this file from the list of settings."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal, TypedDict

from ._frames import Table
'''
# Those that take more than their flags' text suggests.
WIDER = {
    "alias": "Mapping[str, str]",
    "as_of": "int | date",
    "anchor": "int",
    "points": "Sequence[float]",
    "margins": "Sequence[float]",
}


def annotation(setting: "Setting") -> str:
    one = {"switch": "bool", "text": "str", "whole": "int", "number": "float", "table": "Table"}[setting["kind"]]
    if setting["choices"]:
        one = "Literal[" + ", ".join(f'"{choice}"' for choice in setting["choices"]) + "]"
    kinds = [one]
    if setting["is_plural"]:
        kinds.append("Sequence[str | int]" if one == "str" else f"Sequence[{one}]")
    if setting["name"] in WIDER:
        kinds.append(WIDER[setting["name"]])
    return " | ".join([*kinds, "None"])


def source() -> str:
    shared = ["", "class Settings(TypedDict, total=False):"]
    of_forecasts = ["", "", "class ForecastSettings(Settings, total=False):"]
    for setting in _native.settings():
        # Each function names `items` itself, as its second argument.
        if setting["name"] != "items":
            lines = of_forecasts if setting["is_of_forecasts"] else shared
            lines.append(f"    {setting['name']}: {annotation(setting)}")
    return "\n".join([HEAD, *shared, *of_forecasts])


if __name__ == "__main__":
    print(source())
