import { QueuedriftError, showValue, type ModelInput } from '@queuedrift/core';

/** Strings, with the colon that makes one a key. */
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g;

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children = Object.values(value);
  let count = Array.isArray(value) ? 0 : children.length;
  for (const child of children) count += countKeys(child);
  return count;
}

/** Undefined if it is not JSON, or if `JSON.parse` dropped a repeated key without a word. */
function parseJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    let written = 0;
    for (const match of text.matchAll(JSON_STRING)) if (match[1]) written++;
    return written === countKeys(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads JSON, which is quick, or else YAML, whose parser also says where bad JSON goes wrong. */
export async function parseValue(text: string, name: string): Promise<unknown> {
  return parseJson(text) ?? (await import('./yaml.js')).parseYaml(text, name);
}

/** The mapping that a model file holds, not yet checked. */
export async function parseModelText(text: string, name: string): Promise<ModelInput> {
  const value = await parseValue(text, name);
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as ModelInput;
  throw new QueuedriftError('invalid-model', {
    found:
      value === null
        ? `${name} is empty`
        : `${name} holds ${showValue(value)}, which is not a model`,
    remedy:
      'Run "queuedrift init" for a model to start from, or "queuedrift fit" to make one from data',
  });
}
