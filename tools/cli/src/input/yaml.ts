import { QueuedriftError, showValue, type Path } from '@queuedrift/core';
import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit, type Document } from 'yaml';
import { LocatedError } from './located-error.js';
import { MEGABYTE } from './text-file.js';

const MOST_CHARACTERS = 8 * MEGABYTE;
/** Far more repeats than a model has, and far fewer than aliases of aliases can make. */
const MOST_ALIASES = 1e5;

const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces',
  BAD_INDENT: 'Line it up with its neighbours, and close every [ and { before it',
  BLOCK_AS_IMPLICIT_KEY: 'Put each key on a line of its own, and quote text that holds ": "',
  MULTIPLE_DOCS: 'Keep one model in a file',
  TAG_RESOLVE_FAILED: 'Remove the tag, or quote the text',
};

// The parser's own check of repeated keys takes quadratic time.
const read = (text: string): Document.Parsed =>
  parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: 'error' });

type Refuse = (offset: number | undefined, found: string, remedy: string) => never;

function checkKeysAndAliases(document: Document.Parsed, refuse: Refuse): void {
  const anchors = new Map<string, unknown>();
  visit(document, (_, node, ancestors) => {
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target || ancestors.some((ancestor) => ancestor === target))
        refuse(
          node.range?.[0],
          `*${node.source} refers to nothing complete`,
          `Define &${node.source} before it, and not around it`,
        );
    } else if (isNode(node) && node.anchor) anchors.set(node.anchor, node);
    if (!isMap(node)) return;
    const seen = new Set<string>();
    for (const { key } of node.items) {
      if (!isScalar(key) || typeof key.value === 'symbol') continue;
      const name = String(key.value);
      if (seen.has(name))
        refuse(
          key.range?.[0],
          `the key ${showValue(name)} appears twice`,
          'Rename or remove one of them',
        );
      seen.add(name);
    }
  });
}

/** The value of a YAML text, which is called `name` in errors. */
export function parseYaml(text: string, name: string): unknown {
  if (text.length > MOST_CHARACTERS) {
    throw new QueuedriftError('limit-exceeded', {
      found: `${name} is not JSON with distinct keys, and is larger than the ${MOST_CHARACTERS / MEGABYTE} MB allowed for YAML`,
      remedy: 'Write it as JSON, or keep long series in a CSV file',
    });
  }
  const refuse: Refuse = (offset, found, remedy) => {
    throw new LocatedError('invalid-input', [{ found, remedy }], () => ({ name, text, offset }));
  };
  try {
    const document = read(text);
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) {
      const reason = fault.message.split(/[;\n]/)[0];
      refuse(
        fault.pos[0],
        `this is not valid YAML or JSON: ${reason}`,
        REMEDIES[fault.code] ??
          'Check the brackets, commas, quotes and indentation here and just before',
      );
    }
    checkKeysAndAliases(document, refuse);
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (error) {
    if (error instanceof LocatedError || !(error instanceof Error)) throw error;
    return refuse(
      undefined,
      `this YAML cannot be read: ${error.message}`,
      'Use fewer aliases and less nesting',
    );
  }
}

/** Gives the offset in `text` of the value at a path, or of the nearest thing around it. */
export function offsetFinder(text: string): (path: Path) => number | undefined {
  if (text.length > MOST_CHARACTERS) return () => undefined;
  const document = read(text);
  return (path) => {
    let node: unknown = document.contents;
    let offset = document.contents?.range[0];
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const start = pair?.key ?? node;
      if (!isNode(start)) break;
      offset = start.range?.[0];
    }
    return offset;
  };
}
