/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const VELTKAMP = 2 ** 27 + 1;
/** Far more than the relative error of a correction term, and far less than its size. */
const DOUBT = 1e-9;

/** Another digit can be added to a whole number below this without rounding. */
export const ROOM_FOR_A_DIGIT = 9e14;

/**
 * `digits` x 10^`exponent`. Both factors are exact, so their product or quotient is correctly
 * rounded (Clinger, 1990). NaN if the power is out of reach.
 */
export function shortDecimal(digits: number, exponent: number): number {
  if (exponent <= -POWERS.length || exponent >= POWERS.length) return NaN;
  return exponent < 0 ? digits / POWERS[-exponent] : digits * POWERS[exponent];
}

/**
 * (`head` x 10^`tailDigits` + `tail`) x 10^`exponent`, for more digits than one double holds. The
 * quotient is found to twice the precision, which settles its rounding unless it is all but
 * halfway between two doubles. NaN then, and for what is out of reach.
 */
export function longDecimal(
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
): number {
  if (tailDigits > 15 || exponent > 0 || exponent <= -POWERS.length) return NaN;
  const shifted = head * POWERS[tailDigits];
  const high = shifted + tail;
  const low = shifted - high + tail + productError(head, POWERS[tailDigits], shifted);
  const power = POWERS[-exponent];
  const quotient = high / power;
  const back = quotient * power;
  const correction = (high - back - productError(quotient, power, back) + low) / power;
  const value = quotient + correction * (1 + DOUBT);
  return value === quotient + correction * (1 - DOUBT) ? value : NaN;
}

/** What was lost when a b was rounded to `product` (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = VELTKAMP * a - (VELTKAMP * a - a);
  const bHigh = VELTKAMP * b - (VELTKAMP * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
