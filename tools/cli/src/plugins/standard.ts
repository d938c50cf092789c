import { fifo } from '@queuedrift/fifo';

/** Every plugin that comes with queuedrift. */
export const standardPlugins = [fifo] as const;
