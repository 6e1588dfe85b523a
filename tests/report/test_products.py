"""A new kind of table is one file."""

import re

from restore.report import plan as planning
from restore.report import products
from tests.computing import plan
from tests.report.typed import given, row
from tests.running import ROOT, rows


def test_the_manuals_table_is_found_and_written(tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (tmp_path / "worst.py").write_text(
        re.search(r"```python\n(.*?)```", manual.partition("### A new table")[2], re.S)[1]
    )
    monkeypatch.setattr(products, "__path__", [*products.__path__, str(tmp_path)])
    monkeypatch.setattr(planning, "kinds", planning.kinds.__wrapped__)
    monkeypatch.chdir(tmp_path)
    (worst,) = plan(smoke=True).product("yang", "table", "worst").products
    worst.write(given(row("a", "m", 30), row("b", "m", 25), row("a", "r", 28)))
    found = rows(tmp_path / "results/tables/yang/worst.csv")
    assert [(each["Method"], each["Lowest"]) for each in found] == [("M", "25"), ("R", "28")]
