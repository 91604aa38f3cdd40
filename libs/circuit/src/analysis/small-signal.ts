import { engineering, InputError, type ProgressListener } from 'pinchoff/core';
import { Complex, ComplexMatrix, type Lu } from 'pinchoff/numerics';
import {
  buildNetwork,
  buildNoise,
  matrix2,
  noisePointOf,
  type Network,
  type NoiseParameters,
  STANDARD_IMPEDANCE,
  statesToS,
} from 'pinchoff/rf';
import type { Circuit } from '../circuit.js';
import { STANDARD_NOISE } from '../elements.js';
import { solveDc } from './dc.js';
import { equationsOf, NOWHERE, type Pin } from './equations.js';
import { type Conditions, describeConditions, Instance } from './instance.js';
import { Linearised, phasorAcross, phasorAt } from './linearised.js';

export const COMMON_SOURCE: readonly string[] = ['g', 'd'];

export interface PortConditions extends Conditions {
  /** The pin at each port; the others are grounded for signals. Gate and drain, if absent. */
  ports?: readonly string[];
  /** The reference of each port; 50 ohms, if absent. */
  z0?: readonly number[];
  progress?: ProgressListener;
}

/** Whether its small signals and noise are the same at every bias. */
export function isLinear(circuit: Circuit): boolean {
  return equationsOf(circuit).linear;
}

export function sParameters(
  circuit: Circuit,
  frequency: Float64Array,
  conditions: PortConditions = {},
): Network {
  const { linearised, ports, factorAt } = matched(circuit, conditions);
  const z0 = ports.map((_, port) => conditions.z0?.[port] ?? STANDARD_IMPEDANCE);
  return buildNetwork(frequency, z0, (hertz, point) => {
    conditions.progress?.({ fraction: point / frequency.length, message: 'S-parameters' });
    const factors = factorAt(hertz);
    const states = ports.map((pin) => factors.solve(linearised.excitation([pin.current, NOWHERE])));
    const matrixOf = (quantity: 'voltage' | 'current'): ComplexMatrix =>
      ComplexMatrix.build(ports.length, (port, k) => phasorAt(states[k], ports[port][quantity]));
    return statesToS({ voltage: matrixOf('voltage'), current: matrixOf('current') }, z0);
  });
}

/** Of a two-port. */
export function noiseParameters(
  circuit: Circuit,
  frequency: Float64Array,
  conditions: PortConditions = {},
): NoiseParameters {
  const bench = matched(circuit, conditions);
  if (bench.ports.length !== 2) throw new InputError('only a two-port has noise parameters');
  const reference = conditions.z0?.[0] ?? STANDARD_IMPEDANCE;
  return buildNoise(frequency, reference, (hertz, k) => {
    conditions.progress?.({ fraction: k / frequency.length, message: 'noise' });
    const point = noisePointOf(chainNoise(bench, hertz));
    if (Number.isFinite(point.fmin + point.rn + point.yOpt.abs())) return point;
    const place = `${engineering(hertz, 'Hz')} and ${describeConditions(conditions)}`;
    throw new InputError(`the model has no noise parameters at ${place}`);
  });
}

interface MatchedBench {
  linearised: Linearised;
  ports: Pin[];
  factorAt: (hertz: number) => Lu;
}

/** The circuit at its bias, with 50 ohms on each port. */
function matched(circuit: Circuit, conditions: PortConditions): MatchedBench {
  const instance = new Instance(circuit, conditions);
  const { linear, size } = instance.equations;
  const linearised = new Linearised(instance, linear ? new Float64Array(size) : solveDc(instance));
  const ports = (conditions.ports ?? COMMON_SOURCE).map((name) => instance.pin(name));
  const terminations = new Map(ports.map((pin) => [pin, Complex.ZERO]));
  return { linearised, ports, factorAt: (hertz) => linearised.factor(hertz, terminations) };
}

/**
 * The correlation matrix in the chain form.
 *
 * The adjoint solutions give the port voltages that each source sets up. Drive at port 1 can undo
 * its output; the voltage and current that are then left at the input are its equivalent there.
 */
function chainNoise({ linearised, ports, factorAt }: MatchedBench, hertz: number): ComplexMatrix {
  const { instance, unknowns } = linearised;
  const { noises, noiseValues } = instance.equations;
  const densities = instance.evaluate(noiseValues, noises.length, unknowns);
  const factors = factorAt(hertz);
  const [toInput, toOutput] = ports.map(({ voltage }) =>
    factors.solveTransposed(linearised.excitation([voltage, NOWHERE])),
  );
  const [inputGain, outputGain] = [toInput, toOutput].map((adjoint) =>
    phasorAt(adjoint, ports[0].current).conj(),
  );
  const total = { vv: 0, vi: Complex.ZERO, ii: 0 };
  noises.forEach(({ rows, exponent }, k) => {
    const drive = phasorAcross(toOutput, rows).conj().div(outputGain).neg();
    const v = phasorAcross(toInput, rows).conj().add(drive.mul(inputGain));
    const i = drive.mul(2).sub(v).div(STANDARD_IMPEDANCE);
    const power = densities[k] / hertz ** exponent / STANDARD_NOISE;
    total.vv += power * v.abs2();
    total.vi = total.vi.add(v.mul(i.conj()).mul(power));
    total.ii += power * i.abs2();
  });
  return matrix2(total.vv, total.vi, total.vi.conj(), total.ii);
}
