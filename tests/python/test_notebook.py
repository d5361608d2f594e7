"""The notebook, and the files as pandas and NumPy read them."""

import json
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

# Runs in the notebook's kernel, after its own cells.
DRAWN_LINES = """
import json
lines = lambda ax: {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
print(json.dumps([lines(ax) for ax in (left, right, by_near)]))
"""


def printed(notebook):
    """The text of every output, apart from the frame times of the last experiment."""
    cells = [cell for cell in notebook.cells if "timed" not in cell.source]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    texts = [output.get("text") or output["data"].get("text/plain", "") for output in outputs]
    return [re.sub(r"\d+ bits\)|<Figure.*", "", text) for text in texts if text]


def test_the_notebook_gives_its_stored_outputs_and_those_are_the_rows(root, tmp_path):
    path = root / "notebooks/analysis.ipynb"
    stored, notebook = (nbformat.read(path, as_version=4) for _ in range(2))
    assert sum("image/png" in str(cell.get("outputs")) for cell in stored.cells) == 3
    notebook.cells.append(nbformat.v4.new_code_cell(DRAWN_LINES))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    drawn = json.loads(notebook.cells.pop().outputs[0]["text"])
    assert printed(notebook) == printed(stored)

    sweep, planes = (
        pd.read_csv(tmp_path / f"results/{name}/precision.csv") for name in ["sweep", "near"]
    )
    plotted = [(sweep[sweep["snap"].isna()], "distance"), (sweep[sweep["snap"] == 8], "distance")]
    for lines, (rows, x) in zip(drawn, [*plotted, (planes, "near")], strict=True):
        named = {label: line for label, line in lines.items() if not label.startswith("_")}
        assert len(named) == 3
        for label, line in named.items():
            own = rows[rows["projection"] == label.split()[0]]
            assert np.allclose(line, own[[x, "safe_gap_p95"]], rtol=1e-9, atol=0)

    # The conclusion is prose, and gives these figures in micrometres.
    conclusion = stored.cells[-1].source
    at_100_m = sweep[(sweep["distance"] == 100) & (sweep["projection"] != "standard")]
    for gap in at_100_m["safe_gap_p95"]:
        assert f"{float(f'{gap * 1e6:.2g}'):g} µm" in conclusion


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
