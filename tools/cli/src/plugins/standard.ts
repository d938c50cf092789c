import { laplace } from '@queuedrift/core/laplace';
import { fifo } from '@queuedrift/fifo';
import { simulator } from '@queuedrift/simulator';

/** Every plugin that comes with queuedrift. */
export const standardPlugins = [laplace, simulator, fifo] as const;
