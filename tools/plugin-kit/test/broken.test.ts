import type { DiffusionStation, Plugin, StationType } from '@queuedrift/core';
import { expect, test } from 'vitest';
import { testConformance } from '../src/index.js';
import { myStationPlugin } from '../template/src/index.js';

const sound = myStationPlugin.stationTypes?.[0] as StationType;

/** The template's type, with some of its station's methods replaced. */
function withFault(fault: (station: DiffusionStation) => Partial<DiffusionStation>): StationType {
  return {
    ...sound,
    create(parameters, context) {
      const station = sound.create(parameters, context);
      const bound = [
        'advance',
        'settle',
        'outflow',
        'gauge',
        'observe',
        'lookAhead',
        'save',
        'restore',
      ]
        .filter((name) => station[name])
        .map((name) => [name, station[name].bind(station)]);
      return { ...Object.fromEntries(bound), ...fault(station) };
    },
  };
}

const misreporting = (figure: string, wrong: (value: number, row: number, record) => number) =>
  withFault((station) => ({
    observe(record, row) {
      station.observe(record, row);
      record.total.set(figure, row, wrong(record.total.get(figure, row), row, record));
    },
  }));

const BROKEN: Record<string, StationType> = {
  'conserves probability': withFault((station) => ({
    observe(record, row) {
      station.observe(record, row);
      record.total.setCurve('distribution', row, [0.5, 0.49]);
    },
  })),
  'balances its flows': misreporting('cumulativeLost', () => 0),
  'passes on the flows that it reports': withFault((station) => ({
    outflow(rule, served, refused) {
      station.outflow(rule, served, refused);
      served.rate[0] += refused.rate[0];
    },
  })),
  'tends to its steady state': misreporting('stdCount', (value, _, { steady }) =>
    steady ? 1.1 * value : value,
  ),
  'gives the same answer in any unit of time': misreporting('throughput', (value) => value + 0.001),
  'gives the same answer at any reporting step': misreporting(
    'meanCount',
    (value, row) => value * (1 + 0.002 * row),
  ),
  'saves and restores its state exactly': withFault((station) => {
    let reports = 0;
    return {
      observe(record, row) {
        station.observe(record, row);
        record.total.set('reports', row, ++reports);
      },
    };
  }),
  'agrees with its own simulation': {
    ...sound,
    simulate: (parameters, host) =>
      sound.simulate({ ...(parameters as object), halfJoinAt: 10 }, host),
  },
};

function checksOf(type: StationType): Map<string, () => void> {
  const checks = new Map<string, () => void>();
  const plugin: Plugin = { ...myStationPlugin, stationTypes: [type] };
  const station = { type: type.name, halfJoinAt: 5, capacity: 30, service: { mean: '1 s' } };
  testConformance((title, check) => checks.set(title.replace(`${type.name} `, ''), check), {
    plugins: [plugin],
    station,
    arrivalRate: 1.2,
  });
  return checks;
}

test.for(Object.keys(BROKEN))('"%s" fails for a type that does not', (title) => {
  expect(checksOf(BROKEN[title]).get(title)).toThrow(
    expect.objectContaining({ name: 'ConformanceError' }),
  );
});

test('every check has a broken type', () => {
  expect([...checksOf(sound).keys()]).toEqual(Object.keys(BROKEN));
});
