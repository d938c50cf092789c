// The systems behind Yu's tables, as models.

export const fifo = (rate: number, scv = 1) => ({ type: 'fifo', service: { rate, scv } });
export const servers = (count: number) => ({
  type: 'multiserver',
  servers: count,
  service: { rate: 1 },
});
export const byCount = (rates: number[]) => ({ type: 'multiserver', serviceRateByCount: rates });

export const open = (rate: number, scv: number, cpu: object) => ({
  sources: [{ to: 'cpu', rate, scv }],
  stations: { cpu },
});

export const closed = (jobs: number, cpu: object, disk: object) => ({
  stations: { cpu: { ...cpu, initial: jobs }, disk },
  routes: [
    { from: 'cpu', to: 'disk' },
    { from: 'disk', to: 'cpu' },
  ],
});

/** A CPU whose times have this mean and variance, and this mean in their short branch: (4.1), (4.2). */
export function pagingCpu(mean: number, variance: number, short: number) {
  const probability =
    (mean - short) ** 2 / (short ** 2 - 2 * short * mean + (variance + mean ** 2) / 2);
  const long = (mean - (1 - probability) * short) / probability;
  const branches = [
    { probability, mean: long },
    { probability: 1 - probability, mean: short },
  ];
  return { type: 'fifo', service: { distribution: 'hyperexponential', branches } };
}

export interface Network {
  sources: { to: string; rate: number }[];
  stations: Record<string, ReturnType<typeof fifo>>;
  routes: { from: string; to: string; probability: number }[];
}

/** Figure 7.1, at loads of 0.9 and 0.84. */
export function feedback(selfLoop: number, firstScv: number, secondScv: number): Network {
  return {
    sources: [{ to: '1', rate: 0.5 }],
    stations: { 1: fifo(1 / 0.9, firstScv), 2: fifo(0.5 / (1 - selfLoop) / 0.84, secondScv) },
    routes: [
      { from: '1', to: '2', probability: 0.5 },
      { from: '2', to: '2', probability: selfLoop },
      { from: '2', to: '1', probability: 1 - selfLoop },
    ],
  };
}

/** By link: packets a second (table 7.2), and the messages a second that start on it (7.3, 7.4). */
const CAPACITIES = [50, 80, 80, 70, 45, 45, 50, 50, 70, 70, 70, 50];
const MESSAGES = [3, 9, 4, 8, 4, 8, 8, 4, 8, 4, 8, 8];
const ONWARD = [
  [2, 4, 3 / 13],
  [2, 5, 3 / 13],
  [12, 2, 1 / 2],
  [11, 8, 1 / 2],
  [4, 10, 4 / 11],
  [9, 3, 1 / 2],
  [6, 3, 1 / 2],
  [7, 10, 1 / 2],
];

/** CIGALE. A message is a geometric number of packets, 5 on average. */
export function cigale(switching: 'messages' | 'packets'): Network {
  const [size, scv] = switching === 'messages' ? [5, 0.8] : [1, 0];
  return {
    sources: MESSAGES.map((rate, i) => ({ to: `${i + 1}`, rate: (5 * rate) / size })),
    stations: Object.fromEntries(CAPACITIES.map((rate, i) => [i + 1, fifo(rate / size, scv)])),
    routes: ONWARD.map(([from, to, probability]) => ({
      from: `${from}`,
      to: `${to}`,
      probability,
    })),
  };
}
