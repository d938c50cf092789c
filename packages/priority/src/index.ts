export { priority } from './priority.js';
