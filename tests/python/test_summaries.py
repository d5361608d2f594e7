"""Every number and label of a summary is that of one row, which is found by its case."""

import math
import random
import re

import numpy as np
import pandas as pd
import pytest

UNITS = {"km": 1e3, "m": 1, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}
LENGTH = r"-?[\d.]+(?:e-?\d+)? (?:km|mm|µm|nm|m)\b"
# The title of a figure starts with one of these, and it plots that column.
COLUMNS = {
    "Safe gap": "safe_gap",
    "95th percentile": "safe_gap_p95",
    "Largest error": "error_max",
    "Width of the band": "band_width",
    "Thinnest wall": "thinnest_wall",
}
AXES = {
    "distance": "distance",
    "near plane": "near",
    "far plane": "far",
    "distance of the eye from the origin": "origin_distance",
    "tilt": "tilt",
}
SWEEPS = [
    "--near 2cm..2:7",
    "--near 0.1,1",
    "--far 2km,30000km",
    "--origin-distance 0,1km..1000km:4",
    "--snap none,8",
    "--tilt 0,20,45",
    "--scene stack,ground",
    "--scene lines,crossing",
    "--eye-height 3 --msaa 1,4",
    "--bias-constant 0,-4",
    "--size 96x64,64x64",
]
DISTANCES = ["500", "5,1234.5", "5,7,100,101,333,1km,1500", "5..1500:12", "5..1500:41"]

READ_FIGURES = """() => [...document.querySelectorAll('figure > svg')].map(svg => {
    const all = (root, selector) => [...root.querySelectorAll(selector)];
    const ticks = (axis, at) => all(svg, axis + ' text').map(
        (text, i) => [text.textContent, all(svg, axis + ' path')[i].getBBox()[at]]);
    const frame = svg.getBoundingClientRect();
    const isCut = text => {
        const box = text.getBoundingClientRect();
        return box.left < frame.left - 1 || box.right > frame.right + 1
            || box.bottom > frame.bottom + 1;
    };
    return {
        section: svg.closest('section').querySelector('h2').id,
        title: svg.querySelector('text.title').textContent,
        notes: all(svg, 'text.small:has(tspan)').map(text => text.textContent),
        cut: all(svg, 'text').filter(isCut).map(text => text.textContent),
        x: ticks('.x-axis', 'x'),
        y: ticks('.y-axis', 'y'),
        xName: svg.querySelector('.x-axis + text')?.textContent,
        keys: all(svg, '.key').map(key => [
            key.firstChild.getAttribute('class'), key.parentNode.nextSibling.textContent]),
        cells: all(svg, 'text.cell').map(cell => [
            cell.firstChild.textContent, cell.lastChild.textContent]),
        series: all(svg, '.series').map(series => ({
            style: series.classList[1],
            rowName: series.parentNode.previousSibling?.textContent,
            line: series.querySelector('.line')?.getAttribute('d'),
            band: series.querySelector('.band')?.getAttribute('d'),
            marks: all(series, '.mark').map(mark => [mark.getAttribute('d'), mark.textContent]),
        })),
    };
})"""
READ_TABLES = """() => [...document.querySelectorAll('.summary')].map(summary => [
    summary.firstChild.textContent,
    [...summary.querySelectorAll('table')].map(
        table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent))),
    summary.lastChild.textContent,
])"""


def value(text):
    number, _, unit = text.partition(" ")
    return float(number) * UNITS.get(unit, 1)


def lengths(text):
    return [value(found) for found in re.findall(LENGTH, text)]


def to_digits(number, digits):
    return pytest.approx(number, rel=0.501 * 10 ** (1 - digits))


def the_row(rows, case, **near):
    """The one row of `case` that is nearest to the values given, which it must match."""
    found = np.flatnonzero(rows["case"].to_numpy() == case)
    for column, wanted in near.items():
        miss = abs(rows[column].to_numpy()[found] - wanted)
        assert miss.min() <= 0.005 * abs(wanted), (case, column, wanted)
        found = found[miss == miss.min()]
    assert len(found) == 1, (case, near)
    return rows.iloc[found[0]]


