export const style = `
:root {
  color-scheme: light dark;
  --page: #f4f5f2; --card: #fff; --stage: #f1f3f4; --ink: #1d2421; --soft: #616b66; --rule: #e0e4df;
  --accent: #23734d; --failure: #b3261e; --warning: #8f5f00;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #131715; --card: #1c211e; --stage: #2b3130; --ink: #e6ebe7; --soft: #9ca8a1; --rule: #343c37;
    --accent: #6cc79a; --failure: #ff8f86; --warning: #e9b949;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  max-width: 1160px; margin: 0 auto; padding: 36px 24px 56px; background: var(--page); color: var(--ink);
  font: 14px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
}
h1, h2, p, dl, dd { margin: 0; }
h1 { font-size: 28px; line-height: 1.2; letter-spacing: -0.015em; }
h2 { margin-bottom: 10px; font-size: 15px; font-weight: 600; }
h2 small { margin-left: 8px; color: var(--soft); font-size: 12px; font-weight: 400; white-space: nowrap; }
header { margin-bottom: 24px; }
.brand { margin-bottom: 6px; color: var(--accent); font-size: 11px; font-weight: 700; letter-spacing: 0.12em; text-transform: uppercase; }
.summary { max-width: 80ch; margin-top: 8px; color: var(--soft); font-size: 15px; white-space: pre-line; }
main, .grid { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; }
@media (min-width: 860px) {
  .grid { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .grid > :last-child:nth-child(odd) { grid-column: span 2; }
  .grid > :only-child dl { columns: 2; column-gap: 56px; }
}
.card, .banner { padding: 16px 20px; border: 1px solid var(--rule); border-radius: 10px; background: var(--card); break-inside: avoid; }
.banner { border-color: color-mix(in srgb, var(--tone) 35%, var(--card)); background: color-mix(in srgb, var(--tone) 7%, var(--card)); }
.banner h2 { margin-bottom: 2px; color: var(--tone); }
.banner p { white-space: pre-wrap; }
.banner p + p { margin-top: 4px; }
.failure { --tone: var(--failure); }
.warning { --tone: var(--warning); }
.note { margin-top: 8px; color: var(--soft); font-size: 12px; }
.message { padding: 40px 20px; border-radius: 8px; background: var(--stage); color: var(--soft); text-align: center; }

dl > div { display: flex; flex-wrap: wrap; column-gap: 24px; padding: 5px 0; border-top: 1px solid var(--rule); break-inside: avoid; }
dt { color: var(--soft); }
dd { margin-left: auto; text-align: right; }
.number { white-space: nowrap; }
.scroll { max-height: 440px; overflow: auto; }
table { width: 100%; border-collapse: separate; border-spacing: 0; overflow-wrap: normal; }
th, td { padding: 5px 12px; text-align: left; }
th { position: sticky; top: 0; background: var(--card); color: var(--soft); font-size: 12px; font-weight: 600; }
td { border-top: 1px solid var(--rule); }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
.right { text-align: right; }
.right + .left { padding-left: 32px; }

.chart { --plot-background: var(--card); }
.chart > svg { display: block; --plot-background: var(--card); font-family: inherit; overflow: visible; }
.legend { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; margin-top: 8px; font-size: 12px; justify-content: center; }
.legend > span { display: inline-flex; align-items: center; gap: 6px; }
.legend i { flex: none; width: 18px; height: 8px; }
.legend .line, .legend .both { background: linear-gradient(currentColor 0 0) center / 100% 2px no-repeat; }
.legend .points, .legend .both { --dot: radial-gradient(circle, currentColor 3.2px, transparent 3.9px); }
.legend .points { width: 8px; background: var(--dot); }
.legend .both { background: var(--dot), linear-gradient(currentColor 0 0) center / 100% 2px no-repeat; }
.legend .ramp { width: 110px; border-radius: 4px; }

button, select, input[type='number'] {
  height: 30px; max-width: 100%; padding: 0 10px; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--card); color: var(--ink); font: inherit; font-size: 13px; white-space: nowrap;
}
button, select, .toggle { cursor: pointer; }
button:hover, select:hover { border-color: var(--soft); }
button[aria-pressed='true'] { border-color: var(--accent); color: var(--accent); }
input { accent-color: var(--accent); }
input[name='scale'] { width: 88px; padding-right: 2px; }
select[name='field'] { min-width: 0; max-width: 200px; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.toolbar { display: flex; flex-wrap: wrap; gap: 8px 24px; margin-bottom: 12px; color: var(--soft); font-size: 13px; }
.toolbar > div, .toolbar label { display: flex; align-items: center; gap: 6px; min-width: 0; white-space: nowrap; }
.toolbar .toggles { flex-wrap: wrap; gap: 4px 14px; }
.toggle input { margin: 0; }
.stage { position: relative; height: min(520px, 95vw); overflow: hidden; border-radius: 8px; background: var(--stage); }
.stage canvas { display: block; width: 100%; height: 100%; outline: none; cursor: grab; }
.stage:has(canvas:focus) { box-shadow: 0 0 0 1px var(--accent); }
.stage > :not(canvas) { position: absolute; }
.stage > :not(canvas, .camera) { pointer-events: none; }
.badge { top: 10px; left: 10px; padding: 4px 10px; border-radius: 13px; background: var(--card); color: var(--soft); font-size: 12px; }
.badge.scaled { background: #ffe9b0; color: #5c3d00; font-weight: 600; }
.camera { top: 10px; right: 10px; display: flex; gap: 6px; }
.camera > * { height: 26px; padding: 0 8px; font-size: 12px; }
.triad { bottom: 2px; left: 2px; width: 80px; font-size: 11px; text-anchor: middle; stroke-linecap: round; }
.hint { right: 12px; bottom: 8px; color: var(--soft); font-size: 11px; }
.colour-bar { max-width: 640px; margin: 12px auto 0; padding: 0 16px; font-size: 12px; }
.colour-bar .caption { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 16px; margin-bottom: 4px; color: var(--soft); }
.colour-bar b { color: var(--ink); font-weight: 600; }
.colour-bar .ramp { height: 12px; border-radius: 2px; }
.ticks { position: relative; height: 24px; }
.ticks span { position: absolute; padding-top: 6px; transform: translateX(-50%); white-space: nowrap; background: linear-gradient(var(--soft) 0 0) top / 1px 5px no-repeat; }
.timeline { display: flex; align-items: center; gap: 4px 12px; margin-top: 8px; padding-top: 12px; border-top: 1px solid var(--rule); }
.timeline button { width: 64px; }
.timeline input { flex: 1; min-width: 0; }
.timeline output { min-width: 220px; color: var(--soft); font-size: 13px; text-align: right; }
@media (max-width: 560px) {
  body { padding: 20px 10px 32px; }
  header { padding: 0 4px; }
  h1 { font-size: 22px; }
  .card, .banner { padding: 12px; }
  .hint { display: none; }
  .badge { top: auto; left: auto; right: 10px; bottom: 10px; }
  .timeline { flex-wrap: wrap; }
  .timeline output { width: 100%; text-align: center; }
}
@media print {
  body { background: none; print-color-adjust: exact; }
  .toolbar, .camera, .hint, .timeline :not(output) { display: none; }
  .stage canvas { object-fit: contain; }
  .scroll { max-height: none; }
}
`;
