/** The finaliser of MurmurHash3: a bijection that spreads every bit over the word. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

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
    const { state } = this;
    const b = state[1];
    const c = state[2] ^ state[0];
    const d = state[3] ^ b;
    state[0] ^= d;
    state[1] = b ^ c;
    state[2] = c ^ (b << 9);
    state[3] = (d << 11) | (d >>> 21);
    const mixed = Math.imul(b, 5);
    return ((Math.imul((mixed << 7) | (mixed >>> 25), 9) >>> 0) + 0.5) * 2 ** -32;
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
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
