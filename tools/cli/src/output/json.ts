const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Indented JSON with each list of numbers on one line, in pieces: a result can outgrow a string. */
function* pieces(value: unknown, indent: string): Generator<string> {
  const isList = Array.isArray(value);
  if (!isNested(value) || (isList ? !value.some(isNested) : Object.keys(value).length === 0)) {
    yield JSON.stringify(value) ?? 'null';
    return;
  }
  yield isList ? '[' : '{';
  let separator = '';
  for (const [key, child] of Object.entries(value)) {
    if (child === undefined && !isList) continue;
    yield `${separator}\n${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}`;
    yield* pieces(child, `${indent}  `);
    separator = ',';
  }
  yield `\n${indent}${isList ? ']' : '}'}`;
}

export function* jsonPieces(value: unknown): Generator<string> {
  yield* pieces(value, '');
  yield '\n';
}

export function toJson(value: unknown): string {
  return [...jsonPieces(value)].join('');
}
