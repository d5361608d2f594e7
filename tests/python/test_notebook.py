"""The notebook, and the files as pandas and NumPy read them."""

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient


def test_the_notebook_runs_and_draws_its_plots(root):
    notebook = nbformat.read(root / "notebooks/analysis.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": root / "notebooks"}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 5
    assert not [output for output in outputs if output.get("name") == "stderr"]


def dump(depthbench, folder, flags):
    depthbench("run", "--only", "precision", "--dump-depth", "--out", folder, *flags.split())
    row = pd.read_csv(folder / "precision.csv").iloc[-1]
    return row, np.load(folder / row["dump"])


def test_dumped_depth_gives_the_rows_errors_by_the_textbook_formula(depthbench, tmp_path):
    flags = "--projection standard --format d16 --distance 5,100 --device lavapipe"
    row, samples = dump(depthbench, tmp_path, flags)
    near, far = row["near"], row["far"]
    error = near * far / (far - samples["depth"] * (far - near)) - samples["true_distance"]
    assert len(samples) == row["samples"] and samples["drawn"].all()
    assert np.allclose(samples["depth"] * 65535, np.round(samples["depth"] * 65535))
    assert error.mean() == pytest.approx(row["error_mean"])
    assert np.sqrt((error**2).mean()) == pytest.approx(row["error_rms"])
    assert np.quantile(abs(error), 0.99) == pytest.approx(row["error_p99"], rel=0.01)
    assert abs(error).max() == pytest.approx(row["error_max"])


@pytest.mark.parametrize("device, mirrors", [("lavapipe", [False]), ("swiftshader", [False, True])])
def test_each_msaa_sample_has_the_depth_of_its_position(depthbench, tmp_path, device, mirrors):
    """SwiftShader has been seen to mirror the positions in x; either way the pattern must fit."""
    flags = "--projection standard --format d32f --near 0.5 --distance 1 --msaa 4 --size 320x200"
    _, samples = dump(depthbench, tmp_path, f"{flags} --device {device}")
    misses = {False: [], True: []}
    for trial in samples.reshape(-1, 64):
        x, y = trial["x"].astype(float), trial["y"].astype(float)
        plane = np.c_[x - x.mean(), y - y.mean(), np.ones(64)]
        slope = np.linalg.lstsq(plane, trial["true_depth"])[0]
        for mirrored, found in misses.items():
            expected = trial["true_depth"] + mirrored * slope[0] * (1 - 2 * (x % 1))
            found.append(abs(trial["depth"] - expected).max() / np.hypot(*slope[:2]))
    # In pixels; snapping accounts for up to a sixteenth.
    assert min(max(misses[mirrored]) for mirrored in mirrors) < 1 / 16
