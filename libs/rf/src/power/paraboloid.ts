import { choleskyFactor, Complex, dot, solveLower, solveUpper } from 'pinchoff/numerics';

/** A value at a reflection coefficient of the load, or of the source. */
export interface PullPoint {
  gamma: Complex;
  value: number;
}

export interface Paraboloid {
  /** At its centre: along the real axis, and along the imaginary. */
  slope: Complex;
  /** Absent unless it has one among the points that it was fitted to. */
  peak?: PullPoint;
  /** The weighted sum of its squared misses. */
  misfit: number;
}

/** Where a point lies on a chart whose origin is the centre, and back. */
interface Chart {
  offsetOf(gamma: Complex): Complex;
  gammaAt(offset: Complex): Complex;
  /** Of the offset by gamma, at the origin. */
  stretch: number;
}

const shifted = (centre: Complex): Chart => ({
  offsetOf: (gamma) => gamma.sub(centre),
  gammaAt: (offset) => centre.add(offset),
  stretch: 1,
});

/** The Smith chart of the centre's own impedance, on which a mismatch loses alike in all directions. */
const renormalised = (centre: Complex): Chart => ({
  offsetOf: (gamma) => gamma.sub(centre).div(centre.conj().mul(gamma).neg().add(1)),
  gammaAt: (offset) => offset.add(centre).div(centre.conj().mul(offset).add(1)),
  stretch: 1 / (1 - centre.abs2()),
});

const TERMS = 5;
const NEIGHBOURS = 12;
/** Keeps the curvatures solvable where the neighbours lie along one ring. */
const CURVATURE_DAMPING = 1e-6;

/**
 * Through one of the points, and by least squares near its neighbours, the nearest counting most.
 * Power falls faster towards the rim, which would push the peak of a plain paraboloid inwards; so
 * it is fitted on the renormalised chart too, and the closer fit is kept.
 */
export function paraboloidAround(
  centre: PullPoint,
  points: readonly PullPoint[],
): Paraboloid | undefined {
  const plain = paraboloidOn(shifted(centre.gamma), centre, points);
  if (!plain || points.some(({ gamma }) => gamma.abs2() >= 1)) return plain;
  const matched = paraboloidOn(renormalised(centre.gamma), centre, points);
  return matched && matched.misfit < plain.misfit ? matched : plain;
}

function paraboloidOn(
  chart: Chart,
  centre: PullPoint,
  points: readonly PullPoint[],
): Paraboloid | undefined {
  const others = points
    .map(({ gamma, value }) => ({ offset: chart.offsetOf(gamma), rise: value - centre.value }))
    .filter(({ offset }) => offset.abs2() > 0)
    .sort((a, b) => a.offset.abs2() - b.offset.abs2());
  if (others.length <= TERMS) return undefined;
  // Points as near as the last one count too, or a regular grid would be taken lopsidedly.
  const reach = 1.01 * others[Math.min(NEIGHBOURS, others.length) - 1].offset.abs();
  const normal = new Float64Array(TERMS * TERMS);
  const fit = new Float64Array(TERMS);
  let squares = 0;
  for (const { offset, rise } of others.filter(({ offset }) => offset.abs() <= reach)) {
    const { re: x, im: y } = offset.div(reach);
    const terms = [x, y, x * x, x * y, y * y];
    const weight = 1 / (0.1 + x * x + y * y);
    squares += weight * rise * rise;
    terms.forEach((a, row) => {
      fit[row] += weight * a * rise;
      terms.forEach((b, column) => (normal[row * TERMS + column] += weight * a * b));
    });
  }
  for (let row = 2; row < TERMS; row++) normal[row * TERMS + row] += CURVATURE_DAMPING;
  if (!choleskyFactor(normal, TERMS)) return undefined;
  solveLower(normal, TERMS, fit);
  const misfit = squares - dot(fit, fit);
  solveUpper(normal, TERMS, fit);
  const [cx, cy, cxx, cxy, cyy] = fit;
  const slope = new Complex(cx, cy).mul(chart.stretch / reach);
  const determinant = 4 * cxx * cyy - cxy ** 2;
  const step = new Complex(cxy * cy - 2 * cyy * cx, cxy * cx - 2 * cxx * cy).div(determinant);
  if (!(cxx < 0 && determinant > 0 && step.abs() < 0.75)) return { slope, misfit };
  const value = centre.value + (cx * step.re + cy * step.im) / 2;
  return { slope, misfit, peak: { gamma: chart.gammaAt(step.mul(reach)), value } };
}
