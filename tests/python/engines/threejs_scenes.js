// Shadows, lines and crossing surfaces in three.js. Each `code` is pasted as a user would paste it.
import * as THREE from "three";
import { isDarker, readPixels } from "./pixels.js";
import { addons } from "./threejs.js";

const vector = (numbers) => new THREE.Vector3(...numbers);
const flat = (color) => new THREE.MeshBasicMaterial({ color, side: THREE.DoubleSide });
const FRONT = new THREE.Vector3(0, 0, 1);

// Whether one of `surfaces` shadows itself. The light is at the origin, and shines along -Z.
export function hasAcne({ settings, surfaces, code }) {
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(96, 96);
  renderer.setClearColor(0xffffff);
  renderer.shadowMap.enabled = true;
  renderer.shadowMap.type = settings.filter === "pcf" ? THREE.PCFShadowMap : THREE.BasicShadowMap;
  const light = new { directional: THREE.DirectionalLight, spot: THREE.SpotLight, point: THREE.PointLight }[settings.light]();
  light.position.set(0, 0, 0);
  light.target?.position.set(0, 0, -1);
  light.target?.updateMatrixWorld();
  light.castShadow = true;
  light.angle = THREE.MathUtils.degToRad(settings.cone / 2);
  light.shadow.mapSize.set(settings.map, settings.map);
  light.shadow.radius = settings.radius ?? 1;
  const half = settings.width / 2;
  Object.assign(light.shadow.camera, { near: settings.near, far: settings.far, left: -half, right: half, top: half, bottom: -half });
  light.shadow.camera.updateProjectionMatrix();
  new Function("light", code)(light);

  const side = 12 * settings.texel;
  const mesh = new THREE.Mesh(new THREE.PlaneGeometry(4 * side, 4 * side), new THREE.ShadowMaterial({ side: THREE.DoubleSide }));
  mesh.castShadow = mesh.receiveShadow = true;
  const camera = new THREE.OrthographicCamera(-side / 2, side / 2, side / 2, -side / 2, 0, 2);
  camera.position.z = 1;
  const scene = new THREE.Scene().add(light, mesh.add(camera));
  const found = surfaces.some(({ place, normal }) => {
    mesh.position.set(...place);
    mesh.quaternion.setFromUnitVectors(FRONT, vector(normal));
    renderer.render(scene, camera);
    const pixels = readPixels(renderer.getContext(), 96, 96);
    return isDarker(pixels, pixels.map(() => 255));
  });
  renderer.forceContextLoss();
  return found;
}

export function shadowDefaults() {
  const { mapSize, camera, radius } = new THREE.DirectionalLight().shadow;
  return { map: mapSize.x, width: camera.right - camera.left, near: camera.near, far: camera.far, radius };
}

// Runs `code`, and gives a function that renders a scene and reads the middle of the image.
function openView({ code, near, far, orthoHeight }, material, [wide, high]) {
  const [width, height] = [1920, 1080];
  const [right, top] = [(orthoHeight / 2) * (width / height), orthoHeight / 2];
  const camera = orthoHeight
    ? new THREE.OrthographicCamera(-right, right, top, -top, near, far)
    : new THREE.PerspectiveCamera(undefined, width / height, near, far);
  const first = new THREE.WebGLRenderer();
  const scene = new THREE.Scene().add(camera);
  const scope = { THREE, ...addons, scene, camera, material, width, height, renderer: first, composer: null };
  const run = new Function(...Object.keys(scope), `let target;\n${code}\nreturn [renderer, composer, typeof renderInParts === "function" && renderInParts];`);
  const [renderer, composer, inParts] = run(...Object.values(scope));
  renderer.setSize(width, height);
  const corner = [(width - wide) / 2, (height - high) / 2];
  renderer.setScissor(...corner, wide, high);
  renderer.setScissorTest(true);
  for (const buffer of composer ? [composer.readBuffer, composer.writeBuffer] : []) {
    buffer.scissor.set(...corner, wide, high);
    buffer.scissorTest = true;
  }
  // A camera along an axis would round less than one in a real scene.
  camera.rotation.set(0.3, 0.7, 0.1);
  const render = (...objects) => {
    camera.clear().add(...objects);
    if (inParts) inParts();
    else if (composer) composer.render();
    else renderer.render(scene, camera);
    return readPixels(renderer.getContext(), wide, high, corner).filter((_, index) => index % 4 === 1);
  };
  return { render, close: () => [first, renderer].forEach((each) => each.forceContextLoss()) };
}

// The share of the pixels of lines that show on faces at many angles. Each line lies `behind` its face.
export async function shareOfLines(spec) {
  const { Line2 } = await import("/modules/three/examples/jsm/lines/Line2.js");
  const { LineMaterial } = await import("/modules/three/examples/jsm/lines/LineMaterial.js");
  const side = 60 * spec.pixel;
  const face = new THREE.Mesh(new THREE.PlaneGeometry(4 * side, 4 * side), flat(0xff0000));
  const view = openView(spec, face.material, [32, 32]);
  const ends = [-side, 0, -spec.behind, side, 0, -spec.behind];
  const line = spec.lineWidth > 1
    ? new Line2(undefined, new LineMaterial({ color: 0x00ff00, linewidth: spec.lineWidth }))
    : new THREE.Line(undefined, new THREE.LineBasicMaterial({ color: 0x00ff00 }));
  if (line.isLine2) line.geometry.setPositions(ends);
  else line.geometry.setAttribute("position", new THREE.Float32BufferAttribute(ends, 3));
  const both = new THREE.Group().add(face, line);
  const green = () => view.render(both).filter((value) => value > 128).length;
  let [shown, all] = [0, 0];
  for (let pose = 0; pose < 40; pose++) {
    both.position.set(0.37 * pose * spec.pixel / 10, 0, -spec.distance);
    both.rotation.set(0, 0, 0);
    both.rotateZ(2.4 * pose).rotateX(THREE.MathUtils.degToRad(2 * pose)).rotateZ(1.3 * pose);
    face.visible = false;
    all += green();
    face.visible = true;
    shown += green();
  }
  view.close();
  return shown / all;
}

// The width in pixels of the band in which the wrong one of two crossing surfaces shows, in some pose.
export function bandOfCrossing(spec) {
  const [wide, high] = [400, 16];
  const side = 1.5 * wide * spec.pixel;
  // The cells are small, as those of terrain are, and the two surfaces share no vertex.
  const [red, green] = [0xff0000, 0x00ff00].map((color) => new THREE.Mesh(new THREE.PlaneGeometry(side, side, 61, 61), flat(color)));
  const view = openView(spec, green.material, [wide, high]);
  // The green one is nearer on the left.
  green.rotation.y = THREE.MathUtils.degToRad(spec.angle);
  green.geometry.rotateZ(0.4);
  const both = new THREE.Group().add(red, green);
  let [left, right] = [wide / 2, wide / 2];
  for (let pose = 0; pose < 40; pose++) {
    both.position.z = -spec.distance * (1 + pose / 4000);
    both.rotation.x = 0.025 * pose;
    green.renderOrder = pose % 2 ? 1 : -1;
    view.render(both).forEach((value, index) => {
      const column = index % wide;
      if (value > 128) right = Math.max(right, column + 1);
      else left = Math.min(left, column);
    });
  }
  view.close();
  return right - left;
}
