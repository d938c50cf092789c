import type { Shape } from '@queuedrift/core';
import type { Generator } from './generator.js';

export type Sampler = () => number;

/** Draws an index with a probability in proportion to its weight. */
function indexSampler(weights: ArrayLike<number>, generator: Generator): Sampler {
  let total = 0;
  const bounds = Float64Array.from(weights, (weight) => (total += weight));
  return () => {
    const drawn = generator.uniform() * total;
    let low = 0;
    for (let high = bounds.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (drawn < bounds[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** Draws from `shape`, with mean 1. */
export function sampler(shape: Shape, generator: Generator): Sampler {
  const { scv } = shape;
  switch (shape.kind) {
    case 'constant':
      return () => 1;
    case 'exponential':
      return () => generator.exponential();
    case 'erlang':
    case 'gamma':
      return () => scv * generator.gamma(1 / scv);
    case 'lognormal': {
      const variance = Math.log1p(scv);
      const deviation = Math.sqrt(variance);
      return () => Math.exp(deviation * generator.normal() - variance / 2);
    }
    case 'hyperexponential': {
      const weights = shape.branches.map(({ probability }) => probability);
      const branch = indexSampler(weights, generator);
      return () => shape.branches[branch()].mean * generator.exponential();
    }
    case 'uniform':
      return () => shape.min + (shape.max - shape.min) * generator.uniform();
    case 'samples':
      return () => shape.samples[Math.floor(generator.uniform() * shape.samples.length)];
  }
}

/** Draws the gap that covers a given instant: its density is x f(x). */
function coveringGapSampler(shape: Shape, generator: Generator): Sampler {
  const { scv } = shape;
  switch (shape.kind) {
    case 'constant':
      return () => 1;
    case 'exponential':
    case 'erlang':
    case 'gamma':
      return () => scv * generator.gamma(1 / scv + 1);
    case 'lognormal': {
      const plain = sampler(shape, generator);
      return () => (1 + scv) * plain();
    }
    case 'hyperexponential': {
      const weights = shape.branches.map(({ probability, mean }) => probability * mean);
      const branch = indexSampler(weights, generator);
      return () => shape.branches[branch()].mean * generator.gamma(2);
    }
    case 'uniform': {
      const { min, max } = shape;
      return () => Math.sqrt(min * min + (max * max - min * min) * generator.uniform());
    }
    case 'samples': {
      const index = indexSampler(shape.samples, generator);
      return () => shape.samples[index()];
    }
  }
}

/** Draws the time to the first event of a stationary renewal process: part of a covering gap. */
export function firstGapSampler(shape: Shape, generator: Generator): Sampler {
  const covering = coveringGapSampler(shape, generator);
  return () => generator.uniform() * covering();
}
