import { createTree } from 'nx/src/generators/testing-utils/create-tree';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../cli/test/run.js';
import generate from '../src/scaffold/generator.js';
import { createPlugin } from '../src/scaffold/index.js';

test('the nx generator writes the template of new-plugin as a workspace package', () => {
  const tree = createTree();
  generate(tree, { name: 'batch-link' });
  const { folder } = createPlugin('@queuedrift/batch-link', { folder: scratch() });
  for (const file of ['src/index.ts', 'test/station.test.ts', 'example.yaml']) {
    const text = tree.read(`packages/batch-link/${file}`, 'utf8');
    expect(text).toBe(fs.readFileSync(path.join(folder, file), 'utf8'));
    expect(text).not.toMatch(/my-?station/i);
  }
  const manifest = JSON.parse(tree.read('packages/batch-link/package.json', 'utf8'));
  expect(manifest).toMatchObject({
    name: '@queuedrift/batch-link',
    nx: { tags: ['layer:plugin'] },
  });
  expect(() => generate(tree, { name: 'batch-link' })).toThrow(
    'packages/batch-link exists already',
  );
});
