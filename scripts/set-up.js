// Installs the dependencies if they are missing, or older than the lockfile.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const changedAt = (file) => statSync(new URL(file, root), { throwIfNoEntry: false })?.mtimeMs;

const installedAt = changedAt('node_modules/.package-lock.json');
if (installedAt === undefined || installedAt < changedAt('package-lock.json')) {
  console.error('Installing the dependencies...');
  // No dependency needs its install script, and the caller builds only what it uses.
  const verb = installedAt === undefined ? 'ci' : 'install --no-save';
  execSync(`npm ${verb} --ignore-scripts --include=dev --loglevel=error`, {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
}
