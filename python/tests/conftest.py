import json
import subprocess
import sys
from pathlib import Path

import pandas
import pytest

DEMO = Path(__file__).parents[2] / "assets" / "demo"
PROGRAM = str(Path(sys.executable).with_name("carerank"))


def command(*words, check=True):
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, check=check)


def command_json(*words):
    return json.loads(command(*words, "--format", "json").stdout)


@pytest.fixture
def games():
    return pandas.read_csv(DEMO / "comparisons.csv")


@pytest.fixture
def teams():
    return pandas.read_csv(DEMO / "items.csv")
