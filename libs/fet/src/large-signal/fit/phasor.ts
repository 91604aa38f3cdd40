import { expression, type Expression, type ExpressionLike } from 'pinchoff/numerics';

/** A complex number whose parts are expressions. */
export class Phasor {
  readonly re: Expression;
  readonly im: Expression;

  constructor(re: ExpressionLike, im: ExpressionLike = 0) {
    [this.re, this.im] = [expression(re), expression(im)];
  }

  add({ re, im }: Phasor): Phasor {
    return new Phasor(this.re.add(re), this.im.add(im));
  }

  sub({ re, im }: Phasor): Phasor {
    return new Phasor(this.re.sub(re), this.im.sub(im));
  }

  mul({ re, im }: Phasor): Phasor {
    return new Phasor(this.re.mul(re).sub(this.im.mul(im)), this.re.mul(im).add(this.im.mul(re)));
  }

  scale(factor: ExpressionLike): Phasor {
    return new Phasor(this.re.mul(factor), this.im.mul(factor));
  }

  inverse(): Phasor {
    const norm = this.re.square().add(this.im.square());
    return new Phasor(this.re.div(norm), this.im.neg().div(norm));
  }
}

export const UNITY = new Phasor(1);

/** A two-port's matrix, by rows. */
export type PhasorMatrix = readonly [Phasor, Phasor, Phasor, Phasor];

export function entrywise(entry: (index: number) => Phasor): PhasorMatrix {
  return [entry(0), entry(1), entry(2), entry(3)];
}

export function product(a: PhasorMatrix, b: PhasorMatrix): PhasorMatrix {
  return entrywise((k) => a[k & 2].mul(b[k & 1]).add(a[(k & 2) + 1].mul(b[(k & 1) + 2])));
}

/** (I + m)^-1. */
export function inverseOfOnePlus([m11, b, c, m22]: PhasorMatrix): PhasorMatrix {
  const [a, d] = [m11.add(UNITY), m22.add(UNITY)];
  const scale = a.mul(d).sub(b.mul(c)).inverse();
  return [d.mul(scale), b.mul(scale).scale(-1), c.mul(scale).scale(-1), a.mul(scale)];
}
