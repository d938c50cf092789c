import { isQueuedriftError, QueuedriftError, showValue, type Interval } from '@queuedrift/core';
import type { Feedback } from './feedback.js';
import type { Group } from './group.js';
import type { Node } from './node.js';

const RATE_TOLERANCE = 1e-11;
const SCV_TOLERANCE = 1e-8;
/** What is let pass after the last round: a station's own steady state may be no smoother. */
const LAST_RESORT = 1e-5;
/** Bounds on stations × rounds, without the stations solved and with them. */
const MOST_PASSES = 1e7;
const MOST_SETTLINGS = 3e5;
const MOST_RETREATS = 40;

/** Passes on all that arrives, as a station that loses nothing would. */
function passThrough(node: Node, instant: Interval): void {
  const { entry, arrivals, departures } = node;
  node.gather(instant, Infinity);
  const changes = entry.type.classChanges?.(entry.parameters, entry);
  if (!changes) departures.flows.rate.set(arrivals.rate);
  else departures.flows.rate.fill(0);
  for (const { from, to, probability } of changes ?? [])
    departures.flows.rate[to] += arrivals.rate[from] * probability.max;
  departures.publish();
}

/** Solves the traffic equations (Yu 1977, (7.3)): the answer if nothing is lost, and a start if not. */
function solveTraffic(nodes: readonly Node[], feedback: Feedback, instant: Interval): void {
  for (let round = 0; round < Math.min(1e5, MOST_PASSES / nodes.length); round++) {
    for (const node of nodes) passThrough(node, instant);
    feedback.collect();
    if (feedback.shareMismatch <= 0.01 * RATE_TOLERANCE) return;
    feedback.improve(round);
  }
}

/** Settles each node once. Returns the largest relative change in the scv of any input. */
function sweep(nodes: readonly Node[], instant: Interval): number {
  let change = 0;
  for (const node of nodes) {
    const before = node.arrivals.totalScv;
    node.settle(instant);
    change = Math.max(change, Math.abs(node.arrivals.totalScv - before) / (1 + before));
  }
  return change;
}

/** A station in no loop still shapes its own input, through its covariance with those before it. */
function settleAlone(node: Node, instant: Interval): void {
  node.settle(instant);
  for (let round = 0; round < 50; round++) {
    const before = node.arrivals.totalScv;
    node.gather(instant, Infinity);
    if (Math.abs(node.arrivals.totalScv - before) <= SCV_TOLERANCE * (1 + before)) return;
    node.settle(instant);
  }
}

/**
 * Takes a group to its steady state; those upstream are in theirs. A guess that overloads a station
 * is drawn back towards the last that did not, since losses elsewhere may yet relieve it.
 */
export function settleGroup({ nodes, loop }: Group, instant: Interval): void {
  if (!loop) return settleAlone(nodes[0], instant);
  const { feedback } = loop;
  const { assumed } = feedback;
  const safe = assumed.slice();
  solveTraffic(nodes, feedback, instant);
  const rounds = Math.min(1000, Math.max(100, Math.floor(MOST_SETTLINGS / nodes.length)));
  let overload: unknown;
  let mismatch = Infinity;
  for (let round = 0, since = 0, retreats = 0; round < rounds; round++) {
    let change: number;
    try {
      change = sweep(nodes, instant);
    } catch (error) {
      if (!isQueuedriftError(error, 'no-steady-state')) throw error;
      overload ??= error;
      if (++retreats > MOST_RETREATS) throw overload;
      for (let i = 0; i < safe.length; i++) assumed[i] = (assumed[i] + safe[i]) / 2;
      since = 0;
      mismatch = Infinity;
      continue;
    }
    feedback.collect();
    mismatch = Math.max(feedback.shareMismatch, change);
    if (round > 0 && feedback.shareMismatch <= RATE_TOLERANCE && change <= SCV_TOLERANCE) return;
    safe.set(assumed);
    // Extrapolation that has not worked by half-time gives way to plain, damped steps.
    if (round < rounds / 2) feedback.improve(since++ % 20);
    else for (let i = 0; i < safe.length; i++) assumed[i] = (assumed[i] + feedback.found[i]) / 2;
  }
  if (mismatch <= LAST_RESORT) return;
  throw (
    overload ??
    new QueuedriftError('no-convergence', {
      path: nodes[0].entry.path,
      found: `the flows round the loop through ${showValue(nodes[0].entry.id)} still change by ${showValue(mismatch)} of their size after ${rounds} rounds`,
      remedy: 'Add a horizon to follow the network through time, or use the method "simulation"',
    })
  );
}
