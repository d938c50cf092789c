import { shapeOfScv, type Shape } from '@queuedrift/core';

/** Smoother service than an Erlang of this many phases is followed as that Erlang. */
const MOST_PHASES = 40;
const NEGLIGIBLE = 1e-12;

/**
 * A service time of mean 1 as exponential phases, through which a fluid of jobs moves.
 * Time here is work: the service rate times the duration.
 */
export interface Phases {
  /** Where a unit of new jobs starts. */
  readonly entry: Float64Array;
  /** The rate at which each phase completes jobs. */
  readonly exit: Float64Array;
  /** The mean work left in each phase. */
  readonly residual: Float64Array;
  /** The share of the jobs in service that each phase holds in steady state. */
  readonly steady: Float64Array;
  /**
   * Moves `mass` on by `work` into `kept`, and writes to `fresh` what is left of one unit that
   * starts evenly over that time.
   */
  move(mass: Float64Array, work: number, kept: Float64Array, fresh: Float64Array): void;
}

function parallel(shares: number[], means: number[]): Phases {
  const entry = Float64Array.from(shares);
  const exit = Float64Array.from(means, (mean) => 1 / mean);
  return {
    entry,
    exit,
    residual: Float64Array.from(means),
    steady: entry.map((share, i) => share * means[i]),
    move(mass, work, kept, fresh) {
      for (let i = 0; i < entry.length; i++) {
        const x = exit[i] * work;
        kept[i] = mass[i] * Math.exp(-x);
        fresh[i] = entry[i] * (x > 0 ? -Math.expm1(-x) / x : 1);
      }
    },
  };
}

/** A mixture of Erlangs of k − 1 and k phases with one rate (Tijms, 1994). Phase 0 is the last. */
function serial(scv: number): Phases {
  const k = Math.ceil(1 / scv - 1e-9);
  const short = Math.max(
    0,
    (k * scv - Math.sqrt(Math.max(0, k * (1 + scv - k * scv)))) / (1 + scv),
  );
  const rate = k - short;
  const byPhase = (value: (i: number) => number): Float64Array =>
    Float64Array.from({ length: k }, (_, i) => value(i));
  const steps = new Float64Array(k);
  return {
    entry: byPhase((i) => (i === k - 1 ? 1 - short : i === k - 2 ? short : 0)),
    exit: byPhase((i) => (i === 0 ? rate : 0)),
    residual: byPhase((i) => (i + 1) / rate),
    steady: byPhase((i) => (i === k - 1 ? 1 - short : 1) / rate),
    move(mass, work, kept, fresh) {
      // The number of phases that a job passes is Poisson.
      const x = rate * work;
      let reach = 0;
      for (let p = Math.exp(-x); reach < k && (reach <= x || p > NEGLIGIBLE); p *= x / reach)
        steps[reach++] = p;
      let beyond = -Math.expm1(-x);
      for (let i = k - 1, passed = 0; i >= 0; i--, passed++) {
        let sum = 0;
        for (let j = Math.min(reach - 1, passed); j >= 0; j--) sum += steps[j] * mass[i + j];
        kept[i] = sum;
        const share = passed >= reach ? 0 : x > 0 ? Math.max(0, beyond) / x : 1;
        fresh[i] = share;
        if (passed + 1 < reach) beyond -= steps[passed + 1];
      }
      for (let i = 0; i < k; i++)
        fresh[i] = (1 - short) * fresh[i] + (i + 1 < k ? short * fresh[i + 1] : 0);
    },
  };
}

/** The shape's own branches if it has them, and otherwise phases with its mean and variance. */
export function phasesOf(shape: Shape): Phases {
  const fitted = shape.kind === 'hyperexponential' ? shape : shapeOfScv(shape.scv);
  if (fitted.kind === 'hyperexponential') {
    const { branches } = fitted;
    return parallel(
      branches.map((branch) => branch.probability),
      branches.map((branch) => branch.mean),
    );
  }
  return shape.scv > 1 - 1e-9 ? parallel([1], [1]) : serial(Math.max(shape.scv, 1 / MOST_PHASES));
}
