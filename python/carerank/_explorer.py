"""Opens the explorer.

It runs in a process of its own, because it takes over the keyboard and the signals. The frames reach it on its
standard input, and any error comes back in a file.
"""

from __future__ import annotations

import pickle
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Unpack

from . import _native
from ._call import Call, with_settings
from ._errors import Error, UsageError
from ._frames import Table, Tables
from ._settings import ForecastSettings

# -P keeps a file in the working folder from standing in for a module.
START = ["-P", "-c", "from carerank._explorer import serve; serve()"]


@with_settings
def explore(
    data: Tables | None = None,
    items: Table | None = None,
    *,
    k: int | None = None,
    ascii: bool | None = None,
    no_mouse: bool | None = None,
    **settings: Unpack[ForecastSettings],
) -> None:
    """Open the explorer, and return when you quit it with q. With no data it opens a simulated league.

    It needs a terminal, so it does not work in a notebook. In it, y shows the call that gives the same results.

    Args:
        k: K of the top-K test [default: 10]
        ascii: Draw with ASCII characters only
        no_mouse: Leave the mouse to the terminal
    """
    call = Call(None, data, {"items": items, "k": k, "ascii": ascii, "no_mouse": no_mouse, **settings})
    if not sys.stdout.isatty():
        raise UsageError("the explorer needs a terminal; in a notebook, call carerank.fit with auto=True")
    sys.stdout.flush()
    with tempfile.TemporaryDirectory() as folder:
        failure = Path(folder, "failure")
        request = pickle.dumps((call.positional, call.keywords, failure))
        status = subprocess.run([sys.executable, *START], input=request, check=False).returncode
        if failure.exists():
            raise pickle.loads(failure.read_bytes())
    if status != 0:
        raise Error(f"the explorer ended with the status {status}")


def serve() -> None:
    positional, keywords, failure = pickle.load(sys.stdin.buffer)
    # The explorer answers Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        _native.explore(positional, keywords)
    except Error as error:
        failure.write_bytes(pickle.dumps(error))
