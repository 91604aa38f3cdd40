import { plus, times } from './columns';

// Constants are loaded from tables, since V8 would build each from two integers at every use.
const CONSTANTS = memory.data<f64>([
  1,
  // A neuron further from its centre is flat to the last digit, and would make slow subnormals.
  60,
  Math.LOG2E,
  // Adding this leaves a whole number in the low bits of a double.
  6755399441055744,
  // ln 2 in two parts, of which the first has an exact product with any small whole number.
  0.6931471803691238,
  1.9082149292705877e-10,
]);

/** 1 / n!, from n = 0 to 13. */
const EXP_SERIES = memory.data<f64>([
  1.0,
  1.0,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800,
]);

/** 2 / (2 n + 1). */
const ATANH_SERIES = memory.data<f64>([
  2.0,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
  2.0 / 23,
  2.0 / 25,
  2.0 / 27,
  2.0 / 29,
  2.0 / 31,
]);

function entry(table: usize, index: usize): v128 {
  return v128.load64_splat(table + 8 * index);
}

export function one(): v128 {
  return entry(CONSTANTS, 0);
}

function line(table: usize, first: usize, x: v128): v128 {
  const terms = table + 8 * first;
  return plus(v128.load64_splat(terms), times(x, v128.load64_splat(terms, 8)));
}

/** exp(-|z|), as 2^k exp r with |r| <= ln 2 / 2. Series go in pairs of terms, side by side. */
export function tailOf(z: v128): v128 {
  const x = f64x2.neg(f64x2.pmin(f64x2.abs(z), entry(CONSTANTS, 1)));
  const rounded = plus(times(x, entry(CONSTANTS, 2)), entry(CONSTANTS, 3));
  const k = f64x2.sub(rounded, entry(CONSTANTS, 3));
  const r = f64x2.sub(f64x2.sub(x, times(k, entry(CONSTANTS, 4))), times(k, entry(CONSTANTS, 5)));
  const r2 = times(r, r);
  let series = line(EXP_SERIES, 12, r);
  series = plus(times(series, r2), line(EXP_SERIES, 10, r));
  series = plus(times(series, r2), line(EXP_SERIES, 8, r));
  series = plus(times(series, r2), line(EXP_SERIES, 6, r));
  series = plus(times(series, r2), line(EXP_SERIES, 4, r));
  series = plus(times(series, r2), line(EXP_SERIES, 2, r));
  series = plus(times(series, r2), line(EXP_SERIES, 0, r));
  return i64x2.add(series, i64x2.shl(rounded, 52));
}

/** ln(1 + x) for x from 0 to 1, as 2 atanh t with t = x / (2 + x). */
export function ln1p(x: v128): v128 {
  const t = f64x2.div(x, plus(x, entry(ATANH_SERIES, 0)));
  const t2 = times(t, t);
  const t4 = times(t2, t2);
  let series = line(ATANH_SERIES, 14, t2);
  series = plus(times(series, t4), line(ATANH_SERIES, 12, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 10, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 8, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 6, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 4, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 2, t2));
  series = plus(times(series, t4), line(ATANH_SERIES, 0, t2));
  return times(series, t);
}
