// The keys of the records that a function takes as options or as a description, as the type checker sees them.
import ts from 'typescript';

/** Objects that the library makes and the user only passes on. Their keys are no part of the interface. */
const ownObjects = new Set([
  ...['Mesh', 'Patch', 'Multipatch', 'Interface', 'Domain', 'SplineDomain', 'Region', 'Structure', 'Morph'],
  ...['Described', 'Hyperelastic', 'Inelastic', 'Section', 'Viscosity', 'Viscoelastic', 'Conductivity'],
  ...['State', 'SlabEnd', 'TwoPhaseState', 'Evaluation', 'Point', 'ScalarAt', 'VectorAt', 'NodalField'],
  ...['Host', 'LinearSolver', 'SparseMatrix', 'Scheme'],
]);

function isOwnObject(type) {
  const { symbol, aliasSymbol } = type;
  if (ownObjects.has(aliasSymbol?.name) || ownObjects.has(symbol?.name)) return true;
  if (symbol?.flags & ts.SymbolFlags.Class) return true;
  // Every kind of space has a domain, and `{ domain }` stands for a space or a problem.
  return !!(type.flags & ts.TypeFlags.StructuredType) && !!type.getProperty('domain');
}

/** Such as a typed array, a map or an abort signal. */
const isBuiltIn = (property) =>
  property.declarations?.some((node) => /node_modules\/(typescript|@types)\//.test(node.getSourceFile().fileName));

/** Yields the path of each key. A path passes over lists, and has `*` for a key that the user chooses. */
function* keysOf(checker, type, path, outer) {
  if (outer.includes(type) || isOwnObject(type) || outer.length > 30) return;
  const within = (part, partPath = path) => keysOf(checker, part, partPath, [...outer, type]);
  if (type.flags & ts.TypeFlags.Substitution) return yield* within(type.baseType);
  if (type.flags & ts.TypeFlags.Instantiable) return yield* within(checker.getBaseConstraintOfType(type) ?? type);
  if (type.isUnion()) {
    for (const member of type.types) yield* within(member);
    return;
  }
  if (type.isIntersection() && type.types.some(isOwnObject)) return;
  if (!(type.flags & ts.TypeFlags.StructuredType) || type.getCallSignatures().length) return;
  if (type.getNumberIndexType()) return yield* within(type.getNumberIndexType());
  if (type.getStringIndexType()) yield* within(type.getStringIndexType(), [...path, '*']);
  for (const property of checker.getPropertiesOfType(type)) {
    if (isBuiltIn(property)) continue;
    const keyPath = [...path, property.name];
    yield keyPath.join('.');
    yield* within(checker.getTypeOfSymbol(property), keyPath);
  }
}

/** The keys in all arguments of all signatures of an export. There are none unless it is a function. */
export function optionKeys(checker, symbol) {
  const parameters = checker
    .getTypeOfSymbol(symbol)
    .getCallSignatures()
    .flatMap((signature) => signature.parameters);
  const types = parameters.map((parameter) => checker.getTypeOfSymbol(parameter));
  return [...new Set(types.flatMap((type) => [...keysOf(checker, type, [], [])]))];
}
