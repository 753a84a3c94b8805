"""Each type of column is read as what it means."""

import math
import subprocess
import sys
from decimal import Decimal

import numpy
import pandas
import polars
import pyarrow
import pytest

import carerank

pytestmark = pytest.mark.filterwarnings("ignore::carerank.CarerankWarning")

SEVEN_TO_THREE = {"winner": ["Ash"] * 7 + ["Elm"] * 3, "loser": ["Elm"] * 7 + ["Ash"] * 3}


def lead(data, first="Ash", second="Elm", **keywords):
    return numpy.asarray(carerank.compare(data, first, second, **keywords).pairs["difference"])[0]


@pytest.mark.parametrize(
    "make",
    [
        dict,
        lambda columns: {name: numpy.array(values) for name, values in columns.items()},
        lambda columns: pandas.DataFrame(columns, dtype=object),
        lambda columns: pandas.DataFrame(columns, dtype="category"),
        lambda columns: pandas.DataFrame(columns).sample(frac=1, random_state=1),
        lambda columns: pandas.DataFrame(columns).set_index("winner"),
        lambda columns: pandas.DataFrame(columns).set_index(["winner", "loser"]),
        lambda columns: polars.DataFrame(columns).cast(polars.Categorical),
        lambda columns: polars.DataFrame(columns).cast(polars.Enum(["Elm", "Ash"])),
        lambda columns: polars.DataFrame(columns).cast(polars.Binary),
        lambda columns: pyarrow.concat_tables(
            [pyarrow.table(columns).slice(*part) for part in [(0, 4), (4, 0), (4, 6)]]
        ),
        lambda columns: pyarrow.table(columns).to_reader(max_chunksize=3),
        lambda columns: [pandas.DataFrame(columns)[:4], polars.DataFrame(columns)[4:]],
    ],
)
def test_any_container_gives_the_closed_form(make):
    assert lead(make(SEVEN_TO_THREE)) == pytest.approx(math.log(7 / 3))


@pytest.mark.parametrize("weight", [1.125, Decimal("1.125"), numpy.float32(1.125), numpy.float16(1.125)])
def test_a_fraction_is_never_taken_for_thousands(weight):
    games = pandas.DataFrame(SEVEN_TO_THREE).assign(times=[weight] * 10)
    assert carerank.fit(games, weight="times").data.comparisons == 11.25


# The first is twice as strong as the second, and the second as the third.
CHAIN = pandas.DataFrame({"winner": [0, 0, 1, 1, 1, 2], "loser": [1, 1, 0, 2, 2, 1]})


@pytest.mark.parametrize(
    "items",
    [
        pandas.DataFrame({"size": [2 / 3, 1 / 3, 0]}),
        pandas.DataFrame({"size": [0, 2 / 3, 1 / 3]}, index=[2, 0, 1]),
        pandas.Series([0, 2 / 3, 1 / 3], index=["2", "0", "1"], name="size"),
    ],
)
def test_any_index_holds_the_items_ids_and_every_digit_of_a_covariate_arrives(items):
    fit = carerank.fit(CHAIN, items, covariates="size")
    assert fit.coefficients.estimate[0] == pytest.approx(3 * math.log(2), rel=1e-9)


def test_whole_ids_stay_whole_beside_missing_ones():
    fit = carerank.fit(CHAIN.reindex(range(7)).assign(round=1), skip_bad_rows=True)
    assert list(fit.items.id) == ["0", "1", "2"]
    assert fit.data.skipped_rows == 1


def test_a_crosstab_is_a_matrix_of_wins():
    games = pandas.DataFrame(SEVEN_TO_THREE)
    assert lead(pandas.crosstab(games.winner, games.loser)) == pytest.approx(math.log(7 / 3))


def test_a_column_of_mixed_objects_is_read():
    races = pandas.DataFrame({"race": [1, 1, 2, 2, 3, 3], "driver": ["Ash", "Elm"] * 3})
    races["position"] = [1, "DNF", 1, 2, "DNF", 1]
    assert lead(races) == pytest.approx(math.log(2))


