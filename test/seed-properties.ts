import fc from 'fast-check';

fc.configureGlobal({ seed: 1975, numRuns: 40 });
