import {
  type Circuit,
  conductance,
  type Element,
  GROUND,
  transconductance,
} from 'pinchoff/circuit';
import { ComplexMatrix, type ExpressionLike, sumOf, variable } from 'pinchoff/numerics';
import { buildNetwork, type Network, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { allPass } from '../../noise/quadrature.js';
import { FET_PINS } from '../../small-signal/circuit.js';
import { formulaOf, type NeuralNetwork, valuesOf } from '../network/network.js';
import { type Basis, traceOf } from './basis.js';

export const S_INPUT_UNITS = { vgs: 'V', vds: 'V', pin: 'dBm' } as const;
export type SInputName = keyof typeof S_INPUT_UNITS;
export type SInputs = Partial<Record<SInputName, number>>;

/** Each S-parameter is a sum of the basis's responses, and a network gives the amount of each. */
export interface NeuralSParameters {
  basis: Basis;
  /** For S11, S12, S21 and S22 in turn, one for each response; then the logarithms of the sizes of some. */
  networks: readonly NeuralNetwork[];
}

/** Of something for each network, that of an entry's size, if it has one. */
function logSizeIn<Each>(
  all: readonly Each[],
  networks: readonly NeuralNetwork[],
  entry: number,
): Each | undefined {
  const name = `S${1 + (entry >> 1)}${1 + (entry & 1)}_size`;
  return all.find((_, k) => networks[k].name === name);
}

/** Against 50 ohm, under each of some conditions and on its own frequencies. */
export function neuralSweeps(
  { basis, networks }: NeuralSParameters,
  cases: readonly { inputs: SInputs; frequency: Float64Array }[],
): Network[] {
  const points = networks[0].inputNames.map((name) =>
    cases.map(({ inputs }) => inputs[name as SInputName] ?? NaN),
  );
  const amounts = networks.map((network) => valuesOf(network, points));
  const count = basis.mixtures.length;
  return cases.map(({ frequency }, k) => {
    const traces = [0, 1, 2, 3].map((entry) => {
      const size = Math.exp(logSizeIn(amounts, networks, entry)?.[k] ?? 0);
      const amplitudes = amounts
        .slice(entry * count, (entry + 1) * count)
        .map((all) => size * all[k]);
      return traceOf(basis, amplitudes, frequency);
    });
    return buildNetwork(frequency, [STANDARD_IMPEDANCE, STANDARD_IMPEDANCE], (_, point) =>
      ComplexMatrix.build(2, (row, column) => traces[2 * row + column][point]),
    );
  });
}

/** A linear two-port that is the model exactly. The networks' inputs are its parameters. */
export function neuralTwoPort({ basis, networks }: NeuralSParameters, usual: SInputs): Circuit {
  const { gate, drain, source } = FET_PINS;
  const names = networks[0].inputNames as SInputName[];
  const inputs = names.map((name) => variable(name));
  const amounts = networks.map((network) => formulaOf(network, inputs));
  const count = basis.mixtures.length;
  const sizes = [0, 1, 2, 3].map((entry) => logSizeIn(amounts, networks, entry)?.exp() ?? 1);
  // The wave that enters a port after k all-pass sections, and the wave that leaves it.
  const [entering, leaving] = [
    (port: number, k: number) => `a${port}_${k}`,
    (port: number) => `b${port}`,
  ];
  const adds = (to: string, from: string, gain: ExpressionLike, against = GROUND): Element =>
    transconductance(`G${to}_${from}`, [GROUND, to], [from, against], gain);

  const elements = [gate, drain].flatMap((pin, port) => {
    const [a, b] = [entering(port, 0), leaving(port)];
    const scattered = [0, 1].flatMap((from) =>
      basis.mixtures.map((_, power) => {
        const entry = 2 * port + from;
        const first = entry * count;
        const terms = basis.mixtures.map((mixture, k) => amounts[first + k].mul(mixture[power]));
        return adds(b, entering(from, power), sumOf(terms).mul(sizes[entry]));
      }),
    );
    return [
      // V = a + b, and I = (a - b) / 50 ohm.
      ...[a, b].map((node) => conductance(`G${node}`, [node, GROUND], 1)),
      adds(a, pin, 1, source),
      adds(a, b, -1),
      transconductance(`Gport${port}`, [pin, source], [a, b], 1 / STANDARD_IMPEDANCE),
      ...basis.mixtures
        .slice(1)
        .flatMap((_, k) => allPass(entering(port, k), entering(port, k + 1), basis.corner)),
      ...scattered,
    ];
  });
  const parameters = names.map((name) => ({
    name,
    value: usual[name] ?? 0,
    unit: S_INPUT_UNITS[name],
  }));
  return { pins: [drain, gate, source], parameters, elements };
}
