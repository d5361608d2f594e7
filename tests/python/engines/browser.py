"""The web engines in headless Chromium, on the two software drivers of the tests."""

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

# The file of each engine in node_modules.
BUILDS = {
    "threejs": "three/build/three.module.js",
    "r3f": "three/build/three.module.js",
    "babylon": "babylonjs/babylon.js",
    "cesium": "cesium/Build/Cesium/Cesium.js",
}

PAGE = """<!doctype html>
<script type="importmap">
{{"imports": {{"three": "/modules/{build}", "three/addons/": "/modules/three/examples/jsm/"}}}}
</script>
{script}
<script type="module">window.engine = await import("/{preset}.js");</script>"""

IS_LOADED = "window.engine?.draw !== undefined"
DRIVER_NAME = """() => {
  const gl = document.createElement("canvas").getContext("webgl2");
  return gl?.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
}"""


FIBER = """export * as Fiber from "@react-three/fiber";
export { default as React } from "react";
export { createRoot } from "react-dom/client";"""


def esbuild(source, *flags):
    modules = Path(os.environ["ENGINE_MODULES"])
    command = [modules / ".bin/esbuild", "--loader=jsx", *flags]
    done = subprocess.run(command, input=source, cwd=modules.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


class PageEngine:
    def __init__(self, page, takes_jsx):
        self.page, self.takes_jsx = page, takes_jsx

    def defaults(self):
        return self.page.evaluate("engine.defaults()")

    def open(self, spec):
        if self.takes_jsx:
            spec = spec | {"code": esbuild(spec["code"])}
        # Only the first Babylon.js engine of a page can turn on matrices in doubles.
        if "new BABYLON.Engine" in spec["code"]:
            self.page.reload()
            self.page.wait_for_function(IS_LOADED)
        return self.page.evaluate("spec => engine.open(spec)", spec)

    def draw(self, pose, gap):
        return self.page.evaluate("([pose, gap]) => engine.draw(pose, gap)", [pose, gap])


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
def in_browser(preset, driver):
    modules, build = Path(os.environ.get("ENGINE_MODULES", "")), BUILDS[preset]
    assert (modules / build).exists(), f"{preset} is missing: run scripts/test"
    is_module = build.endswith(".module.js")
    script = "" if is_module else f'<script src="/modules/{build}"></script>'

    def serve(route):
        path = route.request.url.removeprefix("http://localhost/")
        if not path:
            body = PAGE.format(build=build, script=script, preset=preset)
            route.fulfill(body=body, content_type="text/html")
            return
        if path == "fiber.js":
            body = esbuild(FIBER, "--bundle", "--format=esm", "--external:three", "--minify")
            route.fulfill(body=body, content_type="text/javascript")
            return
        is_package = path.startswith("modules/")
        file = (
            modules / path.removeprefix("modules/") if is_package else Path(__file__).parent / path
        )
        route.fulfill(path=file) if file.is_file() else route.abort()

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
        assert name in (page.evaluate(DRIVER_NAME) or ""), f"WebGL does not run on {name}"
        page.wait_for_function(IS_LOADED)
        yield PageEngine(page, takes_jsx=preset == "r3f")
