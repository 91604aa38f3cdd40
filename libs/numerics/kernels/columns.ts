/** The rows in a column: few enough that the columns of a Jacobian stay in the cache. */
export const BATCH: i32 = 120;

/** The bytes from one column to the next. */
export const COLUMN: i32 = 8 * BATCH;

/** The bytes of two rows. */
export const PAIR: i32 = 16;

export function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function addTotal(target: i32, lanes: v128): void {
  store<f64>(target, load<f64>(target) + total(lanes));
}

export function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Of any length: no element beyond it is read. */
export function dot(a: i32, b: i32, length: i32): f64 {
  const end = 8 * length;
  let even = both(0);
  let odd = both(0);
  let at = 0;
  for (; at + 2 * PAIR <= end; at += 2 * PAIR) {
    even = plus(even, times(v128.load(a + at), v128.load(b + at)));
    odd = plus(odd, times(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  let sum = total(plus(even, odd));
  for (; at < end; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}
