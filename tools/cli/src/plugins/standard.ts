import { laplace } from '@queuedrift/core/laplace';
import { fifo } from '@queuedrift/fifo';
import { jumpPriority } from '@queuedrift/jump-priority';
import { multiserver } from '@queuedrift/multiserver';
import { network } from '@queuedrift/network';
import { priority } from '@queuedrift/priority';
import { sdn } from '@queuedrift/sdn';
import { simulator } from '@queuedrift/simulator';

/** Every plugin that comes with queuedrift. */
export const standardPlugins: readonly [
  typeof laplace,
  typeof simulator,
  typeof fifo,
  typeof multiserver,
  typeof priority,
  typeof jumpPriority,
  typeof network,
  typeof sdn,
] = [laplace, simulator, fifo, multiserver, priority, jumpPriority, network, sdn];
