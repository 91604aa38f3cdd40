import { type Circuit, voltage, voltageName } from 'pinchoff/circuit';
import { differentiator, expression, type Expression, variable } from 'pinchoff/numerics';
import { T0 } from 'pinchoff/rf';
import { fitBiasLaw, lawExpression, within } from '../bias-law.js';
import type { CoefficientName } from '../coefficients.js';
import {
  ambientParameters,
  DRAIN_BRANCH,
  excessElements,
  NOISE_AMBIENT,
  prcElements,
} from '../elements.js';
import type { NoisyBias } from '../extraction.js';
import { cardCoefficients, type NoiseCardOptions } from '../linear-circuit.js';
import type { NoiseHost } from './host.js';

/**
 * A large-signal circuit with Pucel's sources at any bias. The channel has the thermal noise of its
 * conductance, which is all there is at Vds = 0, and an excess that follows the drain current.
 * The laws are of the sources' own powers, so that they need no gm or Cgs from the model.
 */
export function withBiasDependentNoise(
  host: NoiseHost,
  biases: readonly NoisyBias[],
  { band, followSimulator }: NoiseCardOptions,
): Circuit {
  const size = sizeOf(host);
  const id = magnitude(host.channel).div(size);
  const vds = magnitude(voltage(...DRAIN_BRANCH));
  const gds = differentiator(voltageName(DRAIN_BRANCH))(host.channel).max(0);
  const states = biases.map(({ fet }) => host.valuesAt(fet.bias, [id, vds, gds]));
  const lawOf = (of: (bias: NoisyBias, gds: number) => number): ReturnType<typeof fitBiasLaw> =>
    fitBiasLaw(states.map(([id, vds, gds], k) => ({ id, vds, value: of(biases[k], gds) })));
  const following = (of: Parameters<typeof lawOf>[0]): Expression =>
    lawExpression(lawOf(of), id, vds);
  const coefficient = (name: CoefficientName): Expression =>
    following(({ values }) => values[name]);

  const excess = lawOf(
    ({ values, fet }, gds) => fet.elements.gm * values.P - (gds * host.ambient) / T0,
  );
  // Beyond the measured currents the excess is in proportion to the current, as shot noise is.
  const share = id.div(within(id, excess.id));
  const drain = gds
    .mul(NOISE_AMBIENT)
    .div(T0)
    .add(lawExpression(excess, id, vds).mul(share).mul(size));
  const gate = following(
    ({ values, fet: { elements } }) => (elements.Cgs ** 2 * values.R) / elements.gm,
  );
  const names = cardCoefficients({ form: 'prc', biases });
  const [C, Cim] = [coefficient('C'), coefficient('Cim')];
  // The correlation comes from the current's flow, and no law may take it past 1.
  const fade = share.min(1).div(C.square().add(Cim.square()).max(1).sqrt());
  const [{ values: usual }] = biases;
  return {
    ...host.silent,
    parameters: [...host.silent.parameters, ...ambientParameters(host.ambient, followSimulator)],
    elements: [
      ...host.thermalAt(NOISE_AMBIENT),
      ...prcElements({
        gate: gate.mul(size),
        drain: drain.max(0),
        C: C.mul(fade),
        imaginary: names.includes('Cim') ? { Cim: Cim.mul(fade), band } : undefined,
        warmth: NOISE_AMBIENT.div(host.ambient),
      }),
      ...excessElements(
        {
          ...(names.includes('IgL') && { IgL: coefficient('IgL'), alpha: usual.alpha }),
          ...(names.includes('kf') && { kf: coefficient('kf').mul(size), af: usual.af }),
          ...(names.includes('Sgr') && {
            Sgr: coefficient('Sgr').mul(share).mul(size),
            fgr: usual.fgr,
          }),
        },
        id,
      ),
    ],
  };
}

function magnitude(value: Expression): Expression {
  return value.max(value.neg());
}

/** A scalable card's gate width, over that of the measured device. */
function sizeOf({ silent, conditions }: NoiseHost): Expression {
  return silent.parameters
    .filter(({ name }) => name === 'nf' || name === 'wf')
    .reduce(
      (size, { name, value }) =>
        size.mul(variable(name)).div(conditions.parameters?.[name] ?? value),
      expression(1),
    );
}
