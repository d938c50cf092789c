import { fifo } from '@queuedrift/fifo';
import { simulator } from '@queuedrift/simulator';

/** Every plugin that comes with queuedrift. */
export const standardPlugins = [simulator, fifo] as const;
