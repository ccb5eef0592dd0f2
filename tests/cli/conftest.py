import numpy as np
import pytest
from running import CHIRAL, SPHERE_IN_SI, run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test starts in a folder of its own, with two tensors and a mesh."""
    monkeypatch.chdir(tmp_path)
    np.savetxt("chiral.txt", CHIRAL)
    (tmp_path / "ball.txt").write_text(SPHERE_IN_SI)
    run("shape sphere facets=500 -o ball.stl")
    return tmp_path
