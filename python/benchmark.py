"""Times carerank, evalica and choix on a pandas frame of arena votes: python -P benchmark.py VOTES.csv

The file has the columns model_a, model_b and winner, whose values are model_a, model_b and tie.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import choix
import evalica
import numpy
import pandas

import carerank

RUNS = 7


def by_carerank(votes: Any) -> Any:
    return carerank.fit(votes).items


def by_evalica(votes: Any) -> Any:
    winners = {"model_a": evalica.Winner.X, "model_b": evalica.Winner.Y, "tie": evalica.Winner.Draw}
    # evalica walks plain lists several times faster than pandas' own texts.
    return evalica.bradley_terry(votes.model_a.tolist(), votes.model_b.tolist(), votes.winner.map(winners).tolist())


def by_choix(votes: Any) -> Any:
    counts = votes.groupby(["model_a", "model_b", "winner"], observed=True).size().reset_index(name="votes")
    names = pandas.Index(sorted({*counts.model_a, *counts.model_b}))
    a, b = names.get_indexer(counts.model_a), names.get_indexer(counts.model_b)
    share = counts.winner.astype(str).map({"model_a": 1, "model_b": 0, "tie": 0.5})
    wins = numpy.zeros((len(names), len(names)))
    numpy.add.at(wins, (a, b), counts.votes * share)
    numpy.add.at(wins, (b, a), counts.votes * (1 - share))
    return choix.ilsr_pairwise_dense(wins)


def seconds(fit: Callable[[Any], Any], votes: Any) -> float:
    start = time.perf_counter()
    fit(votes)
    return time.perf_counter() - start


def main() -> None:
    warnings.simplefilter("ignore", carerank.CarerankWarning)
    read = pandas.read_csv(sys.argv[1])
    fits = [by_carerank, by_evalica, by_choix]
    print("columns", "carerank", "evalica", "choix", sep="\t")
    for kind in ["str", "category", "object"]:
        votes = read.astype(kind)
        runs = [[seconds(fit, votes) for fit in fits] for _ in range(RUNS)]
        print(kind, *(f"{statistics.median(times):.3f}" for times in zip(*runs, strict=True)), sep="\t")


if __name__ == "__main__":
    main()
