"""The Python in the docs runs as it is written."""

import re
import shutil
from pathlib import Path

import pytest
from conftest import DEMO

PROJECT = Path(__file__).parents[2]
PAGES = [
    page for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))] if "```python" in page.read_text()
]


@pytest.mark.filterwarnings("ignore::carerank.CarerankWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_runs(page, tmp_path, monkeypatch):
    shutil.copy(DEMO / "comparisons.csv", tmp_path / "games.csv")
    shutil.copy(DEMO / "items.csv", tmp_path / "teams.csv")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(block, names)
    assert "carerank" in names