def test_nested_fields_have_dotted_names_and_lists_are_left_out():
    games = pandas.DataFrame(SEVEN_TO_THREE)
    games["meta"] = [None, *[{"topic": "code", "tags": ["a"]}] * 9]
    games["talk"] = [[{"role": "user"}]] * 10
    for frame in [games, pyarrow.table(games)]:
        assert lead(frame, where="meta.topic=code") == pytest.approx(math.log(6 / 3))


@pytest.mark.parametrize(
    "convert",
    [
        lambda times: times,
        lambda times: times.tz_localize("Asia/Tokyo"),
        lambda times: times.to_period("D"),
        lambda times: times.date,
    ],
)
def test_times_are_those_of_their_own_zone(convert):
    games = pandas.DataFrame(SEVEN_TO_THREE).assign(date=convert(pandas.date_range("2024-03-01 01:00", periods=10)))
    assert lead(games, where="date>=2024-03-03") == pytest.approx(math.log(5 / 3))


def test_a_long_frame_in_chunks_is_counted_whole():
    games = pyarrow.concat_tables([pyarrow.table(SEVEN_TO_THREE).take(numpy.arange(1010) % 10)] * 150)
    assert carerank.fit(games).items["wins"].to_pylist() == [106_050, 45_450]


def test_missing_ranks_leave_the_others_whole():
    games = {"winner": ["Ash", "Elm", "Ash", "Oak"], "loser": ["Elm", "Ash", "Elm", "Ash"]}
    ranks = carerank.fit(pandas.DataFrame(games)).items["rank"]
    assert str(ranks.dtype) == "Int64"
    assert ranks.dropna().tolist() == [1, 2]


@pytest.mark.parametrize(
    ("absent", "data", "kind"),
    [("pyarrow", "__import__('pandas').DataFrame(games)", "DataFrame"), ("pandas pyarrow polars", "games", "list")],
)
def test_no_library_is_needed(absent, data, kind):
    script = f"""
import sys
sys.modules.update(dict.fromkeys({absent.split()}))
import carerank
games = {{"a": ["Ash"] * 2, "b": ["Elm"] * 2, "wins_a": [7.0, None], "wins_b": [3, None]}}
fit = carerank.fit({data})
print(type(fit.items).__name__, fit.data.comparisons)
"""
    assert subprocess.check_output([sys.executable, "-P", "-c", script], text=True) == f"{kind} 10\n"


@pytest.mark.parametrize("kind", ["str", "category", object])
def test_a_missing_text_is_blank(kind):
    games = pandas.DataFrame(SEVEN_TO_THREE).assign(topic=pandas.Series([None, None, *["code"] * 8], dtype=kind))
    assert lead(games[1:], where="topic=code") == pytest.approx(math.log(5 / 3))


def test_a_frame_of_group_sizes_is_the_frame_that_was_counted(games):
    sizes = games.groupby(["home", "away", "result"]).size()
    for counted in [sizes, sizes.reset_index()]:
        assert list(carerank.fit(counted).items.score) == pytest.approx(list(carerank.fit(games).items.score))


def test_numpys_times_and_pandas_missing_values_keep_their_meaning_in_a_dict():
    dates = pandas.date_range("2024-03-01", periods=10, unit="ns").to_numpy()
    games = {**SEVEN_TO_THREE, "date": dates, "round": pandas.Series([None, *range(9)], dtype="Int64")}
    assert lead(games, where=["date>=2024-03-03"]) == pytest.approx(math.log(5 / 3))
    assert lead(games, where="round!=NA") == pytest.approx(math.log(6 / 3))
    assert carerank.fit(games, time="date", as_of=dates[8]).data.comparisons == 9


def test_an_index_of_row_numbers_is_no_id_no_covariate_and_no_game():
    games = pandas.concat([CHAIN + 1] * 3)
    items = pandas.DataFrame({"#": [1, 2, 3, 4], "size": [2, 1, 0, 9]})
    fit = carerank.fit(games, items, covariates=".")
    assert fit.data.comparisons == 18
    assert dict(zip(fit.coefficients.name, fit.coefficients.estimate, strict=True)) == pytest.approx(
        {"size": math.log(2)}
    )
