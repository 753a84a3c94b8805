"""Warnings, errors, and what a prompt or a notebook shows."""

import pickle
import re
import warnings

import pandas
import polars
import pytest

import carerank


def test_a_warning_names_keywords_and_the_callers_line(games):
    with pytest.warns(carerank.CarerankWarning) as caught:
        carerank.fit(games)
    (warning,) = caught
    assert warning.filename == __file__
    assert warning.message.code == "auto"
    assert str(warning.message).startswith("auto=True would change this answer")
    assert "--" not in str(warning.message)


def test_each_remedy_runs_as_it_is_written(games):
    with warnings.catch_warnings(action="ignore"):
        notices = carerank.fit(games).notices.dropna()
        assert len(notices) > 0
        for code, remedy in zip(notices.code, notices.remedy, strict=True):
            assert code not in list(eval(f"carerank.fit(games, {remedy})").notices.code)


def test_a_fit_with_nothing_to_mend_is_silent(games):
    with warnings.catch_warnings(action="error"):
        assert len(carerank.fit(games, auto=True).items) == 60


def test_an_error_has_its_cause_and_its_row(games, tmp_path):
    games.loc[2500, "result"] = "three"
    games.to_csv(tmp_path / "games.csv", index=False)
    with pytest.raises(carerank.DataError, match=r"^data, row 2500: .*`three`.*skip_bad_rows=True") as caught:
        carerank.fit(games)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.source, error.row, error.line) == ("data", 2500, None)
    assert "`three`" in error.cause
    with pytest.raises(ValueError, match="line 2502") as caught:
        carerank.fit(tmp_path / "games.csv")
    assert (caught.value.row, caught.value.line) == (None, 2502)


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ({"covariate": "payroll"}, TypeError, "did you mean 'covariates'"),
        ({"format": "json"}, TypeError, "no keyword 'format'"),
        ({"items": [("Ash", 1)]}, TypeError, "items must be a frame"),
        ({"items": polars.LazyFrame({"id": [1]})}, TypeError, "collect()"),
        ({"items": {"id": [1, 2], "size": [1]}}, ValueError, "differ in length"),
        ({"model": "best"}, carerank.UsageError, "for `model` [possible values: care"),
        ({"level": 95}, carerank.UsageError, "`level`"),
        ({"auto": "yes"}, carerank.UsageError, "`auto` takes True or False"),
        ({"time": True}, carerank.UsageError, "`time` takes a value"),
        ({"time": ["date", "date"]}, carerank.UsageError, "`time` takes one value"),
        ({"as_of": 2023}, carerank.UsageError, "`as_of` needs `time`"),
        ({"cluster": "--votr"}, carerank.UsageError, "no column `--votr`"),
        ({"follow": True}, carerank.UsageError, "anytime=True"),
    ],
)
def test_a_bad_argument_is_named_as_python_spells_it(games, keywords, kind, message):
    with pytest.raises(kind, match=re.escape(message)):
        carerank.fit(games, **keywords)


@pytest.mark.parametrize("frame", [pandas.DataFrame(), pandas.DataFrame({"winner": [], "loser": []})])
def test_an_empty_frame_is_an_error(frame):
    with pytest.raises(carerank.DataError, match="^data: "):
        carerank.fit(frame)


def test_a_layout_that_is_not_found_asks_for_keywords():
    with pytest.raises(carerank.DataError, match="winner= and loser="):
        carerank.fit(pandas.DataFrame({"x": [1.5, 2.5], "y": ["a", "b"]}))


def test_a_notebook_shows_the_table_and_the_figure(games, teams):
    result = carerank.fit(games, teams, covariates=iter(["log(payroll)"]), auto=True)
    html = result._repr_html_()
    assert html.index("Nettlecliff") < html.index('<td class="text">log(payroll)') < html.index("<svg")
    assert "40 more rows" in html
    assert "<script" not in html
    assert "Nettlecliff" in repr(result)
    assert "coefficients" in dir(result)
    assert any(note.startswith('chose ties="model", to mend') for note in result.warnings)
    with pytest.raises(AttributeError, match="its tables are items, coefficients"):
        result.head()
    assert "carerank.fit(data, items=items, covariates=['log(payroll)'], auto=True)" in result.text("html")


def test_a_pickled_result_keeps_its_fields(games):
    result = carerank.fit(games, auto=True)
    again = pickle.loads(pickle.dumps(result))
    assert again.items.equals(result.items)
    assert again.fit.log_likelihood == result.fit.log_likelihood
