import { createFramework, definePlugin, TOKENS, type Plugin } from '@queuedrift/core';
import { fifo } from '@queuedrift/fifo';
import { container as globalContainer } from 'tsyringe';
import { expect, test } from 'vitest';
import { myStationPlugin } from '../template/src/index.js';

const typesOf = ({ registry }) => [...registry.stationTypes.keys()];
const model = {
  sources: [{ to: 'q', rate: 0.5 }],
  stations: { q: { type: 'fifo', service: { rate: 1 } } },
} as const;

test("two frameworks do not see each other's plugins, nor does the global container", () => {
  const [first, second] = [createFramework([fifo]), createFramework([myStationPlugin])];
  expect([typesOf(first), typesOf(second)]).toEqual([['fifo'], ['my-station']]);
  expect(() => second.parse(model)).toThrow(expect.objectContaining({ code: 'unknown-type' }));
  expect(globalContainer.isRegistered(TOKENS.plugin)).toBe(false);
});

test("a host's container lends its plugins and services, and is not changed", () => {
  const host = globalContainer.createChildContainer();
  host.register(TOKENS.plugin, { useValue: fifo });
  host.register('logger', { useValue: console });
  const framework = createFramework<Plugin>([myStationPlugin], { container: host });

  expect(framework.solve(model).stations.q.meanCount).toBeCloseTo(0.5 / (1 - 0.5), 3);
  expect(framework.container.resolve('logger')).toBe(console);
  expect(host.resolveAll(TOKENS.plugin)).toEqual([fifo]);
  expect(typesOf(createFramework([], { container: host }))).toEqual(['fifo']);
});

test.for([
  [0, 'Upgrade the plugin'],
  [2, 'Upgrade @queuedrift/core'],
] as const)('a plugin for contract %i is refused with "%s"', ([contract, remedy]) => {
  const message = expect.stringMatching(
    new RegExp(`"other" was written for contract ${contract}.*${remedy}`),
  );
  expect(() => createFramework([definePlugin({ name: 'other', contract })])).toThrow(
    expect.objectContaining({ code: 'incompatible-plugin', message }),
  );
});

test('two plugins that claim one name are both named', () => {
  expect(() => createFramework([fifo, { ...fifo, name: 'copy' }])).toThrow(
    '"@queuedrift/fifo" and "copy" both provide the station type "fifo"',
  );
});
