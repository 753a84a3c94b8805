"""Rank items from comparisons, and see how sure the ranking is.

Each function is one of the `carerank` program's commands, and each keyword is one of its flags, with underscores.

    >>> import carerank
    >>> result = carerank.fit("@demo", covariates=["log(payroll)"], auto=True)
    >>> ranking = result.items
"""

from ._commands import (
    backtest,
    check,
    compare,
    cross_validate,
    cv,
    fit,
    forecast,
    history,
    predict,
    simulate,
    top_k,
)
from ._commands import next as next
from ._errors import CarerankWarning, DataError, Error, UsageError
from ._explorer import explore
from ._native import VERSION
from ._result import Fields, Result

__version__ = VERSION

# `next` is left out, so that importing everything does not hide Python's own.
__all__ = [
    "CarerankWarning",
    "DataError",
    "Error",
    "Fields",
    "Result",
    "UsageError",
    "backtest",
    "check",
    "compare",
    "cross_validate",
    "cv",
    "explore",
    "fit",
    "forecast",
    "history",
    "predict",
    "simulate",
    "top_k",
]
