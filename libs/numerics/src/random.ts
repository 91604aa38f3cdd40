/** A seeded generator (Marsaglia's xorshift128), so that a run can be repeated. */
export class Random {
  private readonly state: Uint32Array;

  constructor(seed: number) {
    this.state = Uint32Array.of(seed, 362436069, 521288629, 88675123);
    // Neighbouring seeds take a while to diverge.
    for (let warmUp = 0; warmUp < 64; warmUp++) this.uniform();
  }

  uniform(low: number = 0, high: number = 1): number {
    const { state } = this;
    const mixed = state[0] ^ (state[0] << 11);
    state.copyWithin(0, 1);
    state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
    return low + ((high - low) * (state[3] + 0.5)) / 2 ** 32;
  }

  /** Zero mean and unit variance, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }
}
