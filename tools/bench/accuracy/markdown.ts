export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** An error in percent; a dash where there is none to give. */
export function percent(error: number | undefined): string {
  if (error === undefined) return '–';
  if (!Number.isFinite(error)) return 'missing';
  return error < 0.05 ? '< 0.1%' : `${error.toFixed(error < 100 ? 1 : 0)}%`;
}

/** Puts `text` between a page's markers for the section `name`. */
export function replaceSection(page: string, name: string, text: string): string {
  const [begin, end] = [`<!-- begin ${name} -->`, `<!-- end ${name} -->`];
  const [from, to] = [page.indexOf(begin), page.indexOf(end)];
  if (from < 0 || to < from) throw new Error(`The page needs the markers ${begin} and ${end}`);
  return `${page.slice(0, from)}${begin}\n\n${text}\n\n${page.slice(to)}`;
}
