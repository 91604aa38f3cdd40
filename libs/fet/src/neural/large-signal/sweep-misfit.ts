import { addNormalEquations } from 'pinchoff/numerics';
import { type Network, selectPoints, traceEnergies } from 'pinchoff/rf';
import type { Shell } from '../../small-signal/elements.js';
import { deembedShell, embedShell } from '../../small-signal/networks.js';
import {
  type Adjustable,
  type Admittance,
  IntrinsicAdmittance,
  type Linearised,
} from './admittance.js';

/** The parts of a two-port matrix: four entries, each real and imaginary. */
const PARTS = 8;
const NUDGE_SIEMENS = 1e-9;
/** A quantity of which the others leave less than this share of its effect adds nothing. */
const LEAST_OWN_SHARE = 1e-10;

/** The misfit of some quantities, condensed: it grows as |residuals + factor change|^2. */
export interface Condensed {
  /** Upper triangular, by rows. */
  factor: Float64Array[];
  residuals: Float64Array;
}

/**
 * The squared S error of one sweep, for any intrinsic admittance. The shell is linearised about the
 * measurement, so the error is exact to first order in itself, and costs no matrix inversion.
 */
export class SweepMisfit {
  private readonly omega: Float64Array;
  private readonly measured: Float64Array;
  /** For each entry of Y, the change in each weighted S for a change in it; laid out as S is. */
  private readonly responses: Float64Array[];

  constructor(sweep: Network, shell: Shell, weight: number) {
    const all = deembedShell(sweep, shell);
    const usable = [...sweep.frequency.keys()].filter(
      (k) =>
        sweep.frequency[k] > 0 && all.subarray(PARTS * k, PARTS * (k + 1)).every(Number.isFinite),
    );
    const network = selectPoints(sweep, usable);
    const { frequency } = network;
    const sizes = traceEnergies(network).map((energy) => 2 * Math.sqrt(energy || frequency.length));
    this.omega = frequency.map((hertz) => 2 * Math.PI * hertz);
    this.measured = deembedShell(network, shell);
    const { s } = embedShell(this.measured, frequency, shell);
    this.responses = [0, 2, 4, 6].map((part) => {
      const nudged = this.measured.map((y, at) => (at % PARTS === part ? y + NUDGE_SIEMENS : y));
      return embedShell(nudged, frequency, shell).s.map(
        (value, at) => (weight * (value - s[at])) / (NUDGE_SIEMENS * sizes[(at % PARTS) >> 1]),
      );
    });
  }

  squaredError(q: Linearised): number {
    let total = 0;
    for (const residual of this.residualsAt(q)) total += residual * residual;
    return total;
  }

  residualsAt(q: Linearised): Float64Array {
    return this.residuals(this.admittances(q));
  }

  /** With some quantities at their best. Only the drop across Ri makes that take several rounds. */
  best(start: Linearised, names: readonly Adjustable[], rounds: number): Linearised {
    const q = { ...start };
    for (let round = 0; round < rounds; round++) {
      bestChange(this.condense(q, names)).forEach((change, k) => (q[names[k]] += change));
    }
    return q;
  }

  /** However many frequencies there are, one row for each quantity says all that they do. */
  condense(q: Linearised, names: readonly Adjustable[]): Condensed {
    const admittances = this.admittances(q);
    const columns = names.map((name) => {
      const column = new Float64Array(this.measured.length);
      admittances.forEach((y, point) => this.addResponse(column, point, y.derivative(name)));
      return column;
    });
    const [hessian, gradient] = [
      new Float64Array(names.length ** 2),
      new Float64Array(names.length),
    ];
    const residuals = this.residuals(admittances);
    addNormalEquations(hessian, gradient, columns, residuals, residuals.length);
    return squareRoot(hessian, gradient);
  }

  private admittances(q: Linearised): IntrinsicAdmittance[] {
    return Array.from(this.omega, (omega) => new IntrinsicAdmittance(q, omega));
  }

  private residuals(admittances: readonly IntrinsicAdmittance[]): Float64Array {
    const residuals = new Float64Array(this.measured.length);
    admittances.forEach((y, point) => this.addResponse(residuals, point, y.value(), this.measured));
    return residuals;
  }

  private addResponse(to: Float64Array, point: number, y: Admittance, less?: Float64Array): void {
    const first = PARTS * point;
    for (let entry = 0; entry < 4; entry++) {
      const re = y[entry].re - (less ? less[first + 2 * entry] : 0);
      const im = y[entry].im - (less ? less[first + 2 * entry + 1] : 0);
      if (re === 0 && im === 0) continue;
      const response = this.responses[entry];
      for (let at = first; at < first + PARTS; at += 2) {
        to[at] += response[at] * re - response[at + 1] * im;
        to[at + 1] += response[at] * im + response[at + 1] * re;
      }
    }
  }
}

/** Cholesky's method, passing over each quantity that is only a mixture of those before it. */
function squareRoot(hessian: Float64Array, gradient: Float64Array): Condensed {
  const size = gradient.length;
  const factor: Float64Array[] = [];
  const residuals = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const row = new Float64Array(size);
    let residual = gradient[i];
    for (let j = i; j < size; j++) row[j] = hessian[j * size + i];
    for (let k = 0; k < i; k++) {
      for (let j = i; j < size; j++) row[j] -= factor[k][i] * factor[k][j];
      residual -= factor[k][i] * residuals[k];
    }
    const scale = row[i] > LEAST_OWN_SHARE * hessian[i * size + i] ? 1 / Math.sqrt(row[i]) : 0;
    for (let j = i; j < size; j++) row[j] *= scale;
    factor.push(row);
    residuals[i] = residual * scale;
  }
  return { factor, residuals };
}

/** The change in the quantities that makes the misfit least. */
function bestChange({ factor, residuals }: Condensed): Float64Array {
  const change = new Float64Array(residuals.length);
  for (let i = residuals.length - 1; i >= 0; i--) {
    let rest = residuals[i];
    for (let j = i + 1; j < change.length; j++) rest += factor[i][j] * change[j];
    change[i] = factor[i][i] > 0 ? -rest / factor[i][i] : 0;
  }
  return change;
}
