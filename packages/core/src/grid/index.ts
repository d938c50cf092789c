export { gridSteadyState } from './steady.js';
export type { GridRates } from './steady-elimination.js';
export { GridResolvent } from './steady-resolvent.js';
