export { GridChain, type Move } from './grid-chain.js';
