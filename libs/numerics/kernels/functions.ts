import { both, plus, times } from './columns';

// ln 2 in two parts, of which the first has an exact product with any small whole number.
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** Adding this leaves a whole number in the low bits of a double. */
const ROUNDER = 6755399441055744.0;

/** a + b x. Series go in pairs of terms, which the processor can work on side by side. */
function line(x: v128, a: f64, b: f64): v128 {
  return plus(both(a), times(x, both(b)));
}

/** exp x for x from -700 to 700, as 2^k exp r with |r| <= ln 2 / 2. */
export function exp(x: v128): v128 {
  const rounded = plus(times(x, both(Math.LOG2E)), both(ROUNDER));
  const k = f64x2.sub(rounded, both(ROUNDER));
  const r = f64x2.sub(f64x2.sub(x, times(k, both(LN2_HIGH))), times(k, both(LN2_LOW)));
  const r2 = times(r, r);
  let series = line(r, 1.0 / 479001600, 1.0 / 6227020800);
  series = plus(times(series, r2), line(r, 1.0 / 3628800, 1.0 / 39916800));
  series = plus(times(series, r2), line(r, 1.0 / 40320, 1.0 / 362880));
  series = plus(times(series, r2), line(r, 1.0 / 720, 1.0 / 5040));
  series = plus(times(series, r2), line(r, 1.0 / 24, 1.0 / 120));
  series = plus(times(series, r2), line(r, 1.0 / 2, 1.0 / 6));
  series = plus(times(series, r2), line(r, 1, 1));
  return i64x2.add(series, i64x2.shl(rounded, 52));
}

/** ln(1 + x) for x from 0 to 1, as 2 atanh t with t = x / (2 + x). */
export function ln1p(x: v128): v128 {
  const t = f64x2.div(x, plus(x, both(2)));
  const t2 = times(t, t);
  const t4 = times(t2, t2);
  let series = line(t2, 2.0 / 29, 2.0 / 31);
  series = plus(times(series, t4), line(t2, 2.0 / 25, 2.0 / 27));
  series = plus(times(series, t4), line(t2, 2.0 / 21, 2.0 / 23));
  series = plus(times(series, t4), line(t2, 2.0 / 17, 2.0 / 19));
  series = plus(times(series, t4), line(t2, 2.0 / 13, 2.0 / 15));
  series = plus(times(series, t4), line(t2, 2.0 / 9, 2.0 / 11));
  series = plus(times(series, t4), line(t2, 2.0 / 5, 2.0 / 7));
  series = plus(times(series, t4), line(t2, 2, 2.0 / 3));
  return times(series, t);
}
