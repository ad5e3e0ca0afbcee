import { formatNumber, scientific } from '../numbers.js';
import { unpack, unpackIndices } from '../packing.js';
import { quantity, quantityNames, union } from '../quantities.js';
import type { Scene, SceneFrame } from '../scene.js';
import { Body } from './body.js';
import { drawColourBar, shading } from './colour-bar.js';
import { mountAll, onWidth } from './dom.js';
import { Motion } from './motion.js';
import { Stage, views } from './stage.js';
import { atVertices } from './tessellation.js';

const short = (scale: number) => (scale < 1e5 ? formatNumber(scale) : scientific(scale));

function fill(select: HTMLSelectElement, names: string[], chosen = 0): void {
  select.replaceChildren(...names.map((name) => new Option(name)));
  select.selectedIndex = chosen;
}

/** Steps through the slider in about four seconds, again and again, until it is paused or dragged. */
function player(button: HTMLButtonElement, slider: HTMLInputElement, show: () => void): void {
  const frames = Number(slider.max) + 1;
  let timer: number | undefined;
  const advance = () => {
    slider.valueAsNumber = (slider.valueAsNumber + 1) % frames;
    show();
    timer = window.setTimeout(advance, Math.min(500, 4000 / frames));
  };
  const pause = () => {
    clearTimeout(timer);
    timer = undefined;
    button.textContent = 'Play';
  };
  slider.addEventListener('input', pause);
  button.addEventListener('click', () => {
    if (timer !== undefined) return pause();
    button.textContent = 'Pause';
    advance();
  });
}

function mount(root: HTMLElement, scene: Scene): void {
  const part = (selector: string) => root.querySelector<HTMLElement>(selector)!;
  const named = <T extends HTMLElement>(...names: string[]) => names.map((name) => part(`[name=${name}]`) as T);
  const [field, component, view] = named<HTMLSelectElement>('field', 'quantity', 'view');
  const [step, factor] = named<HTMLInputElement>('step', 'scale');
  const [edges, outline, rescale] = named<HTMLInputElement>('edges', 'outline', 'rescale');
  const [play, actual, automatic, reset] = named<HTMLButtonElement>('play', 'actual', 'automatic', 'fit');
  const stage = new Stage(root.querySelector('canvas')!, part('.triad'));
  const motion = new Motion(scene);
  const all = scene.frames.flatMap(({ fields }) => fields);
  const fields = [...new Map(all.map(({ name, components }) => [name, components]))];
  let scale = motion.automaticScale;
  let mesh = -1;

  function colour(frame: SceneFrame, { tessellation }: Body): Float64Array {
    const shades = new Float64Array(tessellation.vertices).fill(NaN);
    if (fields.length === 0) return shades;
    const [name, components] = fields[field.selectedIndex];
    const which = component.selectedIndex;
    const find = ({ fields }: SceneFrame) => fields.find((f) => f.name === name && f.components === components);
    const rangeIn = (frame: SceneFrame) => find(frame)?.ranges[which] ?? null;
    const range = union((rescale.checked ? [frame] : scene.frames).map(rangeIn));
    const present = find(frame);
    if (present) {
      const values = atVertices(tessellation, unpack(present.values), components);
      const shade = shading(range);
      for (let i = 0; i < shades.length; i++) shades[i] = shade(quantity(values, components, i, which));
    }
    const title = components > 1 ? `${name}, ${quantityNames(components)[which]}` : name;
    drawColourBar(part('.colour-bar'), title, range, rangeIn(frame), shades.includes(NaN));
    return shades;
  }

  function show(): void {
    const frame = scene.frames[step.valueAsNumber];
    if (frame.mesh !== mesh) {
      mesh = frame.mesh;
      stage.body?.dispose();
      const blocks = scene.meshes[mesh].blocks.map(({ type, nodes }) => ({ type, nodes: unpackIndices(nodes) }));
      stage.body = new Body(blocks, motion.rest[mesh]);
    }
    const body = stage.body!;
    body.update(motion.nodes(step.valueAsNumber, scale), colour(frame, body));
    body.edges.visible = edges.checked;
    body.outline.visible = outline.checked && motion.moves;
    edges.parentElement!.hidden = body.tessellation.edges.length === 0;
    const time = frame.time === null ? '' : ` · t = ${formatNumber(frame.time, 5)}`;
    part('output').textContent = `Step ${frame.step + 1} of ${scene.steps}${time}`;
    const stuck = motion.incomplete[step.valueAsNumber] ? ' · nodes without a finite displacement stay put' : '';
    part('.badge').textContent = (scale === 1 ? 'True scale' : `Displacements × ${short(scale)}`) + stuck;
    part('.badge').classList.toggle('scaled', scale !== 1);
    actual.ariaPressed = String(scale === 1);
    automatic.ariaPressed = String(scale === motion.automaticScale && scale !== 1);
    stage.invalidate();
  }

  function listComponents(): void {
    const names = quantityNames(fields[field.selectedIndex]?.[1] ?? 1);
    fill(component, names);
    component.hidden = names.length === 1;
  }

  function look(): void {
    stage.look(view.selectedIndex, view.selectedIndex === motion.flatAxis);
    stage.fit(motion.sweep(scale));
  }

  function magnify(value: number): void {
    if (!Number.isFinite(value)) return;
    if (factor.valueAsNumber !== value) factor.value = short(value);
    scale = value;
    stage.fit(motion.sweep(scale));
    show();
  }

  const names = fields.map(([name]) => name);
  fill(
    field,
    names,
    Math.max(
      0,
      names.findIndex((name) => /mises/i.test(name)),
    ),
  );
  const obliqueView = motion.movesAlongY ? 3 : 4;
  fill(
    view,
    views.map(({ name }) => name),
    motion.flatAxis >= 0 ? motion.flatAxis : obliqueView,
  );
  listComponents();
  step.value = step.max;
  factor.value = short(scale);
  for (const control of [part('.deformation'), part('.badge'), outline.parentElement!]) control.hidden = !motion.moves;
  for (const control of [part('.colouring'), part('.colour-bar')]) control.hidden = fields.length === 0;
  for (const control of [play, step]) control.hidden = scene.frames.length === 1;
  rescale.parentElement!.hidden = scene.frames.length === 1 || fields.length === 0;
  part('.timeline').hidden = scene.steps <= 1;

  field.addEventListener('input', listComponents);
  for (const control of [field, component, step, edges, outline, rescale]) control.addEventListener('input', show);
  view.addEventListener('input', look);
  reset.addEventListener('click', look);
  factor.addEventListener('input', () => magnify(factor.valueAsNumber));
  actual.addEventListener('click', () => magnify(1));
  automatic.addEventListener('click', () => magnify(motion.automaticScale));
  player(play, step, show);
  look();
  onWidth(root, show);
}

export function start(): void {
  mountAll('.viewer', (root, json) => mount(root, JSON.parse(json) as Scene));
}
