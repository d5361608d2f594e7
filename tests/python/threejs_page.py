"""three.js in headless Chromium, on the same two software drivers that depthbench is tested on."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

# ANGLE reaches Mesa's llvmpipe, which lavapipe is built on, through OpenGL and an X server.
DRIVERS = {
    "lavapipe": (["--use-angle=gl", "--ignore-gpu-blocklist", "--enable-gpu"], "llvmpipe"),
    "swiftshader": (["--use-angle=swiftshader", "--enable-unsafe-swiftshader"], "SwiftShader"),
}

# Each depth mode as three.js code, and as flags of depthbench.
MODES = {
    "default": ("", []),
    "log": (
        "renderer = new THREE.WebGLRenderer({ logarithmicDepthBuffer: true });",
        ["--projection", "log"],
    ),
    "reversed": (
        "renderer = new THREE.WebGLRenderer({ reversedDepthBuffer: true });"
        "target = new THREE.WebGLRenderTarget(width, height,"
        " { depthTexture: new THREE.DepthTexture(width, height, THREE.FloatType) });",
        ["--projection", "reversed", "--clip", "zero-to-one", "--format", "d32f"],
    ),
}

PAGE = """<!doctype html>
<script type="importmap">{"imports": {"three": "/three.module.js"}}</script>
<script type="module" src="/scenes.js"></script>"""


@contextmanager
def x_server():
    """Gives the name of a new display."""
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    try:
        yield ":" + server.stdout.readline().decode().strip()
    finally:
        server.terminate()
        server.wait()


@contextmanager
def open_page(driver):
    """Gives `measure(spec, method, *args)`; threejs/scenes.js says what those are."""
    three = Path(os.environ.get("THREE_JS", "")) / "build"
    assert (three / "three.module.js").exists(), "three.js is missing: run scripts/test"
    files = {
        path.name: path for path in [*three.iterdir(), Path(__file__).parent / "threejs/scenes.js"]
    }

    def serve(route):
        name = route.request.url.rsplit("/", 1)[1]
        if name in files:
            route.fulfill(path=files[name])
        else:
            route.fulfill(body=PAGE, content_type="text/html")

    flags, name = DRIVERS[driver]
    with ExitStack() as stack:
        environment = {**os.environ, "DISPLAY": stack.enter_context(x_server())}
        browser = stack.enter_context(sync_playwright()).chromium.launch(
            executable_path=shutil.which("chromium"), args=flags, env=environment
        )
        page = browser.new_page()
        # Every request is answered here, so nothing reaches a network.
        page.route("**/*", serve)
        page.goto("http://localhost/")
        assert name in (page.evaluate("driverName()") or ""), f"WebGL does not run on {name}"
        yield lambda *arguments: page.evaluate("all => measure(...all)", list(arguments))
