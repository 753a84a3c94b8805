"""Python's results are the command's."""

import inspect
import json
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints

import pandas
import polars
import pyarrow.csv
import pytest
from conftest import DEMO, command, command_json

import carerank
from carerank import _native

pytestmark = pytest.mark.filterwarnings("ignore::carerank.CarerankWarning")

GAMES, TEAMS = DEMO / "comparisons.csv", DEMO / "items.csv"
READERS = {
    "pandas": (pandas.read_csv, pandas.DataFrame),
    "polars": (lambda path: polars.read_csv(path, try_parse_dates=True), polars.DataFrame),
    "arrow": (pyarrow.csv.read_csv, pyarrow.Table),
    "path": (lambda path: path, pandas.DataFrame),
}
CALLS = [
    ("fit", {}, ""),
    ("fit", {"covariates": ["log(payroll)"], "auto": True}, "--covariates log(payroll) --auto"),
    (
        "fit",
        {"covariates": "curve(payroll),region", "advantage": True, "neutral": "neutral", "level": 0.9, "top": 5},
        "--covariates curve(payroll),region --advantage --neutral neutral --level 0.9 --top 5",
    ),
    (
        "fit",
        {"where": ["date>=2022-06-01", "neutral=false"], "alias": {"Fenmere": "Irongate"}, "simultaneous": False},
        "--where date>=2022-06-01 --where neutral=false --alias Fenmere=Irongate",
    ),
    ("fit", {"min_games": 90, "scale": "elo", "se": None}, "--min-games 90 --scale elo"),
    ("fit", {"by": "neutral"}, "--by neutral"),
    ("top_k", {"k": 5, "item": ["Irongate", "Fenmere"]}, "--k 5 --item Irongate --item Fenmere"),
    ("compare", {"first": "Irongate", "second": "Fenmere", "ties": "model"}, "Irongate Fenmere --ties model"),
    ("forecast", {"among": ["Irongate", "Fenmere", "Rookhaven"], "k": 2}, "--among Irongate,Fenmere,Rookhaven --k 2"),
    ("cross_validate", {"covariates": ["squad_age"], "folds": 3}, "--covariates squad_age --folds 3"),
    ("check", {"k": 3}, "--k 3"),
    ("next", {"count": 4, "k": 3}, "--count 4 --k 3"),
    ("history", {"time": "date", "item": "Irongate"}, "--time date --item Irongate"),
    (
        "backtest",
        {"time": "date", "from_": "2023-06-01", "every": "year"},
        "--time date --from 2023-06-01 --every year",
    ),
]


def as_json(value):
    if isinstance(value, carerank.Fields):
        return {name: as_json(value[name]) for name in value}
    if isinstance(value, pandas.DataFrame):
        return value.astype(object).where(value.notna(), None).to_dict("records")
    if isinstance(value, polars.DataFrame):
        return value.to_dicts()
    if isinstance(value, pyarrow.Table):
        return value.to_pylist()
    return value


def without_sentences(document):
    """They name files or frames, and flags or keywords."""
    document["warnings"] = len(document["warnings"])
    document["notices"] = [notice["code"] for notice in document["notices"]]
    document.get("data", {}).pop("detected", None)
    return document


def assert_same(result, *words):
    assert without_sentences(as_json(result)) == without_sentences(command_json(*words))


@pytest.mark.parametrize("library", READERS)
@pytest.mark.parametrize(("name", "keywords", "flags"), CALLS)
def test_every_field_equals_the_commands(library, name, keywords, flags):
    read, frame_type = READERS[library]
    result = getattr(carerank, name)(read(GAMES), items=read(TEAMS), **keywords)
    assert_same(result, name.replace("_", "-"), GAMES, *flags.split(), "--items", TEAMS)
    assert isinstance(result.notices, frame_type)


def test_frames_stand_in_for_the_other_files(games, teams, tmp_path):
    new = pandas.DataFrame({"team": ["Newcomer"], "payroll": [25.0]})
    fixtures = pandas.DataFrame({"home": ["Irongate"], "away": ["Fenmere"]})
    new.to_csv(tmp_path / "new.csv", index=False)
    fixtures.to_csv(tmp_path / "fixtures.csv", index=False)
    predicted = carerank.predict(games, teams, new=new, covariates="payroll")
    assert_same(predicted, "predict", GAMES, "--items", TEAMS, "--covariates=payroll", "--new", tmp_path / "new.csv")
    assert_same(carerank.forecast(games, fixtures=fixtures), "forecast", GAMES, "--fixtures", tmp_path / "fixtures.csv")
    assert_same(carerank.next(items=teams), "next", "--items", TEAMS)
    assert_same(carerank.simulate(kind="orders", n=12, seed=4), "simulate", "--kind=orders", "--n=12", "--seed=4")


def test_a_result_is_written_as_the_command_prints_it(tmp_path):
    result = carerank.fit(GAMES, TEAMS, covariates="squad_age", auto=True)
    words = ["fit", GAMES, "--items", TEAMS, "--covariates=squad_age", "--auto"]
    assert str(result) + "\n" == command(*words).stdout
    for name, table, flag in [
        ("a.csv", None, "--format=csv"),
        ("b.csv", "coefficients", "--table=coefficients"),
        ("c.svg", None, "--format=svg"),
    ]:
        result.save(tmp_path / name, table)
        assert (tmp_path / name).read_text() == command(*words, flag).stdout
    assert json.loads(result.text("json"))["items"] == command_json(*words)["items"]
    with pytest.raises(carerank.UsageError, match=r"end the name in \.html"):
        result.save(tmp_path / "ranking.pdf")


@pytest.mark.parametrize("name", [None, *sorted(set(_native.commands()) - {"completions", "man"})])
def test_each_command_is_a_function_that_declares_and_explains_each_flag(name):
    function = getattr(carerank, (name or "explore").replace("-", "_"))
    declared = set(inspect.signature(function).parameters) - {"data", "first", "second", "settings"}
    for shared in get_args(get_type_hints(function).get("settings")):
        declared |= set(shared.__annotations__)
    assert declared == set(_native.keywords(name))
    for keyword in declared:
        assert f"\n    {keyword}" in inspect.getdoc(function)


def test_the_types_of_the_settings_are_up_to_date():
    folder = Path(__file__).parents[1]
    fresh = subprocess.run([sys.executable, "-P", folder / "write_settings.py"], capture_output=True, text=True)
    assert fresh.stdout == (folder / "carerank" / "_settings.py").read_text()


def test_the_command_has_the_programs_version_and_exit_statuses():
    assert command("--version").stdout == f"carerank {carerank.__version__}\n"
    assert command("fit", "absent.csv", check=False).returncode == 1
    assert command("fit", "@demo", "--level=7", check=False).returncode == 2


def test_a_page_is_the_commands_up_to_its_notes():
    page = carerank.fit("@seasons", time="date").text("html")
    printed = command("fit", "@seasons", "--time=date", "--format=html").stdout
    assert page.count("<svg") == 2
    assert page.rpartition("</figure>")[0] == printed.rpartition("</figure>")[0]
