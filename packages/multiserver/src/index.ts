export { multiserver } from './plugin.js';
