import re
from pathlib import Path

from matplotlib import pyplot

import stokeslet

MANUAL = Path(__file__).parents[2] / "docs/python.md"


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    Path("grains").mkdir()
    for name in ("grain.stl", "grains/first.stl"):
        stokeslet.shape("ellipsoid", facets=80).write(name)
    names = {}
    for example in re.findall(
        r"^```python\n(.*?)^```", MANUAL.read_text(), re.DOTALL | re.MULTILINE
    ):
        if "dask_jobqueue" not in example:
            exec(example, names)
    pyplot.close("all")
    assert [row.status for row in names["table"]] == ["ok"]
    assert {"panels.png", "flow.png", "grain.html", "grains.csv"} <= {
        file.name for file in tmp_path.iterdir()
    }
