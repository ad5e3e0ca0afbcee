import { describe, expect, test } from 'vitest';
import { grad, hessian, jacobian, jvp } from 'pistou';

class Spring {
  k = 3;
  constructor(readonly rest = 0) {}
  get compliance() {
    return 1 / this.k;
  }
  energy(u) {
    return this.k * (u - this.rest) ** 2;
  }
  forceBy(u, options) {
    return grad((v) => this.energy(v), options)(u);
  }
  static cube(u) {
    return u ** 3;
  }
}

class Stiffer extends Spring {
  factor = this.k - 1;
  energy(u) {
    return this.factor * super.energy(u);
  }
  get compliance() {
    return super.compliance / this.factor;
  }
  baseForce(u, options) {
    return grad((v) => super.energy(v), options)(u);
  }
  static cube(u) {
    return 2 * super.cube(u);
  }
}

class Loaded extends Stiffer {
  constructor(
    rest,
    readonly load,
  ) {
    super(2 * rest);
  }
  energy(u) {
    return [u].map((v) => super.energy(v))[0] - this.load * u;
  }
}

describe.each(['transform', 'dual'])('in %s mode', (mode) => {
  test('the `this` of an arrow is that of its method, and the arrow is never run', () => {
    const spring = new Spring();
    expect(spring.forceBy(1, { mode })).toBe(6);
    expect(new Stiffer().forceBy(1, { mode })).toBe(12);
    spring.k = 5;
    expect(spring.forceBy(1, { mode })).toBe(10);

    const counter = new (class {
      calls = 0;
      patterns = ({ a }, [b], c = this.calls) => a * b * (c + 2);
      counts = (x) => ++this.calls * x;
    })();
    expect(grad(counter.patterns, { mode })({ a: 1 }, [3])).toEqual({ a: 6 });
    expect(() => grad(counter.counts, { mode })(1)).toThrow(/writes to/);
    expect(counter.calls).toBe(0);
  });

  test('bound functions keep their receiver and arguments', () => {
    const spring = new Spring(1);
    const force = grad(spring.energy.bind(spring), { mode });
    expect(force(3)).toBe(12);
    spring.k = 1;
    expect(force(3)).toBe(4);
    expect(grad(Math.pow.bind(null, 2).bind(null), { mode })(0)).toBe(Math.LN2);
  });

  test('super, in methods, getters, arrows and static methods', () => {
    const loaded = new Loaded(0.5, 7);
    expect(grad((u) => loaded.energy(u), { mode })(3)).toBe(2 * 3 * 2 * 2 - 7);
    expect(loaded.baseForce(3, { mode })).toBe(3 * 2 * 2);
    expect(grad((u) => Loaded.cube(u), { mode })(2)).toBe(24);
    const lent = { k: 1, rest: 0, factor: 1, energy: Stiffer.prototype.energy };
    expect(() => grad((u) => lent.energy(u), { mode })(1)).toThrow(/`super` works in the methods of a class/);
  });

  test('a subclass made from differentiated values', () => {
    // 6 (3 − 2 r)² − 3 p
    expect(grad(([r, p]) => new Loaded(r, p).energy(3), { mode })([0.5, 7])).toEqual([-48, -3]);
    class Table extends Map {}
    expect(() => grad((x) => new Table([[0, x]]).get(0), { mode })(1)).toThrow(/not supported|cannot be read/);
  });

  test('an instance as the argument gives a record of its fields', () => {
    const loaded = new Loaded(0.5, 7);
    const byFields = grad((model, u) => model.energy(u), { mode });
    expect(byFields(loaded, 3)).toEqual({ k: 8, rest: -24, factor: 12, load: -3 });
    expect(byFields(new Spring(1), 3)).toEqual({ k: 4, rest: -12 });
    expect(byFields(new Stiffer(1), 3)).toEqual({ k: 8, rest: -24, factor: 12 });
    loaded.k = 4;
    expect(grad((model) => model.compliance, { mode })(loaded)).toEqual({
      k: -1 / 32,
      rest: 0,
      factor: -1 / 16,
      load: 0,
    });
    expect(jvp((model) => model.energy(3), { mode })(new Spring(1), new Spring(1))).toBe(3 * 4 - 12);
    expect(hessian((model) => model.energy(3), { mode })(new Spring(1)).k).toEqual({ k: 0, rest: -4 });
    expect(grad((u) => grad((model) => model.energy(u))(loaded).load, { mode })(3)).toBe(-1);
  });

  test('instances in long arrays, and as results', () => {
    const chain = { springs: Array.from({ length: 150 }, (_, i) => new Spring(i)) };
    const total = ({ springs }) => springs.reduce((sum, spring) => sum + spring.energy(0), 0);
    expect(grad(total, { mode })(chain).springs[7]).toEqual({ k: 49, rest: 42 });
    expect(jacobian((all) => [total(all)], { mode })(chain)[0].springs[7]).toEqual({ k: 49, rest: 42 });
    expect(jacobian((r) => new Spring(2 * r), { mode })(1)).toEqual({ k: 0, rest: 2 });
  });

  test('an instance that a copy would not stand for is refused', () => {
    class Tied {
      k = 3;
      energy = (u) => this.k * u;
    }
    class Hidden {
      #k = 3;
      get k() {
        return this.#k;
      }
    }
    const cyclic = new Spring();
    cyclic.parts = [{ owner: cyclic }];
    expect(() => grad((model) => model.energy(1), { mode })(new Tied())).toThrow(/"energy" is tied to the original/);
    expect(() => grad((u) => grad((model) => model.energy(u))(new Tied()).k, { mode })(1)).toThrow(/is tied/);
    expect(() => grad((model) => model.k, { mode })(new Hidden())).toThrow(/#private/);
    expect(() => grad((model) => model.k, { mode })(cyclic)).toThrow(/contains itself/);
    expect(grad((u, model) => model.k * u, { mode })(1, new Hidden())).toBe(3);
  });
});