class Sweep:
    """A seeded random run, with its rows, its page and its text."""

    def __init__(self, seed, depthbench, browser, folder):
        pick = random.Random(seed)
        projections = pick.sample(
            ["standard", "reversed", "reversed-infinite", "log"], 1 + seed % 3
        )
        swept = SWEEPS[seed % len(SWEEPS)].split()
        if seed >= len(SWEEPS):
            swept += pick.choice(SWEEPS[:6]).split()
        self.flags = [
            *"--size 96x64 --trials 80 --frames 7 --overdraw 1 --device lavapipe".split(),
            *["--only", "precision,fighting,timing"],
            *["--projection", ",".join(projections), "--seed", seed, *swept],
            *["--format", ",".join(pick.sample(["d16", "d24", "d32f"], pick.randint(1, 3)))],
            *["--distance", DISTANCES[seed % len(DISTANCES)], "--gap", "1mm,10cm"],
        ]
        self.terminal = depthbench("run", *self.flags, "--out", folder)
        self.precision, self.fighting, self.timing = (
            pd.read_csv(folder / f"{name}.csv") for name in ["precision", "fighting", "timing"]
        )
        page = browser.new_page(viewport={"width": 360, "height": 800})
        page.goto((folder / "report.html").as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        self.figures = page.evaluate(READ_FIGURES)
        self.tables = page.evaluate(READ_TABLES)
        self.headline = page.inner_text(".finding")
        self.setup = page.inner_text(".setup")
        page.close()

    def terminal_tables(self):
        """The same form as those of the page. A table can go on in several blocks."""
        tables = []
        for block in self.terminal.split("\n\n")[1:-1]:
            lines = block.splitlines()
            if not lines[0].startswith(" "):
                tables.append([lines.pop(0), [], ""])
            cells = [re.split(r"\s{2,}", line.strip()) for line in lines if line.startswith(" ")]
            tables[-1][1].append(cells)
            tables[-1][2] += " ".join(line for line in lines if not line.startswith(" "))
        return tables


@pytest.fixture(scope="module", params=range(13))
def sweep(request, depthbench, browser, tmp_path_factory):
    return Sweep(request.param, depthbench, browser, tmp_path_factory.mktemp("sweep"))


def check_gap_table(precision, grids, notes, columns):
    shown = set()
    for header, *lines in grids:
        for case, *cells in lines:
            for name, cell in zip(header[1:], cells, strict=True):
                if name != "snapped":
                    row = the_row(precision, case, distance=value(name))
                    shown.add(row.name)
                expected = [
                    row[c] for c in (["safe_gap_snapped"] if name == "snapped" else columns)
                ]
                expected = [one for one in expected if not math.isnan(one)]
                assert lengths(cell) == [to_digits(one, 2) for one in expected], (case, name)
                assert len(expected) or cell == row["status"].replace("ok", "unresolved")
    assert len(shown) == len(precision) or "of 41 distances" in notes or "leaves out" in notes


def check_time_table(timing, grid):
    header, *lines = grid
    for case, *cells in lines:
        for name, cell in zip(header[1:], cells, strict=True):
            if name != "relative":
                row = the_row(timing[timing["order"] == name.replace(" ", "-")], case)
                assert float(cell.removesuffix(" ms")) == to_digits(row["gpu_median_ms"], 3)
                continue
            low, high = row["relative_ci_low"], row["relative_ci_high"]
            if low == high == 1:
                assert cell == "baseline"
            elif low <= 1 <= high:
                assert cell == f"no clear difference ({low:.2f} to {high:.2f})"
            else:
                assert cell == f"{row['relative_cost']:.2f}× ({low:.2f} to {high:.2f})"


def test_each_cell_of_a_table_is_from_the_row_of_its_case(sweep):
    for tables in [sweep.tables, sweep.terminal_tables()]:
        assert tables[0][0] == "Safe gap by distance" and tables[-1][0].startswith("Frame time")
        check_gap_table(sweep.precision, *tables[0][1:], ["safe_gap"])
        check_time_table(sweep.timing, tables[-1][1][0])
    percentile = ["safe_gap_p95", "safe_gap_p95_ci_low", "safe_gap_p95_ci_high"]
    with_intervals = sweep.precision.dropna(subset="safe_gap_p95")
    if len(with_intervals):
        check_gap_table(sweep.precision, *sweep.tables[1][1:], percentile)


def test_a_wrong_cell_would_be_noticed():
    rows = pd.DataFrame({"case": ["a", "b"], "distance": 1.0, "safe_gap": [43e-6, 186e-6]})
    grid = [["case", "1 m"], ["a", "43 µm"], ["b", "190 µm"]]
    check_gap_table(rows, [grid], "", ["safe_gap"])
    for wrong in [[*grid[:2], ["b", "120 µm"]], grid[:2]]:
        with pytest.raises(AssertionError):
            check_gap_table(rows, [wrong], "", ["safe_gap"])


def test_the_first_sentences_give_the_extremes_of_the_rows_and_the_setup(sweep):
    rows = sweep.precision[~sweep.precision["scene"].isin(["lines", "crossing"])]
    ranges = re.findall(r"([^.]*), the safe gap is (.*?)(?:, and no gap|\.(?: |$))", sweep.headline)
    assert bool(ranges) == rows["safe_gap"].notna().any()
    for start, gaps in ranges:
        distance = lengths(sweep.headline)[0]
        is_snapped = "as on a GPU" in start
        if is_snapped and rows["snap"].isna().all():
            column, alike = "safe_gap_snapped", rows
        else:
            column, alike = "safe_gap", rows[rows["snap"].notna() == is_snapped]
        there = [the_row(alike, case, distance=distance)[column] for case in set(alike["case"])]
        named = re.findall(rf"({LENGTH}) under (\S+ \S+(?: \([^)]*\))?)", gaps)
        for (gap, case), extreme in zip(named, ["min", "max"], strict=False):
            found = the_row(alike, case, distance=distance)[column]
            assert value(gap) == to_digits(found, 2) and found == pd.Series(there).agg(extreme)
    assert ("--snap" in sweep.flags) != sweep.precision["safe_gap_snapped"].notna().any()
    assert "80 random placements" in sweep.setup
    near = lengths(re.search("near plane [^;]*", sweep.setup)[0])
    assert [min(near), max(near)] == pytest.approx(sweep.precision["near"].agg(["min", "max"]))


def position(ticks, wanted):
    """Where an axis with these ticks has a value."""
    ticks = [(value(text.replace(" ms", "")), at) for text, at in ticks]
    if wanted == 0 and 0 in dict(ticks):
        return dict(ticks)[0]
    steps = [b[0] - a[0] for a, b in zip(ticks, ticks[1:], strict=False)]
    is_linear = len(ticks) > 2 and steps == pytest.approx([steps[0]] * len(steps))
    is_linear &= ticks[2 % len(ticks)][1] - ticks[1][1] == pytest.approx(
        ticks[1][1] - ticks[0][1], abs=0.3
    )
    scale = float if is_linear else math.log
    (low, start), *_, (high, end) = (tick for tick in ticks if is_linear or tick[0] > 0)
    return start + (end - start) * (scale(wanted) - scale(low)) / (scale(high) - scale(low))


def points(path):
    pairs = re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path)
    return [(float(x), float(y)) for x, y in pairs]


