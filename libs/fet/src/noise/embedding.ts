import { Complex, complex, ComplexMatrix } from 'pinchoff/numerics';
import {
  chainCorrelation,
  congruence,
  matrix2,
  type NoisePoint,
  noisePointOf,
  passive,
  STANDARD_IMPEDANCE,
} from 'pinchoff/rf';
import { allElements, type ElementValues } from '../small-signal/elements.js';
import {
  added,
  type Correlation,
  correlationOf,
  matrixOf,
  type Transfer,
  transferOf,
  transferred,
} from './correlation.js';

/** A device at one frequency, in the Y form, apart from the noise of its intrinsic sources. */
export interface Surroundings {
  y: ComplexMatrix;
  /** From the intrinsic gate and drain noise currents to those at the shorted ports. */
  gain: ComplexMatrix;
  /** Of the resistors, at the ports. */
  thermal: ComplexMatrix;
}

/** Carries intrinsic noise (Y form) out to a device's input (chain form), and back. */
export class Embedding {
  readonly omega: number;
  private readonly toInput: ComplexMatrix;
  private readonly thermal: Correlation;
  private readonly outward: Transfer;
  private inward?: Transfer;

  constructor(
    readonly hertz: number,
    readonly surroundings: Surroundings,
  ) {
    const { y, gain, thermal } = surroundings;
    const b = y.at(1, 0).inverse().neg();
    const toChain = matrix2(0, b, 1, y.at(0, 0).mul(b));
    this.omega = 2 * Math.PI * hertz;
    this.toInput = toChain.mul(gain);
    this.thermal = correlationOf(congruence(toChain, thermal));
    this.outward = transferOf(this.toInput);
  }

  embed(intrinsic: Correlation): Correlation {
    return added(this.thermal, transferred(this.outward, intrinsic));
  }

  deembed(chain: Correlation): Correlation {
    this.inward ??= transferOf(this.toInput.inverse());
    return transferred(this.inward, added(chain, this.thermal, -1));
  }

  noiseWith(intrinsic: Correlation): NoisePoint {
    return noisePointOf(matrixOf(this.embed(intrinsic)));
  }

  intrinsicOf(noise: NoisePoint): Correlation {
    return this.deembed(correlationOf(chainCorrelation(noise)));
  }
}

const IDENTITY = ComplexMatrix.identity(2);

/** The small-signal circuit, whose resistors other than Ri are thermal at the ambient. */
export function circuitEmbedding(values: ElementValues, hertz: number, ambient: number): Embedding {
  const e = allElements(values);
  const s = complex(0, 2 * Math.PI * hertz);
  const seriesRc = (r: number, c: number): Complex => s.mul(c).div(s.mul(r * c).add(1));
  const pi = (gate: Complex, drain: Complex, across: Complex): ComplexMatrix =>
    matrix2(gate.add(across), across.neg(), across.neg(), drain.add(across));
  const tee = (gate: number, drain: number, source: number): ComplexMatrix =>
    matrix2(gate + source, source, source, drain + source);
  const pads = (gate: number, drain: number, across: number): ComplexMatrix =>
    pi(s.mul(gate), s.mul(drain), s.mul(across));

  const gm = s
    .mul(-e.tau)
    .exp()
    .mul(e.gm)
    .div(s.mul(e.Ri * e.Cgs).add(1));
  const silent = pi(seriesRc(e.Ri, e.Cgs).add(e.Gfs), s.mul(e.Cds).add(e.gds), complex(e.Gfd));
  const lag = s.mul(e.tauLow).add(1).inverse();
  const controlled = matrix2(0, 0, gm.sub(s.mul(e.Cm)).add(lag.mul(e.gmLow)), lag.mul(e.gdsLow));
  const lossy = pi(Complex.ZERO, seriesRc(e.Rsub, e.Csub), seriesRc(e.Rgd, e.Cgd));
  let device: Surroundings = {
    y: silent.add(lossy).add(controlled),
    gain: IDENTITY,
    thermal: passive({ form: 'Y', signal: lossy }, ambient).correlation,
  };
  device = inSeries(device, tee(e.Rg, e.Rd, e.Rs).add(tee(e.Lg, e.Ld, e.Ls).scale(s)), ambient);
  device = { ...device, y: device.y.add(pads(e.Cpg, e.Cpd, e.Cpgd)) };
  if (e.Lwg || e.Lwd || e.Lws) device = inSeries(device, tee(e.Lwg, e.Lwd, e.Lws).scale(s), 0);
  device = { ...device, y: device.y.add(pads(e.Ckg, e.Ckd, e.Ckgd)) };
  if (e.tauG || e.tauD) device = behindLines(device, [s.im * e.tauG, s.im * e.tauD]);
  return new Embedding(hertz, device);
}

/** With V' = V + Z I + e, the device's I = Y V + n becomes (1 + Y Z) I = Y V' + n - Y e. */
function inSeries(inner: Surroundings, z: ComplexMatrix, temperature: number): Surroundings {
  const through = IDENTITY.add(inner.y.mul(z)).inverse();
  const y = through.mul(inner.y);
  const own = passive({ form: 'Z', signal: z }, temperature).correlation;
  return {
    y,
    gain: through.mul(inner.gain),
    thermal: congruence(through, inner.thermal).add(congruence(y, own)),
  };
}

/** Inside lossless lines, V = cos V' - j Z0 sin I' and I = cos I' - j sin V' / Z0. */
function behindLines(inner: Surroundings, radians: readonly number[]): Surroundings {
  const cos = ComplexMatrix.diagonal(radians.map(Math.cos));
  const jSin = ComplexMatrix.diagonal(radians.map((angle) => complex(0, Math.sin(angle))));
  const through = cos.add(inner.y.mul(jSin).scale(STANDARD_IMPEDANCE)).inverse();
  return {
    y: through.mul(inner.y.mul(cos).add(jSin.scale(1 / STANDARD_IMPEDANCE))),
    gain: through.mul(inner.gain),
    thermal: congruence(through, inner.thermal),
  };
}
