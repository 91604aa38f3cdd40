import {
  type Circuit,
  type Element,
  GROUND,
  noiseParameters,
  operatingPoint,
  type PortConditions,
  sParameters,
  transconductance,
} from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import type { LabelledSweep } from 'pinchoff/formats';
import {
  type ComplexMatrix,
  evaluator,
  expression,
  type Expression,
  linspace,
} from 'pinchoff/numerics';
import { type Bias, matrix2, noiseAt, STANDARD_IMPEDANCE, toForm, withNoise } from 'pinchoff/rf';
import { closedFormIntrinsic } from '../../small-signal/direct/intrinsic.js';
import { type Shell, SHELL_NAMES } from '../../small-signal/elements.js';
import { type BiasedFet, biasedFet } from '../biased-fet.js';
import { DRAIN_BRANCH, GATE_BRANCH, heldAt, NOISE_PREFIX } from '../elements.js';
import { Embedding } from '../embedding.js';

/** Pins through which a current is driven along each intrinsic noise source. */
const TEST_PINS = [`${NOISE_PREFIX}test_g`, `${NOISE_PREFIX}test_d`];
const ELEMENT_POINTS = 7;
const OWN_PARAMETERS = ['Tnoise', 'Tfollow'];

const isShellResistor = (name: string): boolean =>
  (SHELL_NAMES as readonly string[]).includes(name);

/** A large-signal circuit as noise sees it: silent, apart from the resistors of its shell. */
export class NoiseHost {
  /** The channel's DC current, from the intrinsic drain to the intrinsic source. */
  readonly channel: Expression;
  readonly silent: Circuit;
  private readonly bench: Circuit;

  /** `conditions` say at which size and temperature the circuit is the measured device. */
  constructor(
    circuit: Circuit,
    readonly ambient: number,
    readonly conditions: PortConditions,
  ) {
    const channel = channelOf(circuit);
    if (!channel) throw new InputError('the model has no channel current between di and si');
    this.channel = channel;
    this.silent = withoutNoise(circuit);
    this.bench = {
      pins: [...circuit.pins, ...TEST_PINS],
      parameters: this.silent.parameters,
      elements: [
        ...this.thermalAt(expression(ambient)),
        ...[GATE_BRANCH, DRAIN_BRANCH].map((nodes, k) =>
          transconductance(`G${TEST_PINS[k]}`, nodes, [TEST_PINS[k], GROUND], 1),
        ),
      ],
    };
  }

  /** The circuit's elements, with the shell's resistors at a temperature. */
  thermalAt(kelvin: Expression): Element[] {
    return heldAt(this.silent.elements, (name) => (isShellResistor(name) ? kelvin : expression(0)));
  }

  /** Of any expression in the circuit's voltages, at a bias. */
  valuesAt(bias: Bias, quantities: readonly Expression[]): number[] {
    const point = operatingPoint(this.silent, { ...this.conditions, bias });
    return quantities.map((quantity) => point.valueOf(quantity));
  }

  /** The circuit linearised. Its equivalent elements serve only to give the coefficients a scale. */
  fetAt(
    given: Bias,
    band: readonly [number, number],
    measured?: { sweep: LabelledSweep; file: string },
  ): BiasedFet {
    const conditions = { ...this.conditions, bias: given };
    const point = operatingPoint(this.bench, conditions);
    const shell = this.shell();
    const network = sParameters(this.bench, linspace(band[0], band[1], ELEMENT_POINTS), conditions);
    const { values } = closedFormIntrinsic(network, shell, false);
    const bias = { ...given, id: point.valueOf(this.channel) };
    const elements = { ...shell, ...values, Ri: Math.max(0, values.Ri) };
    return biasedFet(elements, { bias, ambient: this.ambient, ...measured }, (hertz) => {
      const all = point.admittance(hertz, ['g', 'd', ...TEST_PINS]);
      const block = (k: number): ComplexMatrix =>
        matrix2(all.at(0, k), all.at(0, k + 1), all.at(1, k), all.at(1, k + 1));
      const own = noiseAt(
        noiseParameters(this.bench, Float64Array.of(hertz), conditions),
        0,
        STANDARD_IMPEDANCE,
      );
      const thermal = toForm(withNoise({ form: 'Y', signal: block(0) }, own), 'Y').correlation;
      return new Embedding(hertz, { y: block(0), gain: block(2), thermal });
    });
  }

  private shell(): Partial<Shell> {
    const { parameters, elements } = this.silent;
    const defaults = Object.fromEntries(parameters.map(({ name, value }) => [name, value]));
    const values: Record<string, number> = { ...defaults, ...this.conditions.parameters };
    const valueOf = evaluator(values);
    const entries = SHELL_NAMES.map((name) => {
      const element = elements.find((one) => one.name === name);
      return [name, element ? valueOf(element.value) : name in values ? values[name] : 0];
    });
    return Object.fromEntries(entries) as Partial<Shell>;
  }
}

/** The current from di to si, if the circuit is a large-signal FET. A dispersive one has no DC part. */
export function channelOf({ elements }: Circuit): Expression | undefined {
  const channels = elements.filter(
    ({ kind, name, nodes }) =>
      kind === 'current' &&
      !name.includes(NOISE_PREFIX) &&
      nodes.every((node, k) => node === DRAIN_BRANCH[k]),
  );
  return (channels.find(({ name }) => name === 'Ids') ?? channels.at(0))?.value;
}

/** So that a model which has had noise added can take other noise. */
function withoutNoise(circuit: Circuit): Circuit {
  const isNoise = ({ kind, name }: Element): boolean =>
    kind === 'noise' || name.includes(NOISE_PREFIX);
  return {
    ...circuit,
    parameters: circuit.parameters.filter(({ name }) => !OWN_PARAMETERS.includes(name)),
    elements: circuit.elements
      .filter((element) => !isNoise(element))
      .map((element) => (element.kind === 'resistor' ? { ...element, noiseless: false } : element)),
  };
}
