import { DataTexture, DoubleSide, LinearFilter, ShaderMaterial, type IUniform } from 'three';
import { ramp } from './colours.js';

const SAMPLES = 256;
const colours = new DataTexture(
  new Uint8Array(Array.from({ length: SAMPLES }, (_, k) => [...ramp(k / (SAMPLES - 1)), 255]).flat()),
  SAMPLES,
  1,
);
colours.magFilter = colours.minFilter = LinearFilter;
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
    return vec4(turn < 0.0 ? colour * (1.0 + 0.42 * max(turn, -1.0)) : mix(colour, vec3(1.0), 0.35 * turn), 1.0);
  }`;

export const surfaceMaterial = (): ShaderMaterial =>
  new ShaderMaterial({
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

/**
 * WebGL lines are one pixel wide, so each segment is an instance of a rectangle that faces the orthographic camera,
 * cut and shaded as a cylinder with round ends. `position` is the corner: 0 or 1 along, ±1 across.
 */
export const tubeMaterial = (radius: IUniform<number>): ShaderMaterial =>
  new ShaderMaterial({
    uniforms: { colours: { value: colours }, radius },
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
        rise = 0.5 * projectionMatrix[2][2] * (b.z - a.z);
        reach = 0.5 * projectionMatrix[2][2] * radius;
      }`,
    fragmentShader: `${paint}
      varying vec4 ends;
      varying vec2 local, along;
      varying float span, rise, depth, reach;
      void main() {
        float nearest = clamp(local.x, 0.0, span), t = nearest / max(span, 1e-4);
        vec2 offset = vec2(local.x - nearest, local.y);
        if (dot(offset, offset) > 1.0) discard;
        float height = sqrt(1.0 - dot(offset, offset));
        vec2 shade = mix(ends.xy, ends.zw, t);
        gl_FragDepth = depth + t * rise + height * reach;
        gl_FragColor = paint(shade, vec3(offset.x * along + offset.y * vec2(-along.y, along.x), height));
      }`,
  });
