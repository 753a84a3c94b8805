"""A function for each of the program's commands. None leaves a setting at its default."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Literal, TypeAlias, Unpack

from ._call import run, with_settings
from ._frames import Table, Tables
from ._result import Result
from ._settings import ForecastSettings, Settings

Item: TypeAlias = str | int


@with_settings
def fit(
    data: Tables,
    items: Table | None = None,
    *,
    top: int | None = None,
    k: int | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Rank the items, with intervals, likely ranks and coefficients.

    The result's `items` is the ranking, and `coefficients` has the covariates' effects. Pass `auto=True` to have the
    settings chosen that suit the data.

    Args:
        top: List only the first N items
        k: Give each item's chance of being among the best K [default: 10, or 1 with few items]
    """
    return run("fit", data, {"items": items, "top": top, "k": k, **settings})


@with_settings
def top_k(
    data: Tables,
    items: Table | None = None,
    *,
    k: int,
    item: Item | Sequence[Item] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Give each item's chance of being among the best K, and test it.

    The result's `items` has each item's `chance` and `verdict`.

    Args:
        k: How many places the top has
        item: Test only these items, by id or name
    """
    return run("top-k", data, {"items": items, "k": k, "item": item, **settings})


@with_settings
def compare(
    data: Tables,
    first: Item | Sequence[Item],
    second: Item | Sequence[Item],
    items: Table | None = None,
    *,
    home: Item | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Compare two items: their difference, the chance to win, and their record.

    The result's `pairs` has one row.

    Args:
        first: An item, by id or name, or a list of the members of a line-up
        second: Its opponent
        home: Give this one of the two the advantage; needs `advantage`
    """
    return run("compare", data, {"items": items, "home": home, **settings}, [first, second])


@with_settings
def forecast(
    data: Tables, items: Table | None = None, *, k: int | None = None, **settings: Unpack[ForecastSettings]
) -> Result:
    """Give the chances in the rows that have no result yet, or in those of `fixtures`.

    The result has the tables `fixtures` for pairs, `entrants` for races, and `standings` if you ask for them.

    Args:
        k: How many places the top of an event or of the standings has [default: 3]
    """
    return run("forecast", data, {"items": items, "k": k, **settings})


@with_settings
def predict(
    data: Tables,
    items: Table | None = None,
    *,
    new: Table,
    base: str | None = None,
    soft_threshold: bool | None = None,
    against: Item | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Predict new or changed items' scores from their covariates.

    The result's `items` has a row for each of them.

    Args:
        new: The items to score, with the columns of `items`
        base: The column that names the item whose intrinsic score a row inherits [default: base]
        soft_threshold: Inherit only what passes the paper's soft threshold
        against: Give the chance of beating this item [default: an average one]
    """
    return run(
        "predict",
        data,
        {"items": items, "new": new, "base": base, "soft_threshold": soft_threshold, "against": against, **settings},
    )


@with_settings
def cross_validate(
    data: Tables,
    items: Table | None = None,
    *,
    folds: int | None = None,
    search: bool | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Find which covariates help to predict held-out data.

    The result's `sets` has the loss of each set of covariates. A search gives `steps`, `covariates` and `contest`.

    Args:
        folds: The number of folds [default: 5]
        search: Search for the terms that help most: columns, curves, products and matchups
    """
    return run("cross-validate", data, {"items": items, "folds": folds, "search": search, **settings})


cv = cross_validate


@with_settings
def check(data: Tables, items: Table | None = None, *, k: int | None = None, **settings: Unpack[Settings]) -> Result:
    """Check the ranking: whether one scale fits, the judges, the fragility of the top, and reliability.

    Print the result to read the findings in words.

    Args:
        k: How many places the top has [default: 10]
    """
    return run("check", data, {"items": items, "k": k, **settings})


@with_settings
def next(
    data: Tables | None = None,
    items: Table | None = None,
    *,
    k: int | None = None,
    item: Item | None = None,
    count: int | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """List the best comparisons to make next. With `items` there need be no results yet.

    The result's `pairs` lists them, and `form` has them with blank results to fill in.

    Args:
        k: Settle the top K
        item: Settle this item's place, by id or name
        count: How many comparisons [default: 20; with no results, as many as there are items]
    """
    return run("next", data, {"items": items, "k": k, "item": item, "count": count, **settings})


@with_settings
def history(
    data: Tables, items: Table | None = None, *, item: Item | Sequence[Item] | None = None, **settings: Unpack[Settings]
) -> Result:
    """Trace items' scores over time. Name the column of dates with `time`.

    The result's `history` has a row for each item at each time.

    Args:
        item: Trace these items, by id or name [default: the best three]
    """
    return run("history", data, {"items": items, "item": item, **settings})


@with_settings
def backtest(
    data: Tables,
    items: Table | None = None,
    *,
    from_: str | int | date | None = None,
    every: Literal["week", "month", "quarter", "year"] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Test forecasts: refit on the past, and forecast what follows. Name the column of dates with `time`.

    The result's `models` has the loss of moving scores, fixed scores and Elo.

    Args:
        from_: The first cut [default: four cuts in the last fifth of the contests]
        every: The time between cuts [default: quarter, or one season or round]
    """
    return run("backtest", data, {"items": items, "from_": from_, "every": every, **settings})


def simulate(
    *,
    design: Literal["league", "paper"] | None = None,
    kind: Literal["pairs", "ties", "margins", "orders", "teams"] | None = None,
    n: int | None = None,
    games: int | None = None,
    d: int | None = None,
    density: float | None = None,
    seed: int | None = None,
) -> Result:
    """Make data from the model. The result has the tables `comparisons`, `items`, `truth` and `coefficients`.

    Args:
        design: A league of named teams, or the design of Fan, Hou and Yu's paper [default: league]
        kind: In a league, the kind of contest [default: pairs]
        n: The number of items [default: 60 in a league, 200 in the paper's design]
        games: Games for each team in a league [default: 120], or for each pair in the paper's design [default: 25]
        d: In the paper's design, the number of covariates [default: 5]
        density: In the paper's design, the chance that a pair meets [default: 0.5]
        seed: The same seed gives the same data
    """
    keywords = {"design": design, "kind": kind, "n": n, "games": games, "d": d, "density": density, "seed": seed}
    return run("simulate", None, keywords)
