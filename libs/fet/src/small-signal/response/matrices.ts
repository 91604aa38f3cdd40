// The inner loops of the fit. Each works on a 2 by 2 complex matrix at every frequency, laid out
// as `Network.s` is. A *trace* is one complex number at every frequency.

export const MATRIX_LENGTH = 8;

/** How a branch's voltage, or current, is made of those of the two ports. */
export type Incidence = readonly [number, number];

export function setIdentity(target: Float64Array, points: number): void {
  target.fill(0, 0, MATRIX_LENGTH * points);
  for (let at = 0; at < MATRIX_LENGTH * points; at += MATRIX_LENGTH)
    target[at] = target[at + 6] = 1;
}

export function transpose(target: Float64Array, source: Float64Array, points: number): void {
  for (let at = 0; at < MATRIX_LENGTH * points; at += MATRIX_LENGTH) {
    target[at] = source[at];
    target[at + 1] = source[at + 1];
    target[at + 2] = source[at + 4];
    target[at + 3] = source[at + 5];
    target[at + 4] = source[at + 2];
    target[at + 5] = source[at + 3];
    target[at + 6] = source[at + 6];
    target[at + 7] = source[at + 7];
  }
}

/** Replaces a and b by a + b and a - b. */
export function sumAndDifference(a: Float64Array, b: Float64Array, points: number): void {
  for (let at = 0; at < MATRIX_LENGTH * points; at++) {
    const first = a[at];
    a[at] = first + b[at];
    b[at] = first - b[at];
  }
}

/** target += (A + jw B) source, for symmetric A and B given as [A11, A12, A22, B11, B12, B22]. */
export function addSymmetricProduct(
  target: Float64Array,
  entries: Float64Array,
  source: Float64Array,
  omega: Float64Array,
): void {
  const a11 = entries[0];
  const a12 = entries[1];
  const a22 = entries[2];
  for (let point = 0; point < omega.length; point++) {
    const b11 = omega[point] * entries[3];
    const b12 = omega[point] * entries[4];
    const b22 = omega[point] * entries[5];
    for (let at = MATRIX_LENGTH * point, end = at + 4; at < end; at += 2) {
      const topRe = source[at];
      const topIm = source[at + 1];
      const lowRe = source[at + 4];
      const lowIm = source[at + 5];
      target[at] += a11 * topRe - b11 * topIm + a12 * lowRe - b12 * lowIm;
      target[at + 1] += a11 * topIm + b11 * topRe + a12 * lowIm + b12 * lowRe;
      target[at + 4] += a12 * topRe - b12 * topIm + a22 * lowRe - b22 * lowIm;
      target[at + 5] += a12 * topIm + b12 * topRe + a22 * lowIm + b22 * lowRe;
    }
  }
}

/** target = top bottom^-1. The target may be `top`. */
export function divide(
  target: Float64Array,
  top: Float64Array,
  bottom: Float64Array,
  points: number,
): void {
  for (let at = 0; at < MATRIX_LENGTH * points; at += MATRIX_LENGTH) {
    const aRe = bottom[at];
    const aIm = bottom[at + 1];
    const bRe = bottom[at + 2];
    const bIm = bottom[at + 3];
    const cRe = bottom[at + 4];
    const cIm = bottom[at + 5];
    const dRe = bottom[at + 6];
    const dIm = bottom[at + 7];
    const detRe = aRe * dRe - aIm * dIm - bRe * cRe + bIm * cIm;
    const detIm = aRe * dIm + aIm * dRe - bRe * cIm - bIm * cRe;
    const reciprocal = 1 / (detRe * detRe + detIm * detIm);
    for (let row = at; row < at + MATRIX_LENGTH; row += 4) {
      const xRe = (top[row] * detRe + top[row + 1] * detIm) * reciprocal;
      const xIm = (top[row + 1] * detRe - top[row] * detIm) * reciprocal;
      const yRe = (top[row + 2] * detRe + top[row + 3] * detIm) * reciprocal;
      const yIm = (top[row + 3] * detRe - top[row + 2] * detIm) * reciprocal;
      target[row] = xRe * dRe - xIm * dIm - yRe * cRe + yIm * cIm;
      target[row + 1] = xRe * dIm + xIm * dRe - yRe * cIm - yIm * cRe;
      target[row + 2] = yRe * aRe - yIm * aIm - xRe * bRe + xIm * bIm;
      target[row + 3] = yRe * aIm + yIm * aRe - xRe * bIm - xIm * bRe;
    }
  }
}

/** Multiplies Sjk by exp(-jw (delay j + delay k)): a matched line at each port. */
export function delayPorts(
  s: Float64Array,
  omega: Float64Array,
  first: number,
  second: number,
): void {
  if (first === 0 && second === 0) return;
  for (let point = 0; point < omega.length; point++) {
    const re1 = Math.cos(omega[point] * first);
    const im1 = -Math.sin(omega[point] * first);
    const re2 = Math.cos(omega[point] * second);
    const im2 = -Math.sin(omega[point] * second);
    for (let entry = 0, at = MATRIX_LENGTH * point; entry < 4; entry++, at += 2) {
      const rowRe = entry < 2 ? re1 : re2;
      const rowIm = entry < 2 ? im1 : im2;
      const columnRe = entry % 2 ? re2 : re1;
      const columnIm = entry % 2 ? im2 : im1;
      const turnRe = rowRe * columnRe - rowIm * columnIm;
      const turnIm = rowRe * columnIm + rowIm * columnRe;
      const re = s[at];
      s[at] = re * turnRe - s[at + 1] * turnIm;
      s[at + 1] = re * turnIm + s[at + 1] * turnRe;
    }
  }
}

/** target(j, k) = scale weight(j, k) (u . column j of left) (v . column k of right). */
export function weightedOuterProduct(
  target: Float64Array,
  left: Float64Array,
  u: Incidence,
  right: Float64Array,
  v: Incidence,
  scale: number,
  weights: Float64Array,
): void {
  const u1 = scale * u[0];
  const u2 = scale * u[1];
  const v1 = v[0];
  const v2 = v[1];
  for (let entry = 0; entry < weights.length; entry += 4) {
    const at = 2 * entry;
    const firstRe = v1 * right[at] + v2 * right[at + 4];
    const firstIm = v1 * right[at + 1] + v2 * right[at + 5];
    const secondRe = v1 * right[at + 2] + v2 * right[at + 6];
    const secondIm = v1 * right[at + 3] + v2 * right[at + 7];
    for (let j = 0; j < 4; j += 2) {
      const re = u1 * left[at + j] + u2 * left[at + j + 4];
      const im = u1 * left[at + j + 1] + u2 * left[at + j + 5];
      const out = at + 2 * j;
      target[out] = weights[entry + j] * (re * firstRe - im * firstIm);
      target[out + 1] = weights[entry + j] * (re * firstIm + im * firstRe);
      target[out + 2] = weights[entry + j + 1] * (re * secondRe - im * secondIm);
      target[out + 3] = weights[entry + j + 1] * (re * secondIm + im * secondRe);
    }
  }
}

/** target += trace source. */
export function addScaled(
  target: Float64Array,
  trace: Float64Array,
  source: Float64Array,
  points: number,
): void {
  for (let point = 0; point < points; point++) {
    const re = trace[2 * point];
    const im = trace[2 * point + 1];
    for (let at = MATRIX_LENGTH * point, end = at + MATRIX_LENGTH; at < end; at += 2) {
      const sourceRe = source[at];
      const sourceIm = source[at + 1];
      target[at] += re * sourceRe - im * sourceIm;
      target[at + 1] += re * sourceIm + im * sourceRe;
    }
  }
}
