// Random programs of four inputs, as source text. They work on a fixed cast of variables whose values stay of order 1,
// so that any statement may follow any other, and fast-check can shrink a failure to a few lines.
import fc from 'fast-check';

const one = (...texts) => fc.constantFrom(...texts);
/** A template whose gaps are arbitraries. */
const text = (parts, ...gaps) => fc.tuple(...gaps).map((values) => String.raw(parts, ...values));
const either = (...choices) => fc.oneof({ withCrossShrink: true }, ...choices);

const scalar = one('a', 'b', 'c', 'r.p', 's.p', 'r.q[0]', 's.q[1]');
const array = one('u', 'v', 'y', 'r.list');
const leaf = either(scalar, one('x[0]', 'x[1]', 'x[2]', 'x[3]', '0.7', '-1.3', '0', '1', 'Math.cos(i)', 'w.at(-1)'));
const index = either(
  one('0', '1', 'n - 1', 'i % n', '(i + j + 1) % n', 'k % n'),
  text`Math.floor((1 + Math.sin(3 * ${leaf} + 0.1)) * 0.499 * n)`,
);
const row = either(one('0', 'i % m', 'k % m', 'm - 1'), text`Math.floor((1 + Math.sin(${leaf} + 0.1)) * 0.499 * m)`);
const element = either(text`${array}[${index}]`, text`A[${row}][${one(0, 2, 'j % 3', 'k % 3')}]`);
const target = either(scalar, element, one('x[1]', 'x[k % 4]', 'w[k % w.length]', 'w[0]', 'line[1]'));

const condition = (e) => {
  const test = text`${e} ${one('<', '>', '<=', '>=')} ${leaf} + 0.137`;
  const known = one('i % 3 === 1', 'k % 2', 'flag', 'w.length > 3', 'u === v', 'r !== s', 'i > 1', 'line === A[0]');
  return either(test, known, text`(${test} ${one('&&', '||')} ${either(test, known)})`, text`!(${test})`);
};

function expression(depth) {
  if (!depth) return either(leaf, element, one('(w[i] ?? 0.3)', '(u[i - 1] ?? b)', 'table[k % 20]', 'line[k % 3]'));
  const e = expression(depth - 1);
  return either(
    e,
    text`(${e} ${one('+', '-', '*', '*')} ${e})`,
    text`(${e} / (1.5 + (${e}) ** 2))`,
    text`Math.${one('sin', 'cos', 'tanh', 'atan', 'asinh')}(${e})`,
    text`Math.${one('sqrt', 'log', 'cbrt', 'log1p')}(1.1 + (${e}) ** 2)`,
    text`Math.${one('min', 'max', 'hypot')}(${e}, ${e} + 0.21, 0.3)`,
    text`(2 + Math.sin(${e})) ** Math.cos(${e})`,
    text`((t) => (t > 0.05 ? Math.${one('sqrt', 'log')}(t) : Math.abs(t + 0.4)))(${e})`,
    text`(${condition(e)} ? ${e} : ${e})`,
    text`(${one('u', 'v', 'w')}.reduce((sum, t) => sum + Math.sin(t * ${leaf}), 0) / (n + w.length))`,
    text`Math.${one('max', 'min', 'hypot')}(0.1, ...${one('u', 'w')})`,
    text`helper(${e}, ${leaf})`,
    text`grad((t) => Math.sin(t * ${e}) + t * t * ${leaf})(${e})`,
    text`grad((t) => { let z = t; for (let l = 0; l < ${one(2, 66, 'k % 3')}; l++) z = 0.5 * z + 0.3 * Math.sin(t + z * u[l % n]); return z; })(${e})`,
  );
}

const value = expression(2);
const tame = text`0.9 * Math.sin(${value})`;
const test = condition(expression(1));

const simple = either(
  text`${target} = ${tame};`,
  text`${scalar} = 0.5 * ${scalar} + 0.5 * ${tame};`,
  text`${target} *= ${tame};`,
  text`${element} = 0.5 * ${element} + 0.4 * ${leaf};`,
  one('k++;', 'k = (3 * k + i) % 11;', 'flag = !flag;', '[a, b] = [b, a];', 'bump(b);', 'line = A[k % m];'),
  text`flag = ${test};`,
  one('[u, v] = [v, u];', 'y = u;', 'y = v;', 'r.list = y;', 's = r;', '[r, s] = [s, r];', 'u.reverse();'),
  text`${array} = ${array}.map((t, l) => 0.6 * t + 0.3 * Math.sin(${leaf} + l));`,
  text`${array} = ${one('u.slice()', '[...v]', 'Array.from(y)', '[...u.slice(1), b]')};`,
  text`${one('r', 's')} = { ...${one('r', 's')}, p: ${tame} };`,
  text`r.q = [${leaf}, ${tame}];`,
  text`if (w.length < 40) w.push(${either(tame, one('a, b', '...r.q'))});`,
  one('if (w.length > 1) c = w.pop();', 'w = w.filter((t, l) => l === 0 || t > -0.2);', 'w.length = 1;'),
  text`{ const [p, q] = [${row}, ${row}]; [A[p], A[q]] = [A[q], A[p]]; }`,
  one('A.reverse();', 'A[0] = A[k % m].slice();', 'line = [line[1], a, line[0]];', 'r.q = s.q;', 'r.q.reverse();'),
  one('w.splice(1, 1, c);', 'w = [a, ...w.slice(0, 5)];', 'w.sort((p, q) => p - q);', 'v.fill(b, k % 3, n - 1);'),
  text`{ const rows = []; for (let l = 0; l < ${one(2, 'm', 70)}; l++) { const made = []; made.push(a * l / 70, ${leaf}); rows.push(made); } rows[1][0] = b; c = rows[k % 2][0] * rows.at(-1)[1]; }`,
  text`c = Math.sin(grad((t) => t.reduce((sum, e, l) => sum + Math.sin(e * t[0] + l), 0) / n)(${array})[${index}]);`,
  text`A[${row}] = ${one('[a, b, c]', 'A[0].map((t) => t * b)', 'line')};`,
  text`{ const own = ${one('[a, b, c]', 'new Float64Array(20).fill(a)')}; own[k % 3] = ${tame}; c = own[1] * own[2]; }`,
);

