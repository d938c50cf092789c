// Prints the totals of vitest's JSON reports. A file that fails outside its tests counts as one failure.
import fs from 'node:fs';

let passed = 0;
let failed = 0;
for (const file of process.argv.slice(2).filter((name) => fs.existsSync(name))) {
  for (const { status, assertionResults } of JSON.parse(fs.readFileSync(file, 'utf8'))
    .testResults) {
    const count = (wanted) => assertionResults.filter((test) => test.status === wanted).length;
    passed += count('passed');
    failed += Math.max(count('failed'), status === 'failed' ? 1 : 0);
  }
}
console.log(passed, failed);
