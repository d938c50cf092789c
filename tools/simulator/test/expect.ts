import { expect } from 'vitest';

/**
 * The figure is within two half-widths (about four standard errors) of `exact`, and its half-width
 * is at most `precision` of it, so that agreement means something.
 */
export function expectNear(figures, name, exact, { row = undefined, precision = 0.05 } = {}) {
  const pick = (value) => (row === undefined ? value : value[row]);
  const [value, halfWidth] = [pick(figures[name]), pick(figures.confidence[name])];
  expect(value, name).toBeTypeOf('number');
  expect(Math.abs(value - exact), `${name} ${value} for ${exact}`).toBeLessThanOrEqual(
    2 * halfWidth,
  );
  expect(halfWidth, `half-width of ${name}`).toBeLessThanOrEqual(precision * exact);
}

export function refusalOf(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('It was not refused');
}

export const sum = (values) => values.reduce((a, b) => a + b, 0);
