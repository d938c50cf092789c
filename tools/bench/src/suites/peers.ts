import { spawnSync } from 'node:child_process';
import { runPython, showTime, time, type Finding } from '../harness.js';
import { EXACT_MEAN, finalOf, solve, squareWave } from './shared/models.js';

interface Timing {
  readonly milliseconds: number;
  readonly mean: number;
}

/** The mean at 101 times, by a dense exponential made once per load, and by the sparse action of it. */
const scipy = (capacity: number, speed: number): string => `
import os
os.environ['OMP_NUM_THREADS'] = os.environ['OPENBLAS_NUM_THREADS'] = '1'
import json, time, numpy as np, scipy.linalg, scipy.sparse, scipy.sparse.linalg
N, counts = ${capacity}, np.arange(${capacity} + 1)
def generator(load):
    up, down = np.full(N, load * ${speed}), np.full(N, 1.0 * ${speed})
    return scipy.sparse.diags([up, -(np.append(up, 0) + np.append(0, down)), down], [-1, 0, 1], format='csr')
def dense():
    steps = [scipy.linalg.expm(generator(load).toarray()) for load in (0.25, 2)]
    p, means = np.eye(1, N + 1)[0], []
    for t in range(100):
        p = steps[t // 10 % 2] @ p
        means.append(p @ counts)
    return means[-1]
def sparse():
    generators, p = [generator(load) for load in (0.25, 2)], np.eye(1, N + 1)[0]
    for half in range(10):
        rows = scipy.sparse.linalg.expm_multiply(generators[half % 2], p, start=0, stop=10, num=11)
        p, means = rows[-1], rows @ counts
    return means[-1]
def measure(side):
    times, began = [], time.process_time()
    while len(times) < 3 or time.process_time() - began < 1:
        start = time.process_time()
        mean = side()
        times.append(time.process_time() - start)
    return {'milliseconds': 1000 * sorted(times)[len(times) // 2], 'mean': mean}
print(json.dumps({'expm': measure(dense), 'expm_multiply': measure(sparse)}))`;

const OCTAVE = `
pkg load queueing
function mean = solve()
  p = [1 zeros(1, 30)];
  Q = {ctmcbd(0.25 * ones(1, 30), ones(1, 30)), ctmcbd(2 * ones(1, 30), ones(1, 30))};
  for t = 0:99
    p = ctmc(Q{mod(floor(t / 10), 2) + 1}, 1, p / sum(p));
    mean = p * (0:30)';
  end
end
times = zeros(1, 9);
for i = 1:9
  start = cputime; mean = solve(); times(i) = cputime - start;
end
printf('{"milliseconds": %f, "mean": %.9f}\\n', 1000 * median(times), mean);`;

async function against(
  name: string,
  peer: Timing,
  model: Parameters<typeof squareWave>[0],
  atLeast: number,
  expected: number,
): Promise<Finding> {
  const { ours } = await time({ ours: () => finalOf(solve(squareWave(model), { delays: false })) });
  return {
    name,
    value: peer.milliseconds / ours.milliseconds,
    unit: 'times as fast',
    atLeast,
    detail: `${showTime(ours.milliseconds)} against ${showTime(peer.milliseconds)}`,
    answers: [
      { of: 'queuedrift', value: ours.result, expected, within: 1e-4 },
      { of: 'the peer', value: peer.mean, expected, within: 1e-6 },
    ],
  };
}

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [capacity, speed, atLeast] of [
    [30, 1, 2],
    [1000, 100, 20],
  ]) {
    const name = `Against SciPy, ${capacity} places`;
    const ways = runPython<Record<string, Timing>>(['scipy'], scipy(capacity, speed));
    if (!ways)
      findings.push({ name, skipped: 'install python3-scipy, and name its Python in PYTHON' });
    else {
      const [[way, best], [, other]] = Object.entries(ways).sort(
        (a, b) => a[1].milliseconds - b[1].milliseconds,
      );
      findings.push(
        await against(
          `${name} (${way}, the better)`,
          best,
          { capacity, speed },
          atLeast,
          speed === 1 ? EXACT_MEAN : other.mean,
        ),
      );
    }
  }
  const name = "Against Octave's ctmc, 30 places";
  const { status, stdout } = spawnSync('octave-cli', ['--quiet', '--eval', OCTAVE], {
    encoding: 'utf8',
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
  });
  findings.push(
    status === 0
      ? await against(name, JSON.parse(stdout), {}, 200, EXACT_MEAN)
      : { name, skipped: 'install octave-queueing' },
  );
  return findings;
}
