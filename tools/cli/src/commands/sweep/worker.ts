import { sweepWorker } from '@queuedrift/planner';
import { loadFramework } from '../../command-kit.js';

export default sweepWorker(async (plugins: string[]) => (await loadFramework(plugins)).framework);
