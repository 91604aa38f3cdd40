/** The discrete Fourier transform of one length, which is a power of two. */
export class Fft {
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private readonly reversed: Int32Array;

  constructor(readonly length: number) {
    if (!Number.isInteger(Math.log2(length))) throw new RangeError(`${length} is no power of two`);
    const angles = new Float64Array(length >> 1).map((_, k) => (-2 * Math.PI * k) / length);
    [this.cosines, this.sines] = [angles.map(Math.cos), angles.map(Math.sin)];
    this.reversed = new Int32Array(length);
    for (let k = 1; k < length; k++) {
      this.reversed[k] = (this.reversed[k >> 1] >> 1) | (k & 1 ? length >> 1 : 0);
    }
  }

  /** In place, X[k] = the sum of x[n] exp(-2 pi j k n / length). Swap the parts for the inverse. */
  transform(re: Float64Array, im: Float64Array): void {
    const { length, cosines, sines, reversed } = this;
    for (let k = 0; k < length; k++) {
      const other = reversed[k];
      if (other <= k) continue;
      const keptRe = re[k];
      const keptIm = im[k];
      re[k] = re[other];
      im[k] = im[other];
      re[other] = keptRe;
      im[other] = keptIm;
    }
    for (let half = 1, stride = length >> 1; half < length; half <<= 1, stride >>= 1) {
      for (let k = 0; k < half; k++) {
        const cosine = cosines[k * stride];
        const sine = sines[k * stride];
        for (let a = k, b = k + half; a < length; a += 2 * half, b += 2 * half) {
          const turnedRe = re[b] * cosine - im[b] * sine;
          const turnedIm = re[b] * sine + im[b] * cosine;
          re[b] = re[a] - turnedRe;
          im[b] = im[a] - turnedIm;
          re[a] += turnedRe;
          im[a] += turnedIm;
        }
      }
    }
  }
}
