import type { Problem } from '@queuedrift/core';
import type { Group } from './group.js';
import type { Node } from './node.js';

const CHECK = 'Run "queuedrift compare" to see the error against a simulation.';
/** Yu (1977, §7) finds decomposition failing where half the jobs return and service is this variable. */
const STRONG_FEEDBACK = 0.4;
const VERY_VARIABLE = 3;

/** The share of a node's arrivals that come from its own loop, at the end of the run. */
function returningShare(node: Node, group: ReadonlySet<Node>): number {
  const returning = node.incoming.reduce(
    (sum, { from, rate }) => sum + (group.has(from) ? rate : 0),
    0,
  );
  return returning / node.arrivals.totalRate || 0;
}

/** Warns where stations depend on each other in ways that solving them apart is known to miss. */
export function warnOfDecomposition(problem: Problem, groups: readonly Group[]): void {
  if (problem.method.exact) return;
  for (const { nodes, loop } of groups) {
    if (!loop) continue;
    const inside = new Set(nodes);
    const entries = nodes.filter((node) => returningShare(node, inside) < 1 - 1e-9);
    const feedback = entries.reduce(
      (most, node) => Math.max(most, returningShare(node, inside)),
      entries.length > 0 ? 0 : 1,
    );
    const worst = nodes.reduce((a, b) => (b.coupling.serviceScv > a.coupling.serviceScv ? b : a));
    const { serviceScv } = worst.coupling;
    if (feedback < STRONG_FEEDBACK || serviceScv <= VERY_VARIABLE) continue;
    problem.warn(
      'strong-feedback',
      worst.entry.path,
      `Its service has an scv of ${Number(serviceScv.toPrecision(3))}, and ${Math.round(100 * feedback)}% of the arrivals at a station in its loop have been round before. Queues there may be far off. ${CHECK}`,
    );
  }
}