def at(*position):
    return pytest.approx(position, abs=0.5)


def check_line(figure, series, column, precision):
    """The line goes through the rows that its legend names, and through no others."""
    across = AXES[figure["xName"]]
    name = dict(figure["keys"][::-1])[series["style"]]
    if across == "distance":
        rows = precision[precision["case"] == name]
    else:
        label, distance = name.rsplit(" at ", 1)
        without = precision["case"].str.replace(rf"{across} [^,)]+(, )?", "", regex=True)
        without = without.str.replace(", )", ")").str.removesuffix(" ()")
        is_there = (precision["distance"] / value(distance) - 1).abs() < 0.004
        rows = precision[(without == label) & is_there]
    assert len(rows) > 1, name
    rows = rows[rows[column].between(1e-300, 1e300)].sort_values(across)

    def place(row, column):
        return at(position(figure["x"], row[across]), position(figure["y"], row[column]))

    assert points(series["line"]) == [place(row, column) for _, row in rows.iterrows()], name
    for path, tip in series["marks"]:
        row = the_row(rows, tip.split(": ")[0], distance=lengths(tip)[-1])
        assert points(path) == [place(row, column)] and lengths(tip)[0] == to_digits(row[column], 3)
    if column == "safe_gap_p95":
        rows = rows[rows["safe_gap_p95_ci_low"] > 0].dropna(subset="safe_gap_p95_ci_high")
        outline = points(series["band"])
        assert len(outline) == 2 * len(rows)
        for _, row in rows.iterrows():
            assert all(place(row, f"safe_gap_p95_ci_{end}") in outline for end in ["low", "high"])


