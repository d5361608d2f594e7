"""The Python package, as installed from the wheel."""

import subprocess
import sys

import depthbench as db
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from jupyter_client.manager import start_new_kernel

SMALL = {"size": (96, 64), "trials": 80, "device": "lavapipe"}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    return db.run(
        projection=["standard", "reversed"],
        format="d32f",
        near=np.array([0.1, 1, 2]),
        snap=[None, 8],
        distance=[10, "1km"],
        gap=[0, 0.01],
        frames=7,
        overdraw=1,
        out=tmp_path_factory.mktemp("sweep"),
        **SMALL,
    )


def test_each_frame_is_its_csv_file(sweep):
    for name in ["precision", "fighting", "timing", "frames", "probe"]:
        written = pd.read_csv(sweep.path / f"{name}.csv")
        frame = getattr(sweep, name)
        assert set(frame) == {*written, "run"} and len(frame) == len(written) > 0
        for column, values in written.items():
            loaded = frame[column].replace("", np.nan).astype(values.dtype)
            pd.testing.assert_series_equal(loaded, values, rtol=1e-14, atol=0)
    assert sweep.manifest["config"]["near"] == [0.1, 1, 2] and sweep.precision["width"].eq(96).all()
    assert sweep.precision["case"].nunique() == 12 and sweep.precision["software"].dtype == bool
    assert "Safe gap by distance" in repr(sweep)


def test_old_runs_get_cases_and_several_runs_are_told_apart(root):
    old = root / "tests/fixtures/schema-1/run"
    loaded = db.load([old, root / "results/swiftshader"])
    for frame in [loaded.precision, loaded.fighting, loaded.timing, loaded.frames]:
        assert frame["case"].str.len().min() > 0 and frame["run"].nunique() == 2
    assert not loaded.precision.duplicated(["run", "case", "distance"]).any()
    assert loaded.manifests[str(old)]["version"] == "0.1.0"
    assert db.load(old).probe.empty and "case" in db.load(old / "precision.csv").timing
    # The old run has no percentile, so both are drawn by their safe gap.
    with pytest.warns(db.Note, match="has no safe_gap_p95"):
        assert loaded.plot().get_ylabel() == "safe gap (m)"


def test_text_comes_back_as_it_was_typed_and_no_shell_sees_it(root):
    odd = "-x $(touch made) 'a' \"b\"; =1, NA"
    run = db.run(scene="sky", projection="infinite", only="precision", out=odd, **SMALL)
    assert str(run.path) == odd and np.isinf(run.precision["distance"]).all()
    assert [path.name for path in run.path.resolve().parent.iterdir()] == [odd]
    rows = pd.read_csv(run.path / "precision.csv").assign(device="'=SUM(1)", driver="NA")
    rows.to_csv("edited.csv", index=False)
    assert db.load("edited.csv").precision.loc[0, ["device", "driver"]].tolist() == [
        "=SUM(1)",
        "NA",
    ]


def test_a_verdict_is_a_result_and_a_failure_is_an_exception(root, sweep, monkeypatch):
    assert db.check(distance=800, gap="1cm", all=False, origin=[0, 2, 0])["verdict"] == "fights"
    assert db.shadow(width=20, map=512)["least_bias"] > 0
    cottage = root / "examples/cottage.glb"
    found = db.scan(cottage, size="320x200", origin=[[9, 2, 9], [-9, 2, 9]], together=False)
    assert found == db.scan([cottage], size=[320, 200], origin=["9,2,9", "-9,2,9"])
    assert db.compare(sweep, sweep.path, exact=True)["passed"]
    with pytest.raises(db.InputError, match="--format: unknown format `d17`"):
        db.run(format="d17")
    with pytest.raises(db.InputError, match="did you mean --distance"):
        db.check(distanse=5)
    with pytest.warns(db.Note, match="log-c has no effect"):
        db.run(projection="standard", log_c=2, distance=5, only="precision", **SMALL)
    monkeypatch.setenv("VK_DRIVER_FILES", "absent.json")
    with pytest.raises(db.DeviceError, match="driver"):
        db.check(distance=5)


def drawn(ax):
    """Each line of the legend, as its points."""
    return {
        line.get_label(): line.get_xydata().tolist()
        for line in ax.lines
        if not line.get_label().startswith("_")
    }


def points(rows, x, y):
    return rows.sort_values(x)[[x, y]].to_numpy().tolist()


def test_requirements_and_repeated_flags_come_through(root, tmp_path):
    config = tmp_path / "setups.toml"
    config.write_text(
        "[[case]]\nname = 'plain'\n[[case]]\nname = 'float'\nprojection = 'reversed'\n"
        "format = 'd32f'\n[[requirement]]\nname = 'sign'\ndistance = 500\ngap = '1cm'\n"
    )
    results = db.check(config, trials=16)["results"]
    verdicts = [("plain", "fights"), ("float", "safe")]
    assert [(cell["case"], cell["verdict"]) for cell in results] == verdicts
    run = db.run(config, trials=16, only="precision", distance=500, out=tmp_path / "run")
    assert list(zip(run.requirements["case"], run.requirements["verdict"], strict=True)) == verdicts
    cottage = root / "examples/cottage.glb"
    assert db.scan(cottage, exclude_node=["Path", "{Number,Sign}"], size=(480, 360))["passes"]


