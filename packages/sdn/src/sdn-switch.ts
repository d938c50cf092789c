import { defineCompositeType, type Part } from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';
import { lookupType } from './lookup/type.js';

/** The switch of Nycz, Nycz and Czachórski 2021, §5. */
export const sdnSwitch = defineCompositeType({
  name: 'sdn-switch',
  description:
    'An SDN switch: a flow-table miss goes once round the controller and returns with priority',
  parameters(fields) {
    const link = z.strictObject({ capacity: fields.queue.capacity, service: fields.service });
    return z.strictObject({
      capacity: fields.queue.capacity,
      flowTable: z.strictObject({
        entries: fields.capacity,
        checkTime: fields.positiveDuration,
        missProbability: fields.probabilitySchedule,
      }),
      uplink: link,
      controller: z.union([z.string(), link], {
        error: 'Give {capacity, service}, or the name of a station to share',
      }),
      downlink: link,
    });
  },
  assemble({ capacity, flowTable, uplink, controller, downlink }, context) {
    const { path, classes } = context;
    const missed = classes.map((name) => context.privateClass(name));
    const link = (name: string, parameters: unknown): Part => ({
      id: context.partId(name),
      path: [...path, name],
      type: context.stationType('fifo'),
      parameters,
      classes: missed,
    });
    const lookup: Part = {
      id: context.partId('switch'),
      path,
      type: lookupType(context.stationType('priority')),
      parameters: { capacity, flowTable },
      classes: [...missed, ...classes],
    };
    const isShared = typeof controller === 'string';
    const round = [
      context.partId('uplink'),
      isShared
        ? context.station(controller, [...path, 'controller'])
        : context.partId('controller'),
      context.partId('downlink'),
    ];
    const visited = [lookup.id, ...round, lookup.id];
    return {
      parts: [
        lookup,
        link('uplink', uplink),
        ...(isShared ? [] : [link('controller', controller)]),
        link('downlink', downlink),
      ],
      routes: missed.flatMap((name) =>
        visited.slice(1).map((to, i) => ({ from: visited[i], to, class: name })),
      ),
      entry: lookup.id,
      exit: lookup.id,
      paths: { roundTrip: { stations: round } },
    };
  },
});
