import { createFramework } from '@queuedrift/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { standardPlugins } from '../tools/cli/src/plugins/standard.js';
import { expectClose } from './close.js';
import { anyIngredients, KINDS } from './random/models.js';

const framework = createFramework(standardPlugins);
const PROBABILITIES = ['pEmpty', 'pFull', 'utilization', 'lossProbability'];

describe.for(Object.entries(KINDS))('any %s model', ([kind, build]) => {
  const always = (check) =>
    fc.assert(fc.property(anyIngredients, check), { numRuns: /priority|sdn/.test(kind) ? 4 : 20 });

  test('has probabilities that are not negative and sum to one', () =>
    always((given) => {
      const { stations } = framework.solve(build(given) as never, { distribution: true });
      for (const sheet of Object.values(stations).flatMap((own) => [
        own,
        ...Object.values(own.classes ?? {}),
      ])) {
        expect(sheet.meanCount.every((mean) => mean !== null && mean >= 0)).toBe(true);
        for (const value of PROBABILITIES.flatMap((figure) => sheet[figure] ?? []))
          expect(value >= 0 && value <= 1 + 1e-9).toBe(true);
        for (const values of sheet.distribution ?? []) {
          expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
          expect(values.reduce((a, b) => a + b)).toBeCloseTo(1, 6);
        }
      }
    }));

  test('accounts for every job', () =>
    always((given) => {
      const { stations, endToEnd } = framework.solve(build(given) as never, { delays: false });
      for (const sheet of [...Object.values(stations), ...(endToEnd ? [endToEnd] : [])]) {
        const last = (figure) => sheet[figure]?.at(-1) ?? 0;
        const accounted =
          last('cumulativeServed') +
          last('cumulativeLost') +
          last('cumulativeAbandoned') +
          last('meanCount');
        expectClose(accounted + 1, last('cumulativeArrived') + sheet.meanCount[0] + 1, 0.005);
      }
    }));

  test('does not depend on the unit of time', () =>
    always((given) => {
      const [plain, scaled] = [1, given.scale].map(
        (scale) => framework.solve(build({ ...given, scale }) as never, { delays: false }).stations,
      );
      for (const id of Object.keys(plain))
        expectClose(scaled[id].meanCount, plain[id].meanCount, 0.005, id);
    }));
});