def test_each_line_is_the_rows_of_one_case(sweep):
    rows = sweep.precision
    ax = sweep.plot(x="distance")
    by_case = rows.groupby("case", sort=False)
    assert drawn(ax) == {case: points(own, "distance", "safe_gap_p95") for case, own in by_case}
    for band, (_, own) in zip(ax.collections, by_case, strict=True):
        ends = {*own["safe_gap_p95_ci_low"], *own["safe_gap_p95_ci_high"]}
        assert set(band.get_paths()[0].vertices[:, 1]) == ends

    # Three near planes are more than two distances.
    lines = drawn(sweep.plot("error"))
    own = rows.query("projection == 'reversed' and snap == 8 and distance == 1000")
    assert len(lines) == 8
    assert lines["reversed d32f (snap 8), at 1000 m"] == points(own, "near", "error_max")

    case = "standard d32f (near 0.1)"
    own = sweep.fighting.query("case == @case and gap == 0.01").eval(
        "y = tied + inverted + missing"
    )
    assert drawn(sweep.plot("fighting", x="distance"))[f"{case}, gap 0.01 m"] == points(
        own, "distance", "y"
    )

    ax = sweep.plot("cost")
    names = [label.get_text() for label in ax.get_yticklabels()]
    for order, marks in drawn(ax).items():
        own = sweep.timing[sweep.timing["order"] == order.replace(" ", "-")]
        times = {names[round(height)]: ms for ms, height in marks}
        assert times == dict(zip(own["case"], own["gpu_median_ms"], strict=True))


def test_a_plot_goes_into_given_axes_and_saves_as_pdf(sweep, tmp_path):
    figure, (left, right) = plt.subplots(1, 2)
    assert sweep.select(snap=None, near=[1, 2]).plot(ax=right, x="distance") is right
    assert len(drawn(right)) == 4 and not left.lines
    figure.savefig("both.pdf")
    assert (tmp_path / "both.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(db.InputError, match="no row is left with format"):
        sweep.select(format="d16")
    with pytest.raises(db.InputError, match="safe_gap_snapped"):
        sweep.plot(y="safe_gap_snapped")


def test_a_plot_says_which_lines_are_snapped_and_which_rows_are_left_out(root):
    settings = {**SMALL, "projection": "log", "format": "d16", "only": "precision", "far": 1000}
    plain = db.run(**settings, distance=[1, 10, 999], out="_plain")
    snapped = db.run(**settings, distance=[1, 10], snap=8, out="snapped")
    assert plain.precision["status"].tolist() == ["ok", "ok", "unresolved"]
    ax = snapped.plot()
    assert "with a GPU's snapping (emulated)" in ax.get_title("left").replace("\n", " ")
    plain.plot(ax=ax)
    assert "snapping" not in ax.get_title("left") and ax.get_xlim()[1] > 999
    assert list(drawn(ax)) == [
        "log d16, with a GPU's snapping (emulated)",
        "log d16 (1 row unresolved), without snapping",
    ]
    together = drawn(db.load("_plain", "snapped").plot())
    assert "log d16, _plain (1 row unresolved), without snapping" in together
    coarser = db.load(root / "results/swiftshader").select(snap=8, format="d16").plot()
    assert "device's snapping to 4 bits" in coarser.get_title("left").replace("\n", " ")


def test_cases_at_one_distance_get_a_row_each(sweep):
    chosen = sweep.select(distance=10, near=1.00, snap=8)
    ax = chosen.plot()
    names = [label.get_text() for label in ax.get_yticklabels()]
    [marks] = drawn(ax).values()
    rows = chosen.precision
    expected = dict(zip(rows["case"], rows["safe_gap_p95"], strict=True))
    assert {names[round(height)]: gap for gap, height in marks} == expected


def test_without_matplotlib_only_plots_fail(root):
    code = "import sys; sys.modules['matplotlib'] = None; import depthbench"
    code += (
        f"; run = depthbench.load({str(root / 'results/lavapipe')!r}); print('loaded'); run.plot()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "loaded\n" and "the extra [plot]" in done.stderr


def test_a_kernel_shows_progress_and_an_interrupt_leaves_a_run_to_resume(tmp_path):
    kernel, client = start_new_kernel(cwd=tmp_path)
    settings = "projection='log', format='d16', distance=10, size='64x64', device='lavapipe'"
    try:
        client.execute(f"import depthbench; depthbench.run({settings}, frames=500, out='cut')")
        outputs = []
        while not any("% timing" in str(output.get("data")) for output in outputs):
            outputs.append(client.get_iopub_msg(timeout=60)["content"])
        kernel.interrupt_kernel()
        while "ename" not in outputs[-1]:
            outputs.append(client.get_iopub_msg(timeout=60)["content"])
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    assert outputs[-1]["ename"] == "KeyboardInterrupt" and "--resume cut" in str(outputs)
    with pytest.warns(db.Note, match="incomplete"):
        assert db.load("cut").manifest["error"] == "interrupted"
    assert db.run("cut", resume=True).timing["frames"].tolist() == [500, 500]
