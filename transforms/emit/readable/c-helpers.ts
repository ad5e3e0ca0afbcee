// What emitted C may need beyond libm. The integer operations are JavaScript's, on 32 bits.

export const helpers = {
  Buffer: `typedef struct {
  double *at;
  size_t length, capacity;
} Buffer;

/* Lengthens a buffer, and returns whether there was memory for it. */
static bool extend(Buffer *buffer, size_t length, double fill) {
  if (length > buffer->capacity) {
    double *at = length < SIZE_MAX / 32 ? (double *) realloc(buffer->at, 2 * length * sizeof(double)) : NULL;
    if (!at) return false;
    buffer->at = at;
    buffer->capacity = 2 * length;
  }
  while (buffer->length < length) buffer->at[buffer->length++] = fill;
  return true;
}

#define TRY(succeeds) do { if (!(succeeds)) { failure = "Out of memory."; goto done; } } while (0)`,
  resize: `static bool resize(Buffer *buffer, size_t length, double fill) {
  buffer->length = 0;
  return extend(buffer, length, fill);
}`,
  push: `static bool push(Buffer *stack, double value) { return extend(stack, stack->length + 1, value); }`,
  pop: `static double pop(Buffer *stack) { return stack->at[--stack->length]; }`,
  sign: `static double sign(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }`,
  halfUp: `static double halfUp(double x) { return x - floor(x) >= 0.5 ? ceil(x) : floor(x); }`,
  int32: `static int32_t int32(double x) { return isfinite(x) ? (int32_t) (uint32_t) (int64_t) fmod(x, 4294967296.0) : 0; }`,
  leadingZeros: `static double leadingZeros(uint32_t bits) { return bits ? 31 - ilogb((double) bits) : 32; }`,
};
export type Helper = keyof typeof helpers;

/** A primitive in C. `use` names a helper, and notes that it is needed. */
export function primitiveInC(name: string, args: string[], use: (helper: Helper) => string): string {
  const signed = (k: number): string => `${use('int32')}(${args[k]})`;
  const unsigned = (k: number): string => `(uint32_t) ${signed(k)}`;
  switch (name) {
    case 'abs':
    case 'mod':
      return `f${name}(${args.join(', ')})`;
    case 'sign':
    case 'round':
      return `${use(name === 'sign' ? name : 'halfUp')}(${args[0]})`;
    case 'hypot':
      return args.length > 1 ? args.reduce((sum, arg) => `hypot(${sum}, ${arg})`) : `fabs(${args[0]})`;
    case 'fround':
      return `(double) (float) (${args[0]})`;
    case 'clz32':
      return `${use('leadingZeros')}(${unsigned(0)})`;
    case 'imul':
      return `(double) (int32_t) (${unsigned(0)} * ${unsigned(1)})`;
    case 'bitAnd':
    case 'bitOr':
    case 'bitXor':
      return `(double) (${signed(0)} ${{ bitAnd: '&', bitOr: '|', bitXor: '^' }[name]} ${signed(1)})`;
    case 'shiftLeft':
      return `(double) (int32_t) (${unsigned(0)} << (${signed(1)} & 31))`;
    case 'shiftRight':
    case 'shiftUnsigned':
      return `(double) (${name === 'shiftRight' ? signed(0) : unsigned(0)} >> (${signed(1)} & 31))`;
    default:
      return `${name}(${args.join(', ')})`;
  }
}