def test_each_line_and_marker_is_at_the_rows_that_it_names(sweep):
    drawn = 0
    for figure in sweep.figures:
        assert figure["cut"] == [] and "…" not in figure["title"]
        for text, tip in figure["cells"]:
            distance, gap = lengths(tip)[-2:]
            row = the_row(sweep.fighting, tip.split(": ")[0], distance=distance, gap=gap)
            wrong = 100 * (row["tied"] + row["inverted"] + row["missing"])
            assert float(text.strip(">%")) == to_digits(wrong, 2)
        for series in figure["series"]:
            drawn += 1
            if figure["section"] == "time":
                [(path, tip)] = series["marks"]
                timing = sweep.timing[sweep.timing["order"] == tip.rsplit(", ", 1)[1]]
                row = the_row(timing, series["rowName"])
                assert points(path) == [at(position(figure["x"], row["gpu_median_ms"]), 0)]
            elif figure["section"] == "choice":
                case = dict(figure["keys"])[series["style"]]
                column = "safe_gap" if "--snap" in sweep.flags else "safe_gap_snapped"
                gap = the_row(sweep.precision, case, distance=lengths(figure["title"])[0])[column]
                ms = the_row(sweep.timing[sweep.timing["order"] == "front-to-back"], case)
                place = at(position(figure["x"], ms["gpu_median_ms"]), position(figure["y"], gap))
                assert points(series["marks"][0][0]) == [place]
            else:
                column = next(
                    c for start, c in COLUMNS.items() if figure["title"].startswith(start)
                )
                column += "_snapped" * (figure["section"] == "snapped")
                if series["line"] is not None:
                    check_line(figure, series, column, sweep.precision)
                    continue
                row = the_row(sweep.precision, series["rowName"])
                for path, _ in series["marks"]:
                    assert points(path) == [at(position(figure["x"], row[column]), 0)]
    assert drawn >= sweep.precision["case"].nunique()


def test_each_figure_says_which_of_its_cases_are_snapped(sweep):
    kinds = {"without snapping": False, "with a GPU's snapping (emulated)": True}
    snaps = sweep.precision.groupby("case")["snap"].count() > 0
    for figure in sweep.figures:
        tips = [tip for series in figure["series"] for _, tip in series["marks"]]
        tips += [tip for _, tip in figure["cells"]]
        if figure["section"] == "time" or not tips:
            continue
        has_column = figure["section"] in ["snapped", "choice"] and "--snap" not in sweep.flags
        expected = {has_column or snaps[tip.split(": ")[0]] for tip in tips}
        texts = [figure["title"]] if len(expected) == 1 else figure["notes"]
        said = {kinds[kind] for kind in kinds if kind.lower() in " ".join(texts).lower()}
        assert said == expected, figure["title"]


def figures_of(browser, depthbench, tmp_path, *runs):
    small = "--only precision --format d32f --size 96x64 --trials 8 --snap none --device lavapipe"
    folders = [tmp_path / name for name in "abc"[: len(runs)]]
    for folder, flags in zip(folders, runs, strict=True):
        depthbench("run", *small.split(), *flags.split(), "--out", folder)
    depthbench("report", *folders, "--out", tmp_path / "all.html")
    page = browser.new_page()
    page.goto((tmp_path / "all.html").as_uri())
    return [figure for figure in page.evaluate(READ_FIGURES) if figure["section"] == "safe-gap"]


def test_seven_near_planes_at_one_distance_are_one_line(browser, depthbench, tmp_path):
    flags = "--projection standard --near 1cm..10:7 --distance 500"
    [figure] = figures_of(browser, depthbench, tmp_path, flags)
    [series] = figure["series"]
    assert figure["xName"] == "near plane" and len(points(series["line"])) == 7


def test_runs_that_are_reported_together_share_one_plot(browser, depthbench, tmp_path):
    runs = [
        "--projection reversed --near 4cm --far 3 --distance 0.1,1",
        "--projection reversed --near 3 --far 60km --distance 10,1000 --format d24",
        "--projection log --near 4cm --far 30000km --distance 0.1,1km",
    ]
    [figure] = figures_of(browser, depthbench, tmp_path, *runs)
    assert figure["cut"] == [] and [name for _, name in figure["keys"]] == [
        "reversed d32f · a: near 0.04, far 3",
        "reversed d24 · b: near 3, far 60000",
        "log d32f · c: near 0.04, far 30000000",
    ]
