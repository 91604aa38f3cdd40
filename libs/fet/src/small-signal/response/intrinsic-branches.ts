import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { SmallSignalElements } from '../elements.js';
import { MATRIX_LENGTH } from './matrices.js';

/** A resistor and a capacitor in series: traces of their admittance and of its derivatives. */
export class SeriesRc {
  readonly y: Float64Array;
  readonly byC: Float64Array;
  readonly byR: Float64Array;

  constructor(capacity: number) {
    this.y = new Float64Array(2 * capacity);
    this.byC = new Float64Array(2 * capacity);
    this.byR = new Float64Array(2 * capacity);
  }

  /** With D = 1 + jw R C: y = jw C / D, dy/dC = jw / D^2 and dy/dR = -y^2. */
  evaluate(r: number, c: number, omega: Float64Array): void {
    const { y, byC, byR } = this;
    for (let point = 0, at = 0; point < omega.length; point++, at += 2) {
      const w = omega[point];
      const lagRe = 1 / (1 + (w * r * c) ** 2);
      const lagIm = -w * r * c * lagRe;
      const re = -w * c * lagIm;
      const im = w * c * lagRe;
      y[at] = re;
      y[at + 1] = im;
      byC[at] = -2 * w * lagRe * lagIm;
      byC[at + 1] = w * (lagRe * lagRe - lagIm * lagIm);
      byR[at] = im * im - re * re;
      byR[at + 1] = -2 * re * im;
    }
  }
}

/** The current source: traces of y = gm exp(-jw tau) / (1 + jw Ri Cgs) and of its derivatives. */
class Transfer {
  readonly byGm: Float64Array;
  readonly byTau: Float64Array;
  readonly byCgs: Float64Array;
  readonly byRi: Float64Array;

  constructor(capacity: number) {
    this.byGm = new Float64Array(2 * capacity);
    this.byTau = new Float64Array(2 * capacity);
    this.byCgs = new Float64Array(2 * capacity);
    this.byRi = new Float64Array(2 * capacity);
  }

  evaluate({ gm, tau, Ri, Cgs }: SmallSignalElements, omega: Float64Array): void {
    const { byGm, byTau, byCgs, byRi } = this;
    for (let point = 0, at = 0; point < omega.length; point++, at += 2) {
      const w = omega[point];
      const lagRe = 1 / (1 + (w * Ri * Cgs) ** 2);
      const lagIm = -w * Ri * Cgs * lagRe;
      const cos = Math.cos(w * tau);
      const sin = Math.sin(w * tau);
      byGm[at] = cos * lagRe + sin * lagIm;
      byGm[at + 1] = cos * lagIm - sin * lagRe;
      byTau[at] = w * gm * byGm[at + 1];
      byTau[at + 1] = -w * gm * byGm[at];
      // The derivative by the product Ri Cgs is -jw y / D.
      const re = byTau[at] * lagRe - byTau[at + 1] * lagIm;
      const im = byTau[at] * lagIm + byTau[at + 1] * lagRe;
      byCgs[at] = Ri * re;
      byCgs[at + 1] = Ri * im;
      byRi[at] = Cgs * re;
      byRi[at + 1] = Cgs * im;
    }
  }
}

/** Traces of the lag 1 / (1 + jw tauLow), and of the derivatives of gmLow and gdsLow times it. */
class Dispersion {
  readonly lag: Float64Array;
  readonly transferByTau: Float64Array;
  readonly outputByTau: Float64Array;

  constructor(capacity: number) {
    this.lag = new Float64Array(2 * capacity);
    this.transferByTau = new Float64Array(2 * capacity);
    this.outputByTau = new Float64Array(2 * capacity);
  }

  /** Adds the branch to Y, times 50 ohm. */
  addTo(
    y: Float64Array,
    { gmLow, gdsLow, tauLow }: SmallSignalElements,
    omega: Float64Array,
  ): void {
    const { lag, transferByTau, outputByTau } = this;
    for (let point = 0, at = 0; point < omega.length; point++, at += 2) {
      const w = omega[point];
      lag[at] = 1 / (1 + (w * tauLow) ** 2);
      lag[at + 1] = -w * tauLow * lag[at];
      for (let part = 0; part < 2; part++) {
        // The lag's derivative is -jw lag^2.
        const slope = part ? w * (lag[at + 1] ** 2 - lag[at] ** 2) : 2 * w * lag[at] * lag[at + 1];
        transferByTau[at + part] = gmLow * slope;
        outputByTau[at + part] = gdsLow * slope;
        y[MATRIX_LENGTH * point + 4 + part] += STANDARD_IMPEDANCE * gmLow * lag[at + part];
        y[MATRIX_LENGTH * point + 6 + part] += STANDARD_IMPEDANCE * gdsLow * lag[at + part];
      }
    }
  }
}

/** Everything inside the series elements, for up to `capacity` frequencies at a time. */
export class IntrinsicBranches {
  readonly gateSource: SeriesRc;
  readonly gateDrain: SeriesRc;
  readonly substrate: SeriesRc;
  readonly transfer: Transfer;
  readonly dispersion: Dispersion;

  constructor(capacity: number) {
    this.gateSource = new SeriesRc(capacity);
    this.gateDrain = new SeriesRc(capacity);
    this.substrate = new SeriesRc(capacity);
    this.transfer = new Transfer(capacity);
    this.dispersion = new Dispersion(capacity);
  }

  /** Writes Y, times 50 ohm. */
  evaluate(target: Float64Array, elements: SmallSignalElements, omega: Float64Array): void {
    const { Cgs, Cgd, Cds, Ri, Rgd, Gfs, Gfd, gm, Cm, gds, Rsub, Csub } = elements;
    this.gateSource.evaluate(Ri, Cgs, omega);
    this.gateDrain.evaluate(Rgd, Cgd, omega);
    this.substrate.evaluate(Rsub, Csub, omega);
    this.transfer.evaluate(elements, omega);
    const input = this.gateSource.y;
    const feedback = this.gateDrain.y;
    const substrate = this.substrate.y;
    const drive = this.transfer.byGm;
    const z0 = STANDARD_IMPEDANCE;
    for (let point = 0; point < omega.length; point++) {
      const re = 2 * point;
      const im = re + 1;
      const at = MATRIX_LENGTH * point;
      const feedbackRe = Gfd + feedback[re];
      target[at] = z0 * (Gfs + input[re] + feedbackRe);
      target[at + 1] = z0 * (input[im] + feedback[im]);
      target[at + 2] = -z0 * feedbackRe;
      target[at + 3] = -z0 * feedback[im];
      target[at + 4] = z0 * (gm * drive[re] - feedbackRe);
      target[at + 5] = z0 * (gm * drive[im] - omega[point] * Cm - feedback[im]);
      target[at + 6] = z0 * (gds + substrate[re] + feedbackRe);
      target[at + 7] = z0 * (omega[point] * Cds + substrate[im] + feedback[im]);
    }
    if (elements.tauLow > 0) this.dispersion.addTo(target, elements, omega);
  }
}
