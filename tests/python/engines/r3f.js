// React Three Fiber. The code of a spec is compiled JSX, which may end in a `Canvas` and change the decal's `material`.
import * as THREE from "three";
import { Fiber, React, createRoot } from "./fiber.js";
import { addons, fill } from "./threejs.js";

export { draw } from "./threejs.js";

let root;

// Gives the state of the canvas, once it is mounted.
function mount(code, [width, height], material) {
  root?.unmount();
  const box = document.body.appendChild(document.createElement("div"));
  box.style = `position: fixed; left: 0; top: 0; width: ${width}px; height: ${height}px`;
  root = createRoot(box);
  return new Promise((resolve) => {
    function Probe() {
      const get = Fiber.useThree((state) => state.get);
      React.useEffect(() => void setTimeout(() => resolve(get()), 100), [get]);
    }
    const children = React.createElement(Probe);
    const { useEffect, useMemo } = React;
    const { Canvas, useFrame, useThree } = Fiber;
    const scope = { THREE, React, ...addons, useEffect, useMemo, Canvas, useFrame, useThree, children, material, code };
    const last = new Function(...Object.keys(scope), "return eval(code);")(...Object.values(scope));
    const canvas = React.isValidElement(last) ? last : React.createElement(Canvas, null, children);
    root.render(React.cloneElement(canvas, { frameloop: "never" }));
  });
}

export async function defaults() {
  const { near, far, fov } = (await mount("", [160, 90])).camera;
  return { near, far, fov };
}

export async function open(spec) {
  const material = new THREE.MeshBasicMaterial({ color: 0x00ff00 });
  const { gl, scene, camera, advance } = await mount(spec.code, spec.image, material);
  return fill({ spec, scene, camera, material, renderer: gl, render: () => advance(0) });
}
