import { describe, expect, test } from 'vitest';
import { readersFolder, runBlock } from './docs/blocks.js';
import { blocksOf, brokenLinks, filesUnder } from './docs/pages.js';

for (const page of filesUnder('.', '.md')) {
  describe(page, () => {
    const blocks = blocksOf(page);
    if (blocks.length > 0) {
      test('its examples run, and print what it says', { timeout: 300_000 }, () => {
        const folder = readersFolder();
        for (const block of blocks) runBlock(block, folder);
      });
    }
    test('its links lead somewhere', () => expect(brokenLinks(page)).toEqual([]));
  });
}

test.each([
  ['a model that is refused', 'yaml', 'stations: 3'],
  ['output that is not printed', 'console', '$ queuedrift init -\nno such line'],
  ['a command that fails', 'console', '$ queuedrift solve absent.yaml'],
  ['a wrong value in a comment', 'ts', 'console.log(1 + 1); // 3'],
])('a page fails for %s', (_, language, code) => {
  const [block] = blocksOf('page.md', ['```' + language, code, '```'].join('\n'));
  expect(() => runBlock(block, readersFolder())).toThrow('page.md:1');
});
