import { createFramework } from '@queuedrift/core';
import { fifo } from '@queuedrift/fifo';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { simulator } from '../src/index.js';
import { sum } from './expect.js';

const folder = new URL('../../../test/reference/cases/transient/', import.meta.url);
const read = (file) => JSON.parse(fs.readFileSync(new URL(file, folder), 'utf8'));
const names = fs
  .readdirSync(folder)
  .flatMap((file) => /^(fifo.*)\.model\.json$/.exec(file)?.[1] ?? []);
const framework = createFramework([fifo, simulator]);

const REPLICATIONS = 4000;
/** The standard errors allowed: on average over a curve, where 0.8 is usual, and at any one mean count. */
const BOUND = { curve: 3, point: 5 };

function expectAgreement(got, wanted, referenceReplications, where) {
  for (const [figure, curve] of Object.entries(wanted)) {
    if (!Array.isArray(curve)) continue;
    // The half-width is two standard errors, and the reference has noise of its own.
    const scale = Math.sqrt(1 + REPLICATIONS / referenceReplications) / 2;
    const points = curve.flatMap((exact, row) =>
      exact === null || got[figure][row] === null
        ? []
        : {
            exact,
            error: Math.abs(got[figure][row] - exact),
            noise: scale * got.confidence[figure][row],
          },
    );
    const total = (key) => sum(points.map((point) => point[key]));
    // An event that is too rare to be met has no measured noise: allow one in each standard error.
    const unseen = figure.endsWith('Response') ? 0 : points.length / REPLICATIONS;
    expect(points.length, `${where} ${figure}`).toBeGreaterThanOrEqual(
      0.95 * curve.filter((exact) => exact !== null).length,
    );
    expect(total('error'), `${where} ${figure}`).toBeLessThanOrEqual(
      BOUND.curve * Math.max(total('noise'), unseen),
    );
    if (figure !== 'meanCount') continue;
    expect(total('noise') / total('exact')).toBeLessThan(0.04);
    for (const { error, noise } of points) expect(error).toBeLessThanOrEqual(BOUND.point * noise);
  }
  for (const [name, own] of Object.entries(wanted.classes ?? {}))
    expectAgreement(got.classes[name], own, referenceReplications, `${where}, ${name}`);
}

test.each(names)('every curve of %s is met within sampling error', (name) => {
  const model = read(`${name}.model.json`);
  const expected = read(`${name}.expected.json`);
  const methodOptions = { replications: REPLICATIONS, window: model.horizon.step / 10 };
  const { stations } = framework.solve(model, { method: 'simulation', methodOptions });
  for (const [id, wanted] of Object.entries(expected.stations))
    expectAgreement(stations[id], wanted, expected.replications, id);
});
