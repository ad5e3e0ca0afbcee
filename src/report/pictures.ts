import { cellCount, nodeCount } from '../geometry/cells.js';
import type { Picture } from '../geometry/picture.js';
import { embedded, footnotes, html, type Markup } from './html.js';
import { counted } from './numbers.js';
import { MAX_BYTES, MAX_FRAMES, type Scene } from './scene.js';

const toggle = (name: string, label: string, on: boolean) =>
  html`<label class="toggle"><input type="checkbox" name="${name}" ${on && 'checked'} />${label}</label>`;

/** The parts that `browser/viewer.ts` fills and brings to life. */
const viewer = (name: string, scene: Scene) =>
  html`<div class="viewer">
    ${embedded(scene)}
    <div class="toolbar">
      <div class="colouring">
        <label
          >Field
          <select name="field"></select
        ></label>
        <select name="quantity" aria-label="Component"></select>
      </div>
      <div class="deformation">
        <label>Scale <input name="scale" type="number" step="any" /></label>
        <button name="actual" title="Draw displacements at their true size">True</button>
        <button name="automatic" title="Magnify displacements that are too small to see">Auto</button>
      </div>
      <div class="toggles">
        ${toggle('edges', 'Edges', true)} ${toggle('outline', 'Undeformed', true)}
        ${toggle('rescale', 'Colours by step', false)}
      </div>
    </div>
    <div class="stage">
      <canvas tabindex="0" role="img" aria-label="${name}"></canvas>
      <div class="badge"></div>
      <div class="camera">
        <select name="view" aria-label="View"></select>
        <button name="fit">Reset view</button>
      </div>
      <svg class="triad" viewBox="-40 -40 80 80" aria-hidden="true"></svg>
      <div class="hint">Drag to move · click, then scroll to zoom</div>
    </div>
    <div class="colour-bar"></div>
    <div class="timeline">
      <button name="play">Play</button>
      <input name="step" type="range" min="0" max="${scene.frames.length - 1}" aria-label="Step" />
      <output></output>
    </div>
  </div>`;

export function pictureCard({ name, mesh, frames }: Picture, scene: Scene | undefined): Markup {
  const last = frames.at(-1)?.mesh ?? mesh;
  const limit = `${MAX_BYTES / 1e6} MB`;
  const notes: string[] = [];
  if (!scene) notes.push(`Not drawn: one step alone exceeds this picture's share of the report's ${limit}.`);
  else if (scene.frames.length < frames.length)
    notes.push(
      `Shows ${scene.frames.length} of ${counted(frames.length, 'step')}, evenly spaced: ` +
        `a report holds at most ${MAX_FRAMES} steps a picture and ${limit} of pictures.`,
    );
  return html`<section class="card picture">
    <h2>${name} <small>${counted(cellCount(last), 'cell')} · ${counted(nodeCount(last), 'node')}</small></h2>
    ${scene && viewer(name, scene)} ${footnotes(notes)}
  </section>`;
}
