const LARGEST_CHUNK = 1 << 15;

/** A growing list of doubles. It grows by chunks, so that no outgrown copies are left about. */
export class NumberList {
  private readonly full: Float64Array[] = [];
  private chunk = new Float64Array(64);
  private used = 0;
  length = 0;

  push(value: number): void {
    if (this.used === this.chunk.length) {
      this.full.push(this.chunk);
      this.chunk = new Float64Array(Math.min(this.length, LARGEST_CHUNK));
      this.used = 0;
    }
    this.chunk[this.used++] = value;
    this.length++;
  }

  toArray(): Float64Array {
    return concatenate([...this.full, this.chunk.subarray(0, this.used)]);
  }
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
