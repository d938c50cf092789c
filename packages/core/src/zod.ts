// The zod that core parses with, so that a plugin needs no copy of its own.
// Import it as a namespace, `import * as z`, which lets bundlers drop what is unused.
export * from 'zod/mini';