/** `long` says whether a long loop may still be opened, and `exits` lists the ways out. */
function block(depth, long, exits) {
  const exit = text`if (${test}) ${one(...exits)};`;
  const choices = [simple, simple, simple, exit];
  if (depth) {
    const same = block(depth - 1, long, exits);
    const body = (left) => block(depth - 1, left, [...exits, 'break', 'continue', 'break', 'continue']);
    const counts = one(1, 2, 3, 'k % 4', '2 + Math.sin(a)');
    const i = one('i', 'j');
    const loops = (count, inner) => [
      fc.tuple(i, count, inner).map(([name, to, b]) => `for (let ${name} = 0; ${name} < ${to}; ${name}++) ${b}`),
      text`for (let i = Math.ceil(${count}); i >= 0; i -= 2) ${inner}`,
      text`{ let i = 0; while (i++ < ${count} && ${either(one('true'), test)}) ${inner} }`,
      text`{ let j = 0; do ${inner} while (++j < ${count}); }`,
    ];
    choices.push(
      text`if (${test}) ${same} else ${same}`,
      text`switch (k % 3) { case 0: ${same} case 1: ${simple} break; default: ${simple} }`,
      either(...loops(counts, body(long))),
      text`r.q.forEach((t, j) => { c = 0.5 * (c + t); ${simple} });`,
    );
    if (long)
      choices.push(
        either(...loops(one(9, 66, 'n'), body(false))),
        text`for (const t of u.slice(0, 70)) { b = 0.5 * (b + t); ${body(false)} }`,
        text`outer: for (let i = 0; i < 12; i++) for (let j = 0; j < i % 3; j++) ${block(depth - 1, false, ['break outer', 'continue outer'])}`,
      );
  }
  return fc.array(either(...choices), { minLength: 1, maxLength: 2 + depth }).map((all) => `{\n${all.join('\n')}\n}`);
}

export const randomSource = text`(x) => {
const n = ${one(3, 5, 14, 70, 260)}, m = ${one(2, 3, 15)}, i = 1, j = 2;
let a = x[0], b = x[1] * x[2], c = 0.5, k = ${one(0, 'Math.floor(4 + 3 * x[3])')}, flag = ${one(true, 'x[2] > 0')};
let u = Array.from({ length: n }, (_, l) => Math.sin(x[l % 4] + l));
let v = ${one('new Array(n)', 'new Float64Array(n)')}.fill(x[3]), y = u, w = [x[2]];
let r = { p: x[1], q: [x[0], 0.2], list: v }, s = { p: 0.1, q: r.q, list: u };
const A = Array.from({ length: m }, (_, l) => [x[0], x[1] * Math.cos(l), 0.3]);
let line = A[1];
const bump = (t) => { a = 0.5 * a + 0.4 * t * c; };
const mean = (list) => list.reduce((sum, t, l) => sum + t * Math.cos(l + t), 0) / list.length;
const total = () => a * b + c + r.p * s.q[1] + s.p * r.q[0] + x[1] + mean(u) + mean(v) * mean(y) + mean(w) + mean(A.map(mean)) + line[1];
${block(2, true, ['return a * total()'])}
return total();
}`;

export const randomPoint = fc
  .integer({ min: 1, max: 1e6 })
  .map((seed) => [1, 2, 3, 4].map((k) => Math.sin(seed * k * k)));

const table = Array.from({ length: 20 }, (_, i) => Math.cos(i * i));

function helper(p, q) {
  if (p > q + 0.3) return p * q;
  for (let i = 0; i < 2; i++) p = Math.sin(p + q);
  return p;
}

/** The program as a function, which takes its nested derivatives with the given `grad`. */
export const programOf = (source, grad) =>
  new Function('grad', 'table', 'helper', `return ${source}`)(grad, table, helper);
