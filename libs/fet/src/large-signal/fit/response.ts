import {
  constantOf,
  differentiator,
  type Expression,
  Gradient,
  polynomialIn,
  variable,
} from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { byName, SHELL_NAMES } from '../../small-signal/elements.js';
import { type FetEquations, type Linear, STATE_NAMES, VDS } from '../equations.js';
import {
  entrywise,
  inverseOfOnePlus,
  Phasor,
  type PhasorMatrix,
  product,
  UNITY,
} from './phasor.js';

const LINEAR_NAMES = [
  ...SHELL_NAMES,
  ...(['Ri', 'tau', 'tauTrap', 'Rc', 'Crf', 'Rth', 'Cth'] as const),
] satisfies (keyof Linear)[];

type SlopeName =
  | `${'gm' | 'gds' | 'gT'}${'' | 'Rf'}`
  | `${'g' | 'c'}${'11' | '12' | '21' | '22'}`
  | 'cgsByGate'
  | 'cgsByDrain'
  | 'ids'
  | 'vds';

/** All that the S-parameters at one bias depend on. `c11` to `c22` leave out `qgs`. */
export type Linearised = Record<SlopeName | keyof Linear, Expression>;

export function linearised(equations: FetEquations): Linearised {
  const { ids, idsRf, igs, igd, qgs, qgd, qds } = equations;
  const [byGate, byDrain, byRise] = STATE_NAMES.map(differentiator);
  const [ig, qd] = [igs.add(igd), qds.sub(qgd)];
  return {
    ...byName(LINEAR_NAMES, (name) => equations[name]),
    ...{ gm: byGate(ids), gds: byDrain(ids), gT: byRise(ids), ids, vds: VDS },
    ...{ gmRf: byGate(idsRf), gdsRf: byDrain(idsRf), gTRf: byRise(idsRf) },
    ...{ g11: byGate(ig), g12: byDrain(ig), g21: byGate(igd).neg(), g22: byDrain(igd).neg() },
    ...{ c11: byGate(qgd), c12: byDrain(qgd), c21: byGate(qd), c22: byDrain(qd) },
    ...{ cgsByGate: byGate(qgs), cgsByDrain: byDrain(qgs) },
  };
}

const OMEGA = variable('$omega');
const jw = (value: Expression): Phasor => new Phasor(0, OMEGA.mul(value));

/** exp(-j w tau), by the same Pade approximant as the card's delay network. */
function delay(tau: Expression): Phasor {
  const u = OMEGA.mul(tau).div(2);
  const even = polynomialIn(u.square(), [945, -420, 15]);
  const odd = polynomialIn(u.square(), [945, -105, 1]).mul(u);
  return new Phasor(even, odd.neg()).mul(new Phasor(even, odd).inverse());
}

const lowPass = (seconds: Expression): Phasor => UNITY.add(jw(seconds)).inverse();
const seriesRc = (r: Expression, c: Expression): Phasor => jw(c).mul(lowPass(r.mul(c)));

function intrinsicY(x: Linearised): PhasorMatrix {
  const lag = lowPass(x.Ri.mul(x.cgsByGate));
  // For a volt on the gate, then on the drain: the voltage behind Ri, and that on the drain.
  const drives = [
    [lag, new Phasor(0)],
    [jw(x.Ri.mul(x.cgsByDrain)).mul(lag).scale(-1), UNITY],
  ];
  const thermal = lowPass(x.Rth.mul(x.Cth)).scale(x.Rth);
  const feedback = UNITY.sub(thermal.scale(x.gT.mul(x.vds))).inverse();
  const fast = UNITY.sub(lowPass(x.tauTrap));
  const transit = delay(x.tau);
  const [[y11, y21], [y12, y22]] = drives.map(([behind, drain]) => {
    const control = behind.mul(transit);
    const isothermal = control.scale(x.gm).add(drain.scale(x.gds));
    const rise = isothermal.scale(x.vds).add(drain.scale(x.ids)).mul(thermal).mul(feedback);
    const second = control.scale(x.gmRf).add(drain.scale(x.gdsRf)).add(rise.scale(x.gTRf));
    return [
      behind.mul(jw(x.cgsByGate)).add(drain.mul(jw(x.cgsByDrain))),
      isothermal.add(rise.scale(x.gT)).add(second.mul(fast)),
    ];
  });
  const plus = (y: Phasor, g: Expression, c: Expression): Phasor => y.add(new Phasor(g)).add(jw(c));
  const output = y22.add(seriesRc(x.Rc, x.Crf)).add(seriesRc(x.Rsub, x.Csub));
  return [
    plus(y11, x.g11, x.c11),
    plus(y12, x.g12, x.c12),
    plus(y21, x.g21, x.c21),
    plus(output, x.g22, x.c22),
  ];
}

