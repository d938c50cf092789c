import { simulationWorker } from './serve.js';

export default simulationWorker();
