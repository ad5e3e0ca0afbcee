import * as THREE from 'three';
import type { CellBlock } from '../../geometry/mesh.js';
import { edgeMaterial, outlineMaterials, surfaceMaterial, tubeMaterial } from './materials.js';
import { outlineOf } from './outline.js';
import { atVertices, tessellate, type Tessellation } from './tessellation.js';

const attribute = (length: number, size: number) => new THREE.BufferAttribute(new Float32Array(length * size), size);

function geometry(position: THREE.BufferAttribute, index: Uint32Array): THREE.BufferGeometry {
  return new THREE.BufferGeometry().setAttribute('position', position).setIndex(new THREE.BufferAttribute(index, 1));
}

/** What is drawn for one mesh, in units of the picture's size. */
export class Body {
  readonly scene = new THREE.Scene();
  readonly tessellation: Tessellation;
  readonly edges: THREE.LineSegments;
  readonly outline = new THREE.Group();
  private readonly rest: Float64Array;
  private readonly surface: THREE.BufferGeometry;
  private readonly tubes = new THREE.InstancedBufferGeometry();
  private readonly ghost: THREE.BufferGeometry;
  private readonly tubeRadius: number;
  private readonly edgeLength: number;
  private outlineAlong?: (direction: THREE.Vector3) => number[];

  constructor(blocks: CellBlock[], coordinates: Float64Array) {
    this.tessellation = tessellate(blocks);
    const { vertices, triangles, edges, segments, parts } = this.tessellation;
    this.rest = atVertices(this.tessellation, coordinates, 3);
    const position = attribute(vertices, 3);
    const value = attribute(vertices, 2);
    this.surface = geometry(position, triangles).setAttribute('value', value);
    this.edges = new THREE.LineSegments(geometry(position, edges).setAttribute('value', value), edgeMaterial);
    this.edgeLength = (this.length(edges) / (edges.length / 2)) * (parts[0]?.pattern.sides[0].length - 1) || 1;

    this.tubes.setAttribute('position', new THREE.Float32BufferAttribute([0, -1, 0, 1, -1, 0, 1, 1, 0, 0, 1, 0], 3));
    this.tubes.setIndex([0, 1, 2, 0, 2, 3]).instanceCount = segments.length / 2;
    for (const [name, size] of Object.entries({ start: 3, end: 3, values: 4 }))
      this.tubes.setAttribute(
        name,
        new THREE.InstancedBufferAttribute(new Float32Array((size * segments.length) / 2), size),
      );
    // Thinner as the total length grows, so that a lattice stays open.
    this.tubeRadius = 0.011 * Math.max(1, this.length(segments)) ** -0.25;

    this.ghost = geometry(
      new THREE.BufferAttribute(new Float32Array(this.rest), 3),
      new Uint32Array(edges.length + segments.length),
    );
    const { strong, faint, hidden } = outlineMaterials;
    const pens = triangles.length > 0 ? [strong, hidden] : [segments.length > 2000 ? faint : strong];
    for (const pen of pens) this.outline.add(new THREE.LineSegments(this.ghost, pen));
    if (triangles.length > 0) this.scene.add(new THREE.Mesh(this.surface, surfaceMaterial), this.edges);
    if (segments.length > 0) this.scene.add(new THREE.Mesh(this.tubes, tubeMaterial));
    this.scene.add(this.outline);
    // Everything is in view, and bounding spheres would have to follow each step.
    this.scene.traverse((object) => {
      object.frustumCulled = false;
    });
  }

  /** Moves the nodes, and colours each vertex by its position on the colour bar, or grey where that is NaN. */
  update(nodes: Float64Array, shades: Float64Array): void {
    const { position, value } = this.surface.attributes;
    (position.array as Float32Array).set(atVertices(this.tessellation, nodes, 3));
    shades.forEach((shade, i) => (Number.isFinite(shade) ? value.setXY(i, shade, 0) : value.setXY(i, 0, 1)));
    this.surface.computeVertexNormals();
    const { start, end, values } = this.tubes.attributes;
    const { segments } = this.tessellation;
    for (let k = 0; k < segments.length / 2; k++) {
      const a = segments[2 * k];
      const b = segments[2 * k + 1];
      start.setXYZ(k, position.getX(a), position.getY(a), position.getZ(a));
      end.setXYZ(k, position.getX(b), position.getY(b), position.getZ(b));
      values.setXYZW(k, value.getX(a), value.getY(a), value.getX(b), value.getY(b));
    }
    for (const changed of [position, value, start, end, values]) changed.needsUpdate = true;
  }

  /** Adapts to the direction of view and the size of a pixel. Bodies share materials, so each drawing needs this. */
  face(direction: THREE.Vector3, pixel: number): void {
    tubeMaterial.uniforms.radius.value = Math.max(this.tubeRadius, 1.25 * pixel);
    // Edges fade as cells shrink on the screen, or a fine mesh would be black.
    edgeMaterial.uniforms.strength.value = Math.min(0.3, (0.016 * this.edgeLength) / pixel);
    if (!this.outline.visible) return;
    this.outlineAlong ??= outlineOf(this.tessellation, this.rest);
    const pairs = this.outlineAlong(direction);
    this.ghost.index!.set(pairs);
    this.ghost.index!.needsUpdate = true;
    this.ghost.setDrawRange(0, pairs.length);
  }

  dispose(): void {
    for (const part of [this.surface, this.edges.geometry, this.tubes, this.ghost]) part.dispose();
  }

  private length(pairs: Uint32Array): number {
    const a = new THREE.Vector3();
    const b = new THREE.Vector3();
    let sum = 0;
    for (let k = 0; k < pairs.length; k += 2)
      sum += a.fromArray(this.rest, 3 * pairs[k]).distanceTo(b.fromArray(this.rest, 3 * pairs[k + 1])) || 0;
    return sum;
  }
}
