import { Box3, Matrix3, MOUSE, OrthographicCamera, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Body } from './body.js';

/** Where the camera stands, and what is up. The planes are in the order of their normals. */
export const views = [
  { name: 'yz plane', eye: [1, 0, 0], up: [0, 0, 1] },
  { name: 'xz plane', eye: [0, -1, 0], up: [0, 0, 1] },
  { name: 'xy plane', eye: [0, 0, 1], up: [0, 1, 0] },
  { name: '3D, y up', eye: [0.55, 0.48, 1], up: [0, 1, 0] },
  { name: '3D, z up', eye: [0.55, -1, 0.55], up: [0, 0, 1] },
];

/** One for the page, copied to each picture's canvas, since browsers allow only about 16 WebGL contexts. */
let renderer: WebGLRenderer | undefined;

function sharedRenderer(): WebGLRenderer {
  if (renderer) return renderer;
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('webgl2', { alpha: true, antialias: true });
  if (!context)
    throw new Error('This picture needs WebGL 2, which this browser lacks or has switched off. Try another browser.');
  renderer = new WebGLRenderer({ canvas, context, alpha: true });
  return renderer;
}

function drawTriad(triad: Element, camera: OrthographicCamera): void {
  const arms = ['#d1495b', '#2e9a68', '#3f86d6'].map((colour, axis) => {
    const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(camera.matrixWorldInverse);
    const length = Math.hypot(x, y);
    if (length < 0.1) return '';
    const far = 22 + 9 / length;
    return `<path d="M0 0L${22 * x} ${-22 * y}" stroke="${colour}" stroke-width="1.6"/>
      <text x="${far * x}" y="${3.5 - far * y}" fill="${colour}">${'xyz'[axis]}</text>`;
  });
  triad.innerHTML = arms.join('');
}

/** A canvas with its camera. It draws only when something has changed. */
export class Stage {
  body?: Body;
  private readonly renderer = sharedRenderer();
  private readonly camera = new OrthographicCamera();
  private controls?: OrbitControls;
  /** What must stay in view, along the camera's axes. */
  private readonly extent = new Vector3(1, 1, 1);
  private pending = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly triad: Element,
  ) {
    // The wheel scrolls the page until the picture has been clicked.
    const wheel = (event: WheelEvent) => document.activeElement !== canvas && !event.ctrlKey && event.stopPropagation();
    canvas.parentElement!.addEventListener('wheel', wheel, { capture: true, passive: true });
    this.renderer.domElement.addEventListener('webglcontextrestored', () => this.invalidate());
    canvas.addEventListener('pointerdown', () => canvas.focus({ preventScroll: true }));
  }

  /** Turns to one of `views`. Dragging pans a flat picture and turns any other. */
  look(view: number, flat: boolean): void {
    const { camera, canvas } = this;
    camera.up.fromArray(views[view].up);
    camera.position.fromArray(views[view].eye);
    // The controls read the up direction only when they are made.
    this.controls?.dispose();
    this.controls = new OrbitControls(camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.enableRotate = !flat;
    if (flat) this.controls.mouseButtons.LEFT = MOUSE.PAN;
    this.controls.addEventListener('change', () => this.invalidate());
    canvas.style.touchAction = 'pan-y';
  }

  /** Centres and zooms on the points, keeping the direction of view. */
  fit(clouds: Iterable<Float64Array>): void {
    const { camera } = this;
    camera.updateMatrixWorld();
    const toView = new Matrix3().setFromMatrix4(camera.matrixWorldInverse);
    const box = new Box3();
    const point = new Vector3();
    for (const cloud of clouds)
      for (let i = 0; i < cloud.length; i += 3)
        if (Number.isFinite(point.fromArray(cloud, i).lengthSq())) box.expandByPoint(point.applyMatrix3(toView));
    const diameter = box.getSize(this.extent).addScalar(0.02).length();
    const { target } = this.controls!;
    box.getCenter(target).applyMatrix3(toView.transpose());
    camera.position.copy(target).addScaledVector(camera.getWorldDirection(point), -2 * diameter);
    Object.assign(camera, { zoom: 1, near: 0, far: 4 * diameter });
    this.controls!.update();
    this.invalidate();
  }

  invalidate(): void {
    if (!this.pending) requestAnimationFrame(() => this.draw());
    this.pending = true;
  }

  private draw(): void {
    this.pending = false;
    const { body, camera, canvas, extent, renderer } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!body || width * height === 0) return;
    const unit = Math.max(extent.x / (0.86 * width), extent.y / (0.84 * height));
    const right = (unit * width) / 2;
    const top = (unit * height) / 2;
    Object.assign(camera, { left: -right, right, top, bottom: -top }).updateProjectionMatrix();
    body.face(camera.getWorldDirection(new Vector3()), unit / camera.zoom);
    // Tubes are cut in the shader, where multisampling does not reach, so they are drawn at twice the size.
    const density = body.tessellation.segments.length > 0 ? 2 : Math.min(devicePixelRatio, 2);
    canvas.width = Math.round(density * width);
    canvas.height = Math.round(density * height);
    const source = renderer.domElement;
    if (source.width !== canvas.width || source.height !== canvas.height)
      renderer.setSize(canvas.width, canvas.height, false);
    renderer.render(body.scene, camera);
    canvas.getContext('2d')!.drawImage(source, 0, 0);
    drawTriad(this.triad, camera);
  }
}
