"""The HTML report, in headless Chromium."""

import shutil

import pandas as pd
import pytest

MARKUP = '<img src="x" onerror="alert(1)"></title></svg><script>alert(2)</script>&amp;'


def visit(browser, path, width=1200, scheme="light"):
    """The page, and everything that it asked for or complained of."""
    page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    events = []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: events.append(request.url))
    page.goto(path.as_uri())
    return page, [e for e in events if e != path.as_uri() and not e.startswith("data:")]


@pytest.fixture(scope="module")
def report(root, depthbench, tmp_path_factory):
    """Two devices, one of them with a hostile name; its files have been through pandas."""
    folder = tmp_path_factory.mktemp("report")
    shutil.copytree(root / "results/swiftshader", folder / "odd")
    for path in (folder / "odd").glob("*.csv"):
        pd.read_csv(path).assign(device=MARKUP, driver=MARKUP).to_csv(path)
    depthbench("report", root / "results/lavapipe", folder / "odd", "--out", folder / "report.html")
    return folder / "report.html"


def test_a_request_or_an_error_would_be_noticed(browser, tmp_path):
    path = tmp_path / "bad.html"
    path.write_text('<img src="absent.png"><svg><path d="M NaN"/></svg>')
    events = " ".join(visit(browser, path)[1])
    assert "absent.png" in events and "NaN" in events


def test_the_report_is_silent_and_shows_markup_as_text(browser, report):
    page, events = visit(browser, report)
    assert events == []
    assert MARKUP in page.inner_text("body") and MARKUP in page.title()
    assert page.locator("script").count() == 0
    assert page.evaluate("[...document.images].filter(i => i.naturalWidth > 0).length") == 25
    assert page.locator("#pictures ~ details:not([open]) img").count() == 25
    assert "Unsupported on this device" in page.text_content("body")


def test_the_report_fits_a_phone_and_follows_the_colour_scheme(browser, report):
    backgrounds = []
    for scheme in ["light", "dark"]:
        page, _ = visit(browser, report, width=360, scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        backgrounds.append(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert backgrounds == ["rgb(255, 255, 255)", "rgb(20, 24, 30)"]


@pytest.mark.parametrize(
    "sweep",
    [
        "full --near 0.01,0.1,1 --distance 2..2000:4 --gap 0.01",
        "--projection ortho --near -50 --far 50 --distance -40..40:5:lin --bias-constant 0,-9",
        "--scene sky,ground --epsilon 0,2^-16 --distance 5 --gap 0",
        "--only timing --overdraw 1,2 --shader-load 0,1",
    ],
)
def test_any_sweep_gives_a_page_of_a_usable_size(browser, depthbench, tmp_path, sweep):
    small = "--size 64x64 --trials 4 --frames 1 --device lavapipe".split()
    depthbench("run", *sweep.split(), *small, "--out", tmp_path)
    page, events = visit(browser, tmp_path / "report.html")
    assert events == []
    assert (tmp_path / "report.html").stat().st_size < 2_500_000
    assert page.evaluate("document.documentElement.scrollHeight") < 12_000
    assert "NaN" not in page.inner_text("body")
