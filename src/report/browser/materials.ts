import { DataTexture, DoubleSide, LinearFilter, LineBasicMaterial, ShaderMaterial } from 'three';
import { ramp } from './colours.js';

const SAMPLES = 256;
const colours = new DataTexture(
  new Uint8Array(Array.from({ length: SAMPLES }, (_, k) => [...ramp(k / (SAMPLES - 1)), 255]).flat()),
  SAMPLES,
  1,
);
colours.magFilter = LinearFilter;
colours.minFilter = LinearFilter;
colours.needsUpdate = true;

/**
 * `shade` is the position on the colour bar, and 1 where the value is missing. The position is interpolated and then
 * looked up, since a blend of two colours is not on the bar. A face seen head-on has the bar's colour exactly.
 */
const paint = `
  uniform sampler2D colours;
  vec4 paint(vec2 shade, vec3 normal) {
    vec3 colour = texture2D(colours, vec2((clamp(shade.x, 0.0, 1.0) * ${SAMPLES - 1}.0 + 0.5) / ${SAMPLES}.0, 0.5)).rgb;
    if (shade.y > 0.001) colour = vec3(0.72, 0.75, 0.78);
    if (normal.z < 0.0) normal = -normal;
    vec3 light = normalize(vec3(-0.35, 0.55, 0.76));
    float turn = dot(normal, light) - light.z;
    return vec4(turn < 0.0 ? colour * (1.0 + 0.42 * max(turn, -1.0)) : mix(colour, vec3(1.0), 0.55 * turn), 1.0);
  }`;

export const surfaceMaterial = new ShaderMaterial({
  uniforms: { colours: { value: colours } },
  side: DoubleSide,
  // Keeps the edges in front of the faces that they lie in.
  polygonOffset: true,
  polygonOffsetFactor: 1,
  polygonOffsetUnits: 2,
  vertexShader: `
      attribute vec2 value;
      varying vec2 shade;
      varying vec3 facing;
      void main() {
        shade = value;
        facing = normalMatrix * normal;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
  fragmentShader: `${paint}
      varying vec2 shade;
      varying vec3 facing;
      void main() { gl_FragColor = paint(shade, normalize(facing + vec3(0.0, 0.0, 1e-6))); }`,
});

/** Dark lines, but light over the bar's dark end, except on a fine mesh, where the change would look like a contour. */
export const edgeMaterial = new ShaderMaterial({
  uniforms: { strength: { value: 0 } },
  transparent: true,
  depthWrite: false,
  vertexShader: `
      attribute vec2 value;
      varying vec2 shade;
      void main() {
        shade = value;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
  fragmentShader: `
      uniform float strength;
      varying vec2 shade;
      void main() {
        float light = shade.y > 0.001 ? 0.0 : 1.0 - smoothstep(0.2, 0.3, shade.x);
        light *= smoothstep(0.15, 0.3, strength);
        gl_FragColor = vec4(mix(vec3(0.04, 0.08, 0.1), vec3(0.62, 0.62, 0.85), light), strength);
      }`,
});

const pen = (opacity: number, depthTest: boolean) =>
  new LineBasicMaterial({ color: 0x8a9299, transparent: true, depthWrite: false, opacity, depthTest });
export const outlineMaterials = { strong: pen(0.9, true), faint: pen(0.3, true), hidden: pen(0.22, false) };

/**
 * WebGL lines are one pixel wide, so each segment is an instance of a rectangle that faces the orthographic camera,
 * cut and shaded as a cylinder with round ends. `position` is the corner: 0 or 1 along, ±1 across.
 */
export const tubeMaterial = new ShaderMaterial({
  uniforms: { colours: { value: colours }, radius: { value: 0 } },
  side: DoubleSide,
  vertexShader: `
      uniform float radius;
      attribute vec3 start, end;
      attribute vec4 values;
      varying vec4 ends;
      varying vec2 local, along;
      varying float span, rise, depth, reach;
      void main() {
        vec3 a = (modelViewMatrix * vec4(start, 1.0)).xyz, b = (modelViewMatrix * vec4(end, 1.0)).xyz;
        span = length(b.xy - a.xy) / radius;
        along = span > 1e-4 ? normalize(b.xy - a.xy) : vec2(1.0, 0.0);
        local = vec2(mix(-1.0, span + 1.0, position.x), position.y);
        ends = values;
        vec2 corner = a.xy + radius * (local.x * along + local.y * vec2(-along.y, along.x));
        gl_Position = projectionMatrix * vec4(corner, a.z, 1.0);
        depth = 0.5 * gl_Position.z + 0.5;
        rise = (b.z - a.z) / radius;
        reach = 0.5 * projectionMatrix[2][2] * radius;
      }`,
  fragmentShader: `${paint}
      varying vec4 ends;
      varying vec2 local, along;
      varying float span, rise, depth, reach;
      void main() {
        // The surface at this pixel is that of a sphere on the axis: the one that touches the cylinder here.
        float run = max(span, 1e-3), total = length(vec2(run, rise));
        float t = clamp((local.x + sqrt(max(1.0 - local.y * local.y, 0.0)) * rise / total) / run, 0.0, 1.0);
        vec2 offset = vec2(local.x - t * span, local.y);
        if (dot(offset, offset) > 1.001) discard;
        float height = sqrt(max(1.0 - dot(offset, offset), 0.0));
        vec2 shade = mix(ends.xy, ends.zw, t);
        gl_FragDepth = depth + (t * rise + height) * reach;
        gl_FragColor = paint(shade, vec3(offset.x * along + offset.y * vec2(-along.y, along.x), height));
      }`,
});
