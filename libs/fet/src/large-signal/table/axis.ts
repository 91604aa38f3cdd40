import {
  compile,
  type Compiled,
  differentiator,
  type Expression,
  variable,
} from 'pinchoff/numerics';

/** Quintic, so that even the fourth derivative is continuous. */
export const DEGREE = 5;

/** The quintic B-spline that is centred on zero, with knots at the integers. */
function bump(t: Expression): Expression {
  const distance = t.max(t.neg());
  const fifth = (reach: number): Expression => {
    const inside = distance.neg().add(reach).max(0);
    return inside.square().square().mul(inside);
  };
  return fifth(3).sub(fifth(2).mul(6)).add(fifth(1).mul(15)).div(120);
}

/** The splines that are not zero at a voltage: the first one's index, their values and slopes. */
export interface Active {
  first: number;
  values: Float64Array;
  slopes: Float64Array;
}

/**
 * Splines along one voltage. Past either end the voltage is brought smoothly to rest within one
 * more interval, so that a table levels off there.
 */
export class Axis {
  readonly count: number;
  private readonly margins: readonly [number, number];
  private readonly evaluate: Compiled;

  /** With a `crowding` voltage, the knots are even in ln(1 + v / crowding): dense at the knee. */
  constructor(
    readonly low: number,
    readonly high: number,
    readonly intervals: number,
    private readonly crowding?: number,
  ) {
    this.count = intervals + 2 + DEGREE;
    this.margins = [low - this.voltageAt(-1), this.voltageAt(intervals + 1) - high];
    const splines = this.splines(variable('v'));
    this.evaluate = compile([...splines, ...splines.map(differentiator('v'))], ['v']);
  }

  /** At a knot, counting from zero at `low`; or between knots. */
  voltageAt(knot: number): number {
    const { low, high, crowding } = this;
    const share = knot / this.intervals;
    if (crowding === undefined) return low + share * (high - low);
    return low + crowding * Math.expm1(share * Math.log1p((high - low) / crowding));
  }

  /** How much of the voltage, below and above the table, the splines do not see. */
  overshoots(v: Expression): [Expression, Expression] {
    const beyond = [v.sub(this.low).min(0), v.sub(this.high).max(0)];
    const [below, above] = beyond.map((past, end) =>
      past.sub(past.div(this.margins[end]).tanh().mul(this.margins[end])),
    );
    return [below, above];
  }

  splines(v: Expression): Expression[] {
    const { low, high, crowding, intervals } = this;
    const [below, above] = this.overshoots(v);
    const seen = v.sub(below).sub(above).sub(low);
    const knot =
      crowding === undefined
        ? seen.mul(intervals / (high - low))
        : seen
            .div(crowding)
            .add(1)
            .ln()
            .mul(intervals / Math.log1p((high - low) / crowding));
    return Array.from({ length: this.count }, (_, k) => bump(knot.add(3 - k)));
  }

  at(volts: number): Active {
    const all = new Float64Array(2 * this.count);
    this.evaluate([volts], all);
    const first = Math.min(
      all.findIndex((value) => value > 1e-30),
      this.count - DEGREE - 1,
    );
    const from = (start: number): Float64Array => all.slice(start, start + DEGREE + 1);
    return { first, values: from(first), slopes: from(this.count + first) };
  }
}
