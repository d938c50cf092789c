export { parallelSimulator, type ParallelOptions } from './parallel.js';
export { simulationWorker } from './serve.js';
