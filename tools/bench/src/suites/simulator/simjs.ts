import { createRequire } from 'node:module';

/** The part of simjs that is used here; the package has no types. */
interface Entity {
  time(): number;
  setTimer(delay: number): { done(callback: () => void): void };
  useFacility(facility: Facility, duration: number): void;
}
interface Facility {
  systemStats(): { current(): number };
}
interface Simjs {
  Sim: new () => { addEntity(type: unknown): void; simulate(end: number): void };
  Entity: new () => Entity;
  Facility: {
    new (name: string, discipline: number, servers: number, waiting: number): Facility;
    FCFS: number;
  };
  Random: new (seed: number) => { exponential(rate: number): number };
}

export interface SquareWave {
  readonly rates: readonly [number, number];
  readonly halfPeriod: number;
  readonly serviceRate: number;
  readonly capacity: number;
  readonly end: number;
}

/** simjs shows its classes only on `window`. Undefined if it is not installed. */
export function loadSimjs(): Simjs | undefined {
  const window: { Sim?: Simjs } = {};
  Object.assign(globalThis, { window });
  try {
    createRequire(import.meta.url)('simjs');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
  } finally {
    Reflect.deleteProperty(globalThis, 'window');
  }
  return window.Sim;
}

/** The mean count at `step`, 2 × `step` and so on to the end, with one event for each arrival. */
export function simulateInSimjs(
  simjs: Simjs,
  wave: SquareWave,
  step: number,
  replications: number,
): number[] {
  const { rates, halfPeriod, serviceRate, capacity, end } = wave;
  const random = new simjs.Random(1);
  const means = new Array<number>(end / step).fill(0);
  let server: Facility;

  function nextArrival(now: number): number {
    for (let half = Math.floor(now / halfPeriod); ; now = ++half * halfPeriod) {
      const time = now + random.exponential(rates[half % 2]);
      if (time < (half + 1) * halfPeriod) return time;
    }
  }

  class Source extends simjs.Entity {
    start(): void {
      this.setTimer(nextArrival(this.time()) - this.time()).done(this.arrive);
    }
    arrive(): void {
      this.useFacility(server, random.exponential(serviceRate));
      this.start();
    }
  }

  class Observer extends simjs.Entity {
    start(): void {
      this.setTimer(step).done(this.observe);
    }
    observe(): void {
      means[Math.round(this.time() / step) - 1] += server.systemStats().current() / replications;
      this.start();
    }
  }

  for (let i = 0; i < replications; i++) {
    const sim = new simjs.Sim();
    server = new simjs.Facility('server', simjs.Facility.FCFS, 1, capacity - 1);
    sim.addEntity(Source);
    sim.addEntity(Observer);
    sim.simulate(end);
  }
  return means;
}
