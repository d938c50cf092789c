import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const NOT_OURS = /^(node_modules|dist|api|template|CHANGELOG\.md|\..*)$/;

/** The project's files under `folder` with this extension, relative to its root. */
export function filesUnder(folder: string, extension: string): string[] {
  return fs
    .readdirSync(path.join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_OURS.test(name))
    .flatMap((entry) => {
      const file = path.posix.join(folder, entry.name);
      if (entry.isDirectory()) return filesUnder(file, extension);
      return file.endsWith(extension) ? [file] : [];
    });
}

export const readPage = (page: string): string => fs.readFileSync(path.join(root, page), 'utf8');

export interface Block {
  /** The page and line, for messages. */
  readonly place: string;
  readonly language: string;
  /** What follows the language, such as `title=model.yaml`. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly code: string;
}

const FENCED = /^( *)(`{3,})(.*)\n([\s\S]*?)^\1\2$/gm;

export function blocksOf(page: string, text: string = readPage(page)): Block[] {
  return [...text.matchAll(FENCED)].map(({ 1: indent, 3: info, 4: code, index }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    return {
      place: `${page}:${text.slice(0, index).split('\n').length}`,
      language,
      attributes: Object.fromEntries(words.map((word) => [...word.split('='), ''].slice(0, 2))),
      code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    };
  });
}

const proseOf = (page: string): string => readPage(page).replace(FENCED, '');

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links of a page that lead to no file, or to no heading in it. */
export function brokenLinks(page: string): string[] {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '');
  const links = [...prose.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link]) => link);
  return links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? path.posix.join(path.posix.dirname(page), file) : page;
    if (!fs.existsSync(path.join(root, target))) return true;
    return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
  });
}
