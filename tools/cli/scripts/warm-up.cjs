// Solves a small model with the bundle in the given folder, and saves the code that V8 compiled.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { loadBundle } = require('../bin/load-bundle.cjs');

async function warmUp(folder) {
  const { main, createCache } = loadBundle(folder);
  const model = join(__dirname, 'warm-up.yaml');
  await main(['solve', model]);
  await main([
    'solve',
    model,
    '--format',
    'json',
    '--set',
    'horizon=null',
    '--set',
    'sources[0].rate=1',
  ]);
  writeFileSync(join(folder, 'command.cache'), createCache());
  // Whether the answers are right is for the tests to say.
  process.exitCode = 0;
}

warmUp(process.argv[2]);
