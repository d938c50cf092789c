const WORKERS = {
  async simulation(): Promise<unknown> {
    const { simulationWorker } = await import('@queuedrift/simulator/node');
    return simulationWorker((await import('./plugins/standard.js')).standardPlugins);
  },
  async sweep(): Promise<unknown> {
    return (await import('./commands/sweep/worker.js')).default;
  },
};

/** The function that a worker thread runs for each task. The bundle has a NAME-worker.cjs for each. */
export function loadWorker(name: keyof typeof WORKERS): Promise<unknown> {
  return WORKERS[name]();
}
