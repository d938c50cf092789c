export { createPlugin, type NewPlugin } from './standalone.js';
