/** The finaliser of MurmurHash3: a bijection that spreads every bit over the word. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

// Layers of equal area under exp(−x), from the bottom up. The lowest includes the tail.
const LAYERS = 256;
const TAIL_START = 7.69711747013105;
const EDGES = new Float64Array(LAYERS + 1);
EDGES.set([TAIL_START + 1, TAIL_START]);
for (let i = 1; i < LAYERS - 1; i++)
  EDGES[i + 1] = -Math.log(Math.exp(-EDGES[i]) + (EDGES[0] * Math.exp(-TAIL_START)) / EDGES[i]);
const HEIGHTS = EDGES.map((edge) => Math.exp(-edge));

/** Random numbers by xoshiro128** (Blackman and Vigna 2021), whose period is 2^128 − 1. */
export class Generator {
  private readonly state = Int32Array.of(1, 2, 3, 4);

  /** Starts the stream that belongs to this seed and this number. */
  seed(seed: number, stream: number): void {
    const { state } = this;
    state.set([seed % 2 ** 32, seed / 2 ** 32, stream, 0x9e3779b9]);
    for (let i = 0; i < 12; i++) state[i & 3] ^= scramble(state[(i + 3) & 3] + i);
  }

  /** Changes with every draw. */
  get position(): string {
    return this.state.join();
  }

  /** Uniform on (0, 1). */
  uniform(): number {
    return ((this.word() >>> 0) + 0.5) * 2 ** -32;
  }

  /** With mean 1, by the ziggurat of Marsaglia and Tsang (2000): most draws need no logarithm. */
  exponential(): number {
    const word = this.word();
    const layer = word & (LAYERS - 1);
    const x = ((word >>> 8) + 0.5) * 2 ** -24 * EDGES[layer];
    return x < EDGES[layer + 1] ? x : this.exponentialAtEdge(layer, x);
  }

  private exponentialAtEdge(layer: number, x: number): number {
    if (layer === 0) return TAIL_START - Math.log(this.uniform());
    const height = HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
    return height < Math.exp(-x) ? x : this.exponential();
  }

  private word(): number {
    const { state } = this;
    const b = state[1];
    const c = state[2] ^ state[0];
    const d = state[3] ^ b;
    state[0] ^= d;
    state[1] = b ^ c;
    state[2] = c ^ (b << 9);
    state[3] = (d << 11) | (d >>> 21);
    const mixed = Math.imul(b, 5);
    return Math.imul((mixed << 7) | (mixed >>> 25), 9);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius < 1) return x * Math.sqrt((-2 * Math.log(radius)) / radius);
    }
  }

  /** Gamma with scale 1, by Marsaglia and Tsang (2000). */
  gamma(order: number): number {
    if (order < 1) return this.gamma(order + 1) * this.uniform() ** (1 / order);
    const shifted = order - 1 / 3;
    const spread = 1 / Math.sqrt(9 * shifted);
    for (;;) {
      const x = this.normal();
      const root = 1 + spread * x;
      if (root <= 0) continue;
      const cube = root * root * root;
      const u = this.uniform();
      if (u < 1 - 0.0331 * x * x * x * x) return shifted * cube;
      if (Math.log(u) < 0.5 * x * x + shifted * (1 - cube + Math.log(cube))) return shifted * cube;
    }
  }
}
