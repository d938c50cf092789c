import { createFramework } from '@queuedrift/core';
import { fifo as fifoPlugin } from '@queuedrift/fifo';
import { multiserver } from '@queuedrift/multiserver';
import { network } from '@queuedrift/network';
import { departureScvs } from './departures.js';
import {
  byCount,
  cigale,
  closed,
  feedback,
  fifo,
  open,
  pagingCpu,
  servers,
  type Network,
} from './models.js';
import { numberOf } from './printed.js';

const framework = createFramework([fifoPlugin, multiserver, network]);
const APPROXIMATIONS = { P: 'yu', B: 'gelenbe', A: 'kobayashi', G: 'gaver-shedler-wald' };
const RULES = { P: 'yu', B: 'gelenbe', A: 'reiser-kobayashi' };

function solve(model: object, method: string, station = 'cpu') {
  const solver = { approximation: APPROXIMATIONS[method] };
  return framework.solve({ ...model, solver }, { distribution: true, delays: false }).stations[
    station
  ];
}

const singleServer = (load: number, arrivalScv: number, serviceScv: number, method: string) =>
  solve(open(load, arrivalScv, fifo(1, serviceScv)), method).meanCount;

const departures = (model: Network, method: string) =>
  departureScvs(model, framework.registry.decompositionRules.get(RULES[method]));

/** The mean number waiting, given that some are. It is the same for any number of servers. */
function waiting(load: number, arrivalScv: number): number {
  const tail = solve(open(3 * load, arrivalScv, servers(3)), 'P').distribution.slice(4);
  return tail.reduce((sum, p, i) => sum + (i + 1) * p, 0) / tail.reduce((sum, p) => sum + p);
}

/** The product's value for a column, in the row that has these parameters. */
type Cell = (row: Record<string, number> & { rates: number[] }, column: string) => number;

const paging =
  (mean: number, variance: number, short: number): Cell =>
  ({ jobs }, method) =>
    solve(closed(jobs, pagingCpu(mean, variance, short), fifo(1 / 20_000, 0)), method).utilization;

const PROGRAMS = [
  paging(17_026, 0.3978e10, 3682),
  paging(4871, 0.26492e9, 1929),
  paging(10_735, 0.12313e10, 2953),
];

const CELLS: Record<string, Cell> = {
  '3.1a': ({ Cs }, method) => singleServer(0.9, 1, Cs, method),
  '3.1b': ({ Cs }, method) => singleServer(0.8, 1, Cs, method),
  '3.2': ({ load }, method) => singleServer(load, 1 / 2, 1, method),
  '4.1': ({ Ca }, method) => singleServer(0.85, Ca, 1 / 2, method),
  '4.2': ({ Ca }, method) => singleServer(0.8, Ca, 1 / 2, method),
  '4.3': ({ Cs }, method) => singleServer(0.85, 1 / 2, Cs, method),
  '4.4': ({ Cs }, method) => singleServer(0.85, 1 / 3, Cs, method),
  '4.5': ({ Cs }, method) => singleServer(0.8, 1 / 2, Cs, method),
  '4.6': ({ Cs }, method) => singleServer(0.75, 1 / 2, Cs, method),
  '4.7': ({ load }, method) => singleServer(load, 1 / 3, 1, method),
  '4.8': ({ load }, method) => singleServer(load, 0, 1, method),
  '5.2a': ({ Ca }, method) => singleServer(0.95, Ca, 1, method),
  '5.2b': ({ Ca }, method) => singleServer(0.85, Ca, 1, method),
  '5.3': ({ Ca }, method) => singleServer(0.85, Ca, 1 / 2, method),
  '5.4': ({ Ca, Cs }, method) => singleServer(0.85, Ca, Cs, method),
  '6.1': ({ jobs }, method) => solve(closed(jobs, fifo(1 / 0.9, 16), fifo(1)), method).meanCount,
  '6.2': ({ jobs }, method) => solve(closed(jobs, fifo(1 / 0.9, 16), fifo(1)), method).utilization,
  '6.3': PROGRAMS[0],
  '6.4': PROGRAMS[1],
  '6.5': PROGRAMS[2],
  '6.6a': PROGRAMS[0],
  '6.6b': PROGRAMS[1],
  '6.6c': PROGRAMS[2],
  '7.1a': ({ Cs1, Cs2 }, [method, id]) => departures(feedback(0.5, Cs1, Cs2), method)[id],
  '7.1b': ({ Cs1, Cs2 }, [method, id]) => departures(feedback(0, Cs1, Cs2), method)[id],
  '7.5a': ({ link }, method) => solve(cigale('messages'), method, `${link}`).meanCount,
  '7.5b': ({ link }, method) => departures(cigale('messages'), method)[link],
  '7.6a': ({ link }, method) => solve(cigale('packets'), method, `${link}`).meanCount,
  '7.6b': ({ link }, method) => departures(cigale('packets'), method)[link],
  '8.1': (row, load) => solve(open(+load * row.servers, 1, servers(row.servers)), 'P').meanCount,
  '8.2': ({ load }, [, phases]) => waiting(load, 1 / +phases),
  '8.3': ({ Ca }) => waiting(0.95, Ca),
  '8.4': ({ Ca }) => waiting(0.85, Ca),
  '8.5': ({ arrivals, rates }) => solve(open(arrivals, 1, byCount(rates)), 'P').meanCount,
  '8.6': (row, load) =>
    solve(closed(row.jobs, servers(row.servers), fifo(+load * row.servers)), 'P').meanCount,
  '8.7': ({ arrivals, rates }, figure) =>
    solve(closed(rates.length, byCount(rates), fifo(arrivals)), 'P')[figure],
};

const PARAMETERS = [
  'Ca',
  'Cs',
  'Cs1',
  'Cs2',
  'load',
  'jobs',
  'link',
  'servers',
  'arrivals',
  'rates',
];

/** Each method cell of a printed row, with the product's value beside it. */
export function reproduce(table: string, columns: readonly string[], row: readonly string[]) {
  const entries = columns.map((column, i) => [column, row[i]]);
  const given = entries.filter(([column]) => PARAMETERS.includes(column));
  const parameters = Object.fromEntries(
    given.map(([name, text]) => [
      name,
      name === 'rates' ? text.split(';').map(Number) : numberOf(text),
    ]),
  );
  return entries.slice(given.length).map(([column, printed]) => ({
    row: given.map(([name, text]) => `${name} ${text.replace(/;.*/, '…')}`).join(', '),
    column,
    printed,
    value: CELLS[table](parameters as Parameters<Cell>[0], column),
  }));
}
