export type ComplexLike = Complex | number;

export class Complex {
  static readonly ZERO: Complex = new Complex(0, 0);
  static readonly ONE: Complex = new Complex(1, 0);

  constructor(
    readonly re: number,
    readonly im: number,
  ) {}

  static from(z: ComplexLike): Complex {
    return typeof z === 'number' ? new Complex(z, 0) : z;
  }

  static polar(magnitude: number, radians: number): Complex {
    return new Complex(magnitude * Math.cos(radians), magnitude * Math.sin(radians));
  }

  add(other: ComplexLike): Complex {
    const z = Complex.from(other);
    return new Complex(this.re + z.re, this.im + z.im);
  }

  sub(other: ComplexLike): Complex {
    const z = Complex.from(other);
    return new Complex(this.re - z.re, this.im - z.im);
  }

  mul(other: ComplexLike): Complex {
    const z = Complex.from(other);
    return new Complex(this.re * z.re - this.im * z.im, this.re * z.im + this.im * z.re);
  }

  div(other: ComplexLike): Complex {
    return this.mul(Complex.from(other).inverse());
  }

  inverse(): Complex {
    const norm = this.abs2();
    return new Complex(this.re / norm, -this.im / norm);
  }

  neg(): Complex {
    return new Complex(-this.re, -this.im);
  }

  conj(): Complex {
    return new Complex(this.re, -this.im);
  }

  abs(): number {
    return Math.sqrt(this.abs2());
  }

  abs2(): number {
    return this.re * this.re + this.im * this.im;
  }

  arg(): number {
    return Math.atan2(this.im, this.re);
  }

  exp(): Complex {
    return Complex.polar(Math.exp(this.re), this.im);
  }

  ln(): Complex {
    return new Complex(Math.log(this.abs()), this.arg());
  }

  /** The root whose real part is not negative. */
  sqrt(): Complex {
    return Complex.polar(Math.sqrt(this.abs()), this.arg() / 2);
  }

  isFinite(): boolean {
    return Number.isFinite(this.re) && Number.isFinite(this.im);
  }
}

export function complex(re: number, im: number = 0): Complex {
  return new Complex(re, im);
}
