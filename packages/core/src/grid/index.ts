export { GridChain, type Move } from './grid-chain.js';
export { settleGrid } from './steady.js';
export { Resolvent } from './steady-resolvent.js';
