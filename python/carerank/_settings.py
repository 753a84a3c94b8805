"""The types of the shared keywords. write_settings.py makes this file from the list of settings."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal, TypedDict

from ._frames import Table


class Settings(TypedDict, total=False):
    id: str | None
    label: str | None
    covariates: str | Sequence[str | int] | None
    contest: str | Sequence[str | int] | None
    advantage: bool | None
    neutral: str | None
    per: str | None
    field: bool | None
    tried: int | None
    model: Literal["care", "shrunk", "guided"] | None
    se: Literal["model", "robust", "sandwich"] | None
    cluster: str | Sequence[str | int] | None
    auto: bool | None
    min_games: int | None
    scale: Literal["logit", "elo"] | None
    anchor: str | int | None
    dense_limit: int | None
    level: float | None
    bootstrap: int | None
    seed: int | None
    rank_by: Literal["score", "intrinsic", "explained"] | None
    simultaneous: bool | None
    anytime: bool | None
    follow: bool | None
    time: str | None
    as_of: str | int | date | None
    drift: float | None
    where: str | Sequence[str | int] | None
    weight: str | None
    reweight: str | None
    ties: Literal["half", "model", "drop"] | None
    margins: float | Sequence[float] | Sequence[float] | None
    whole_teams: bool | None
    share: str | None
    unlisted: Literal["last", "absent"] | None
    alias: str | Sequence[str | int] | Mapping[str, str] | None
    skip_bad_rows: bool | None
    exact_ids: bool | None
    judge: str | None
    without_flagged: bool | None
    by: str | None
    winner: str | Sequence[str | int] | None
    loser: str | Sequence[str | int] | None
    a: str | Sequence[str | int] | None
    b: str | Sequence[str | int] | None
    sides: str | None
    side: str | None
    matrix: bool | None
    outcome: str | Sequence[str | int] | None
    score_a: str | None
    score_b: str | None
    score: str | None
    difference: str | None
    wins_a: str | None
    wins_b: str | None
    tie_counts: str | Sequence[str | int] | None
    game: str | None
    member: str | None
    separator: str | None
    outcome_values: str | Sequence[str | int] | None
    grades: str | Sequence[str | int] | None
    mirrored: bool | None
    both_orders: bool | None
    reverse: bool | None
    event: str | None
    entrant: str | None
    place: str | None
    events: str | Sequence[str | int] | None
    ranks: str | Sequence[str | int] | None
    places: str | Sequence[str | int] | None
    slots: str | Sequence[str | int] | None
    slot_ranks: str | Sequence[str | int] | None
    order: str | None
    options: str | Sequence[str | int] | None
    best: str | None
    worst: str | None
    delimiter: str | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    header_line: int | None
    sheet: str | None
    items_header_line: int | None
    items_sheet: str | None


class ForecastSettings(Settings, total=False):
    fixtures: Table | None
    among: str | Sequence[str | int] | None
    standings: bool | None
    points: float | Sequence[float] | Sequence[float] | None
    season: str | Sequence[str | int] | None
    runs: int | None
