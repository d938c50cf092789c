import { Interval, type Problem, type System, type Tape } from '@queuedrift/core';
import { Journeys } from '../journey/journeys.js';
import { revisitedStations } from '../journey/stop.js';
import { chooseRule } from '../rules/choose.js';
import { requireExact } from './exact.js';
import { Group } from './group.js';
import type { Node } from './node.js';
import { createRegions, type Region } from './regions.js';
import { Runner } from './runner.js';
import { settleGroup } from './steady.js';
import { warnOfDecomposition } from './warnings.js';
import { createNodes, groupNodes } from './wiring.js';

/** Stations × intervals solved before the caller gets a turn. */
const WORK_PER_STEP = 512;

/**
 * An open network. Its groups run one after another, upstream first, from each report time to the
 * next, each at its own pace. Time and memory are linear in stations and routes.
 */
export class OpenNetwork implements System {
  private readonly nodes: readonly Node[];
  private readonly runners: readonly Runner[];
  private readonly regions: readonly Region[];
  private readonly journeys: Journeys;
  private readonly instant = new Interval();
  private reached = 0;
  /** The runners before `next` have reached `target`. */
  private next = 0;
  private target = 0;

  constructor(private readonly problem: Problem) {
    this.journeys = new Journeys(problem);
    const nodes = createNodes(problem, chooseRule(problem));
    this.nodes = [...nodes.values()];
    const revisited = revisitedStations(this.journeys.stops);
    for (const { coupling, entry } of this.nodes) coupling.revisited = revisited.has(entry.id);
    if (problem.method.exact) requireExact(problem, this.nodes);
    this.runners = groupNodes(this.nodes).map(
      (members) => new Runner(new Group(members, problem.tolerance), problem),
    );
    this.regions = createRegions(problem, nodes);
  }

  step(limit: number): number {
    const { runners } = this;
    if (limit !== this.target) this.next = 0;
    this.target = limit;
    for (let work = 0; this.next < runners.length; this.next++) {
      const runner = runners[this.next];
      for (; runner.time < limit; work += runner.group.nodes.length) {
        if (work >= WORK_PER_STEP) return this.reached;
        runner.step(limit);
      }
    }
    if (runners.every(({ time }) => time === limit))
      for (const runner of runners) runner.clearOutputs();
    return (this.reached = limit);
  }

  observe(row: number): void {
    this.instant.set(this.problem.times[row]);
    for (const { group } of this.runners) group.advance(this.instant);
    this.report(row);
  }

  settle(): void {
    for (const { group } of this.runners) settleGroup(group, this.instant);
    for (const node of this.nodes) node.book(this.instant);
    this.report(0);
  }

  finish(): void {
    const groups = this.runners.map(({ group }) => group);
    for (const node of this.nodes) node.finish();
    this.journeys.report(groups.map(({ nodes }) => nodes.map(({ entry }) => entry)));
    warnOfDecomposition(this.problem, groups);
  }

  save(tape: Tape): void {
    tape.write(this.reached);
    for (const runner of this.runners) runner.save(tape);
  }

  restore(tape: Tape): void {
    this.reached = tape.read();
    this.next = 0;
    for (const runner of this.runners) runner.restore(tape);
  }

  private report(row: number): void {
    for (const node of this.nodes) node.observe(row);
    for (const region of this.regions) region.observe(row, this.instant);
  }
}