function withPi(
  y: PhasorMatrix,
  gate: Expression,
  drain: Expression,
  across: Expression,
): PhasorMatrix {
  const pi = [gate.add(across), across.neg(), across.neg(), drain.add(across)];
  return entrywise((k) => y[k].add(jw(pi[k])));
}

/** (I + Y Z)^-1 Y, which holds where Y has no inverse too. */
function withTee(y: PhasorMatrix, gate: Phasor, drain: Phasor, source: Phasor): PhasorMatrix {
  const z: PhasorMatrix = [gate.add(source), source, source, drain.add(source)];
  return product(inverseOfOnePlus(product(y, z)), y);
}

function scattering(x: Linearised): PhasorMatrix {
  const arm = (r: Expression, l: Expression): Phasor => new Phasor(r).add(jw(l));
  const fed = withTee(intrinsicY(x), arm(x.Rg, x.Lg), arm(x.Rd, x.Ld), arm(x.Rs, x.Ls));
  const bonded = withTee(withPi(fed, x.Cpg, x.Cpd, x.Cpgd), jw(x.Lwg), jw(x.Lwd), jw(x.Lws));
  const y = withPi(bonded, x.Ckg, x.Ckd, x.Ckgd);
  // S = 2 (I + Z0 Y)^-1 - I
  const inverse = inverseOfOnePlus(entrywise((k) => y[k].scale(STANDARD_IMPEDANCE)));
  const lines = [delay(x.tauG), delay(x.tauD)];
  return entrywise((k) =>
    inverse[k]
      .scale(2)
      .sub(new Phasor(Number(k % 3 === 0)))
      .mul(lines[k >> 1].mul(lines[k & 1])),
  );
}

/** S against 50 ohm, from those of the linearised quantities that are not constant. */
export class Response {
  readonly names: (keyof Linearised)[];
  /** The inputs are the named quantities and then omega; the outputs are laid out as `Network.s`. */
  readonly gradient: Gradient;
  readonly inputs: Float64Array;

  /** `varying` names quantities to keep as inputs even if they are constant. */
  constructor(quantities: Linearised, varying: readonly (keyof Linearised)[] = []) {
    const all = Object.keys(quantities) as (keyof Linearised)[];
    const names = all.filter((n) => varying.includes(n) || constantOf(quantities[n]) === undefined);
    const s = scattering({ ...quantities, ...byName(names, variable) });
    this.names = names;
    this.gradient = new Gradient(
      s.flatMap(({ re, im }) => [re, im]),
      [...names, '$omega'],
    );
    this.inputs = new Float64Array(names.length + 1);
  }

  /** The S-parameters for the quantities in `inputs`. */
  sweep(frequency: Float64Array): Float64Array {
    const s = new Float64Array(8 * frequency.length);
    frequency.forEach((hertz, point) => {
      this.inputs[this.names.length] = 2 * Math.PI * hertz;
      this.gradient.evaluate(this.inputs);
      s.set(this.gradient.values, 8 * point);
    });
    return s;
  }
}
