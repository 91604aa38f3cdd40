import {
  compile,
  type Compiled,
  differentiator,
  expression,
  type Expression,
  type ExpressionLike,
  ifLess,
  variable,
} from 'pinchoff/numerics';

/** Quintic, so that even the fourth derivative is continuous. */
const DEGREE = 5;
/** How many splines are not zero at any one voltage. */
const ORDER = DEGREE + 1;

/** The quintic B-spline that is centred on zero, with knots at the integers. */
function bump(t: Expression): Expression {
  const distance = t.max(t.neg());
  const fifth = (reach: number): Expression => {
    const inside = distance.neg().add(reach).max(0);
    return inside.square().square().mul(inside);
  };
  return fifth(3).sub(fifth(2).mul(6)).add(fifth(1).mul(15)).div(120);
}

/**
 * Of the splines whose indices differ by multiples of ORDER, only one is not zero at a time. So a
 * table is a sum over ORDER such families, and not over all its splines.
 */
export interface Family {
  /** The value of whichever member is not zero. */
  spline: Expression;
  /** What belongs to that member. It jumps only where the spline is zero. */
  select(of: (index: number) => ExpressionLike): Expression;
}

/** The splines that are not zero at a voltage: the first one's index, their values and slopes. */
export interface Active {
  first: number;
  values: number[];
  slopes: number[];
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
    const slope = differentiator('v');
    const outputs = this.families(variable('v')).flatMap((family) => [
      family.select((index) => index),
      family.spline,
      slope(family.spline),
    ]);
    this.evaluate = compile(outputs, ['v']);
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

  families(v: Expression): Family[] {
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
    // Spline k spans the knots from k - ORDER to k.
    const from = (k: number, of: (index: number) => ExpressionLike): Expression =>
      k + ORDER < this.count ? ifLess(knot, k, of(k), from(k + ORDER, of)) : expression(of(k));
    return Array.from({ length: ORDER }, (_, first) => ({
      spline: bump(knot.sub(from(first, (k) => k - ORDER / 2))),
      select: (of) => from(first, of),
    }));
  }

  at(volts: number): Active {
    const all = new Float64Array(3 * ORDER);
    this.evaluate([volts], all);
    const first = Math.min(...all.filter((_, k) => k % 3 === 0));
    const column = (offset: number): number[] =>
      Array.from({ length: ORDER }, (_, k) => all[3 * ((first + k) % ORDER) + offset]);
    return { first, values: column(1), slopes: column(2) };
  }
}
