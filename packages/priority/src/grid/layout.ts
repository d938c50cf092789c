import { phaseCount, phasesOf, type Phase } from './phases.js';

/** The times that a grid follows in phases, as indices. A gap is the time between two arrivals. */
export const [HIGHER_GAP, HIGHER_SERVICE, OWN_GAP, OWN_SERVICE, LOWER_SERVICE] = [0, 1, 2, 3, 4];
/** Who holds the server. */
export const [OWN, HIGHER, LOWER] = [0, 1, 2];

/** The rules of the queue as one class sees them: its own jobs, those above and those below. */
export interface Rules {
  readonly preemptive: boolean;
  /** True if a job of a lower class can hold the server. */
  readonly blocked: boolean;
  readonly sharedRoom: number;
  readonly higherRoom: number;
  readonly ownRoom: number;
}

/** What a grid covers. */
export interface Plan {
  /** The greatest counts held. */
  readonly higherTop: number;
  readonly ownTop: number;
  /** The scv that the phases of each time have. */
  readonly scvs: readonly number[];
}

export const isMarkov = ({ scvs }: Plan): boolean => scvs.every((scv) => scv === 1);

/** All of the state but the class's own count. */
export interface Line {
  readonly higher: number;
  /** An idle server is `OWN` with an own count of zero. */
  readonly server: number;
  /** Of the higher or lower job in service. */
  readonly phase: number;
  /** Of the first own job, or of the next to come. Without preemption, 0 unless `server` is `OWN`. */
  readonly ownPhase: number;
  readonly higherGap: number;
  readonly ownGap: number;
}

/** About how many cells a plan has. */
export function cellsOf(rules: Rules, { higherTop, ownTop, scvs }: Plan): number {
  const counts = scvs.map(phaseCount);
  const cut = Math.max(0, higherTop + ownTop - rules.sharedRoom);
  const pairs = (higherTop + 1) * (ownTop + 1) - (cut * (cut + 1)) / 2;
  const servers = rules.preemptive
    ? counts[HIGHER_SERVICE] * counts[OWN_SERVICE]
    : counts[HIGHER_SERVICE] + counts[OWN_SERVICE] + (rules.blocked ? counts[LOWER_SERVICE] : 0);
  return pairs * servers * counts[HIGHER_GAP] * counts[OWN_GAP];
}

/** The lines of a grid, in order of the higher count. Their columns are the own count. */
export class Layout {
  readonly phases: Phase[][];
  readonly lines: Line[] = [];
  readonly lengths: number[] = [];
  /** The first line of each higher count and server; −1 if there is none. */
  private readonly firsts: Int32Array;

  constructor(
    readonly rules: Rules,
    readonly plan: Plan,
  ) {
    this.phases = plan.scvs.map(phasesOf);
    this.firsts = new Int32Array(3 * (plan.higherTop + 1)).fill(-1);
    for (let higher = 0; higher <= plan.higherTop; higher++) {
      if (higher === 0 || (!rules.preemptive && higher < rules.sharedRoom)) this.add(higher, OWN);
      if (higher > 0) this.add(higher, HIGHER);
      if (rules.blocked && higher < rules.sharedRoom) this.add(higher, LOWER);
    }
  }

  /** The phases of the higher or lower job in service. */
  phasesOfServer(server: number): Phase[] {
    return server === OWN
      ? SINGLE
      : this.phases[server === HIGHER ? HIGHER_SERVICE : LOWER_SERVICE];
  }

  /** The phases that `ownPhase` runs through. */
  ownPhases(server: number): Phase[] {
    return server === OWN || this.rules.preemptive ? this.phases[OWN_SERVICE] : SINGLE;
  }

  /** The greatest own count that the buffer allows; below zero where there is no such line. */
  roomAt(higher: number, server: number): number {
    const { ownRoom, sharedRoom, preemptive } = this.rules;
    const room = Math.min(ownRoom, sharedRoom - higher - (server === LOWER ? 1 : 0));
    return server === OWN && room === 0 && !preemptive ? -1 : room;
  }

  indexOf({ higher, server, phase, ownPhase, higherGap, ownGap }: Line): number {
    const service = phase * this.ownPhases(server).length + ownPhase;
    const gaps = this.phases[OWN_GAP].length;
    return (
      this.firsts[3 * higher + server] +
      (service * this.phases[HIGHER_GAP].length + higherGap) * gaps +
      ownGap
    );
  }

  /** The lines of one higher count and server, each with its share of a long time spent there. */
  sharesAt(higher: number, server: number, fresh: boolean = false): [number, number][] {
    const shares: [number, number][] = [];
    const weight = fresh ? 'start' : 'share';
    for (let i = this.firsts[3 * higher + server]; i < this.lines.length; i++) {
      const line = this.lines[i];
      if (line.higher !== higher || line.server !== server) break;
      const service =
        this.phasesOfServer(server)[line.phase][weight] *
        this.ownPhases(server)[line.ownPhase][weight];
      const gaps =
        this.phases[HIGHER_GAP][line.higherGap].share * this.phases[OWN_GAP][line.ownGap].share;
      shares.push([i, service * gaps]);
    }
    return shares;
  }

  private add(higher: number, server: number): void {
    const length = Math.min(this.plan.ownTop, this.roomAt(higher, server)) + 1;
    this.firsts[3 * higher + server] = this.lines.length;
    for (let phase = 0; phase < this.phasesOfServer(server).length; phase++)
      for (let ownPhase = 0; ownPhase < this.ownPhases(server).length; ownPhase++)
        for (let higherGap = 0; higherGap < this.phases[HIGHER_GAP].length; higherGap++)
          for (let ownGap = 0; ownGap < this.phases[OWN_GAP].length; ownGap++) {
            this.lines.push({ higher, server, phase, ownPhase, higherGap, ownGap });
            this.lengths.push(length);
          }
  }
}

const SINGLE = phasesOf(1);
