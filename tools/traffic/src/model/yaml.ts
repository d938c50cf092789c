import { Document, isMap, isSeq, visit } from 'yaml';
import type { Fit } from '../fit.js';

/** The fitted model as YAML, under comments that say what was read and assumed. */
export function fitToYaml({ model, findings, assumptions, warnings }: Fit): string {
  const document = new Document(model, { aliasDuplicateObjects: false });
  visit(document, (_, node) => {
    if (!isSeq(node) && !isMap(node)) return;
    const values = node.items.map((item) =>
      isMap(node) ? (item as { value: unknown }).value : item,
    );
    if (values.length <= 8 && !values.some((value) => isSeq(value) || isMap(value)))
      node.flow = true;
  });
  const notes = [
    ...findings,
    ...assumptions.map((text) => `Assumed: ${text}`),
    ...warnings.map(({ message }) => `Warning: ${message}`),
  ];
  const comments = notes.map((note) => `# ${note.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')}\n`);
  return comments.join('') + document.toString({ lineWidth: 100 });
}
