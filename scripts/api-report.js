// Records each package's public API in api/, from the built declarations.
// With --check it changes nothing, and fails if a report is out of date.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { publishedPackages, root } from './packages.js';

const printer = ts.createPrinter({ removeComments: true });

const isPrivate = (node) =>
  ts.isClassElement(node) &&
  !ts.isConstructorDeclaration(node) &&
  ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;

function print(declaration) {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const visible = ts.isClassDeclaration(node)
    ? ts.factory.updateClassDeclaration(
        node,
        node.modifiers,
        node.name,
        node.typeParameters,
        node.heritageClauses,
        node.members.filter((member) => !isPrivate(member)),
      )
    : node;
  return printer
    .printNode(ts.EmitHint.Unspecified, visible, node.getSourceFile())
    .replace(/^(export )?(declare )?/, '');
}

/** The declarations of a package's entries, and those of its own types that they lean on. */
function describe(program, { folder, entries }) {
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isTopLevel = (node) => ts.isSourceFile(node.parent ?? {}) || ts.isVariableDeclaration(node);
  const ownDeclarations = (symbol) =>
    (symbol.declarations ?? []).filter(
      (node) =>
        isTopLevel(node) &&
        path.resolve(node.getSourceFile().fileName).startsWith(path.join(folder, 'dist')),
    );
  const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);
  const section = (heading, texts) =>
    texts.length > 0 ? `## ${heading}\n\n\`\`\`ts\n${texts.join('\n')}\n\`\`\`\n` : '';

  const reached = new Set();
  const sections = entries.map(({ specifier, types }) => {
    const source = program.getSourceFile(types);
    if (!source) throw new Error(`${types} is missing: run "npm run build" first`);
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(source)).sort(byName);
    const foreign = exported.filter((symbol) => ownDeclarations(resolve(symbol)).length === 0);
    const own = exported
      .filter((symbol) => !foreign.includes(symbol))
      .flatMap((symbol) => {
        const target = resolve(symbol);
        reached.add(target);
        const renamed =
          target.name === symbol.name ? [] : [`export { ${target.name} as ${symbol.name} };`];
        return [...ownDeclarations(target).map((node) => `export ${print(node)}`), ...renamed];
      });
    const passedOn =
      foreign.length > 0
        ? [`// From other packages\nexport { ${foreign.map(({ name }) => name).join(', ')} };`]
        : [];
    return section(`\`${specifier}\``, [...own, ...passedOn]);
  });

  const exportedCount = reached.size;
  const visit = (node) => {
    if (isPrivate(node)) return;
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && ownDeclarations(resolve(symbol)).length > 0) reached.add(resolve(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of reached) ownDeclarations(symbol).forEach(visit);
  const implied = [...reached]
    .slice(exportedCount)
    .sort(byName)
    .flatMap(ownDeclarations)
    .map(print);
  return [...sections, section('Not exported, but part of the types above', implied)].join('\n');
}

const packages = publishedPackages().filter(({ entries }) => entries.length > 0);
const program = ts.createProgram(
  packages.flatMap(({ entries }) => entries.map(({ types }) => types)),
  {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  },
);
const folder = path.join(root, 'api');
const style = { ...(await resolveConfig(fileURLToPath(import.meta.url))), parser: 'markdown' };
const reports = new Map();
for (const entry of packages) {
  const text = `# ${entry.name}\n\nWritten by \`npm run api\`. A change here needs a changeset.\n\n${describe(program, entry)}`;
  reports.set(`${path.basename(entry.name)}.md`, await format(text, style));
}

fs.mkdirSync(folder, { recursive: true });
for (const name of new Set([...reports.keys(), ...fs.readdirSync(folder)])) {
  const file = path.join(folder, name);
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === reports.get(name)) continue;
  if (process.argv.includes('--check')) {
    console.error(
      `api/${name} differs from the built API. If that is meant, run "npm run api" and add a changeset.`,
    );
    process.exitCode = 1;
  } else if (reports.has(name)) fs.writeFileSync(file, reports.get(name));
  else fs.rmSync(file);
}
