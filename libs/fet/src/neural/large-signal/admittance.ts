import { Complex } from 'pinchoff/numerics';
import type { FetNetworkName, Lags } from './device.js';

/** Each small-signal quantity is a network's value, or its slope along one of its inputs. */
export const SLOPES = {
  gm: { network: 'Ids', by: 0 },
  gds: { network: 'Ids', by: 1 },
  cgg: { network: 'Qgs', by: 0 },
  cgx: { network: 'Qgs', by: 1 },
  cdg: { network: 'Qds', by: 0 },
  cdd: { network: 'Qds', by: 1 },
  gmRf: { network: 'gmRf', by: undefined },
  gdsRf: { network: 'gdsRf', by: undefined },
  cgd: { network: 'Qgd', by: 0 },
} as const satisfies Record<string, { network: FetNetworkName; by?: number }>;

export type SlopeName = keyof typeof SLOPES;
export const SLOPE_NAMES = Object.keys(SLOPES) as SlopeName[];

/** What the intrinsic admittance can be differentiated by. */
export type Adjustable = SlopeName | keyof Lags;

/** The linearised device at one bias; `ggs` and `ggd` are the slopes of the gate's currents. */
export type Linearised = Record<Adjustable | 'ggs' | 'ggd', number>;

/** Y11, Y12, Y21 and Y22. */
export type Admittance = readonly [Complex, Complex, Complex, Complex];

const { ZERO, ONE } = Complex;

/** The intrinsic Y of `neuralFetCircuit` at one frequency, and its derivatives. */
export class IntrinsicAdmittance {
  private readonly s: Complex;
  /** The voltage on the gate charge is `lag` Vgs + `kick` Vds. */
  private readonly lag: Complex;
  private readonly kick: Complex;
  private readonly feedbackLag: Complex;
  private readonly delay: Complex;
  private readonly highPass: Complex;
  private readonly transit: Complex;
  /** The currents into the gate and the drain, for one volt on the gate charge. */
  private readonly toGate: Complex;
  private readonly toDrain: Complex;

  constructor(
    private readonly q: Linearised,
    omega: number,
  ) {
    const s = (this.s = new Complex(0, omega));
    this.lag = new Complex(1, omega * q.Ri * q.cgg).inverse();
    this.kick = s.mul(this.lag).mul(-q.Ri * q.cgx);
    this.feedbackLag = new Complex(1, omega * q.Rgd * q.cgd).inverse();
    this.delay = Complex.polar(1, -omega * q.tau);
    this.highPass = s.mul(q.tauLow).div(new Complex(1, omega * q.tauLow));
    const x = omega * q.tauQ;
    this.transit = new Complex(1, x).div(new Complex(1 - 2 * x * x, 2 * x));
    this.toGate = new Complex(q.ggs, omega * q.cgg);
    this.toDrain = this.channel().add(s.mul(q.cdg));
  }

  value(): Admittance {
    const { q, s } = this;
    const [y11, y12, y21, y22] = this.controlled(this.toGate, this.toDrain);
    const feedback = new Complex(q.ggd, s.im * q.cgd).mul(this.feedbackLag);
    const output = this.transit.mul(q.gds).add(s.mul(q.cdd)).add(this.highPass.mul(q.gdsRf));
    return [
      y11.add(feedback),
      y12.add(s.mul(q.cgx)).sub(feedback),
      y21.sub(feedback),
      y22.add(output).add(feedback),
    ];
  }

  derivative(name: Adjustable): Admittance {
    const { q, s, lag, feedbackLag, delay, highPass, transit, toGate, toDrain } = this;
    switch (name) {
      case 'gm':
        return this.controlled(ZERO, delay.mul(transit));
      case 'gmRf':
        return this.controlled(ZERO, delay.mul(highPass));
      case 'cdg':
        return this.controlled(ZERO, s);
      case 'tau':
        return this.controlled(ZERO, this.channel().mul(s).neg());
      case 'gds':
        return [ZERO, ZERO, ZERO, transit];
      case 'gdsRf':
        return [ZERO, ZERO, ZERO, highPass];
      case 'cdd':
        return [ZERO, ZERO, ZERO, s];
      case 'cgg':
      case 'cgx': {
        // More charge flows, and its drop across Ri lowers the control voltage.
        const drop = s.mul(lag).mul(-q.Ri);
        const [gate, drain] = [s.add(toGate.mul(drop)), toDrain.mul(drop)];
        return name === 'cgg' ? this.controlled(gate, drain) : [ZERO, gate, ZERO, drain];
      }
      case 'Ri': {
        const drop = s.mul(lag).mul(lag).neg();
        const [gate, drain] = [toGate.mul(drop), toDrain.mul(drop)];
        return [gate.mul(q.cgg), gate.mul(q.cgx), drain.mul(q.cgg), drain.mul(q.cgx)];
      }
      case 'cgd':
      case 'Rgd': {
        const change =
          name === 'cgd' ? 1 - q.Rgd * q.ggd : new Complex(q.ggd, s.im * q.cgd).mul(-q.cgd);
        const y = s.mul(feedbackLag).mul(feedbackLag).mul(change);
        return [y, y.neg(), y.neg(), y];
      }
      case 'tauQ': {
        const x = s.mul(q.tauQ);
        const rise = ONE.sub(transit.mul(x.mul(4).add(2)));
        const change = s.mul(rise).mul(transit).div(x.add(1));
        const [, , y21, y22] = this.controlled(ZERO, delay.mul(change).mul(q.gm));
        return [ZERO, ZERO, y21, y22.add(change.mul(q.gds))];
      }
      case 'tauLow': {
        const change = highPass.mul(ONE.sub(highPass)).div(q.tauLow);
        const [, , y21, y22] = this.controlled(ZERO, delay.mul(change).mul(q.gmRf));
        return [ZERO, ZERO, y21, y22.add(change.mul(q.gdsRf))];
      }
    }
  }

  private channel(): Complex {
    return this.highPass.mul(this.q.gmRf).add(this.transit.mul(this.q.gm)).mul(this.delay);
  }

  /** Of currents into the gate and the drain that follow the voltage on the gate charge. */
  private controlled(gate: Complex, drain: Complex): Admittance {
    const { lag, kick } = this;
    return [gate.mul(lag), gate.mul(kick), drain.mul(lag), drain.mul(kick)];
  }
}
