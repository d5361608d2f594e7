// three.js. The code of a spec may set `renderer`, `target` and `composer`, define `renderInParts`, and change `camera` and the decal's `material`.
import * as THREE from "three";
import { EffectComposer } from "three/addons/postprocessing/EffectComposer.js";
import { OutputPass } from "three/addons/postprocessing/OutputPass.js";
import { RenderPass } from "three/addons/postprocessing/RenderPass.js";
import { decalPixels } from "./pixels.js";

export * from "./threejs_scenes.js";

export const addons = { EffectComposer, OutputPass, RenderPass };

let now;
const vector = (numbers) => new THREE.Vector3(...numbers);

export function defaults() {
  const { near, far, fov } = new THREE.PerspectiveCamera();
  return { near, far, fov };
}

export function open(spec) {
  now?.renderers.forEach((renderer) => renderer.forceContextLoss());
  const [width, height] = spec.image;
  const camera = new THREE.PerspectiveCamera(undefined, width / height, spec.near, spec.far);
  const material = new THREE.MeshBasicMaterial({ color: 0x00ff00 });
  const first = new THREE.WebGLRenderer();
  const scene = new THREE.Scene();
  const scope = { THREE, ...addons, scene, camera, material, width, height, renderer: first, target: null, composer: null };
  const run = new Function(...Object.keys(scope), `${spec.code}\nreturn [renderer, target, composer, typeof renderInParts === "function" && renderInParts];`);
  const [renderer, target, composer, inParts] = run(...Object.values(scope));
  renderer.setSize(width, height);

  // With a composer, the pixels are read from the canvas, so the code must show a picture.
  const render = (area) => {
    for (const buffer of composer ? [composer.readBuffer, composer.writeBuffer] : target ? [target] : []) {
      buffer.scissor.set(...area);
      buffer.scissorTest = true;
    }
    renderer.setScissor(...area);
    renderer.setScissorTest(true);
    renderer.setRenderTarget(composer ? null : target);
    if (inParts) inParts();
    else if (composer) composer.render();
    else renderer.render(scene, camera);
  };
  return fill({ spec, scene, camera, material, renderer, render, renderers: new Set([first, renderer]) });
}

// Adds the two surfaces to the scene that `draw` then renders.
export function fill(parts) {
  const { spec, scene, camera, material } = parts;
  const geometry = new THREE.PlaneGeometry(spec.size, spec.size, spec.cells, spec.cells);
  const surface = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color: 0xff0000 }));
  const decal = new THREE.Mesh(new THREE.PlaneGeometry(1, 1), material);
  // The surface is drawn last, so it wins every tie.
  surface.renderOrder = 1;
  scene.add(decal, surface);
  now = { ...parts, surface, decal };
  return camera.fov;
}

export function draw(pose, gap) {
  const { spec, camera, renderer, render, surface, decal } = now;
  camera.position.set(...pose.eye);
  camera.up.set(...pose.up);
  camera.lookAt(vector(pose.eye).add(vector(pose.forward)));
  const axes = new THREE.Matrix4().makeBasis(vector(pose.u), vector(pose.v), vector(pose.normal));
  [decal, surface].forEach((mesh) => mesh.quaternion.setFromRotationMatrix(axes));
  decal.position.set(...pose.decal);
  decal.scale.setScalar(pose.decalSize);
  surface.position.set(...pose.surface).addScaledVector(vector(pose.normal), -gap);
  surface.visible = gap !== null;

  render([...pose.corner, spec.window, spec.window]);
  return decalPixels(renderer.getContext(), pose.corner, spec.window);
}

// The rows of pixels that show a box of 1 m, which stands on a decal on the ground. `code` may change the decal's `material`.
export function rowsOfBox({ code, distance, eyeHeight }) {
  open({ image: [1920, 1080], size: 1000, cells: 1, code });
  const { camera, renderer, surface, decal, scene } = now;
  decal.material.color.set(0x0000ff);
  decal.scale.setScalar(20);
  [decal, surface].forEach((mesh) => mesh.rotateX(-Math.PI / 2));
  const box = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshBasicMaterial({ color: 0x00ff00 }));
  box.position.y = 0.5;
  camera.position.set(0, eyeHeight, distance);
  camera.lookAt(box.position);
  renderer.render(scene.add(box), camera);
  const gl = renderer.getContext();
  return [...Array(100).keys()].filter((row) => decalPixels(gl, [960, 490 + row], 1)).length;
}
