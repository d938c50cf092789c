// Changesets versions workspaces only. The root is published in place of tools/cli, with its version.
import fs from 'node:fs';
import path from 'node:path';
import { readManifest, root } from './packages.js';

const { version } = readManifest(path.join(root, 'tools/cli'));
const manifest = { ...readManifest(root), version };
fs.writeFileSync(path.join(root, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
