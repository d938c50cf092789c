export { getPath, resolvePath, setPath } from './path.js';
