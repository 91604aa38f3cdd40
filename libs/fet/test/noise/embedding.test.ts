import { type Circuit, noiseParameters } from 'pinchoff/circuit';
import { deembedPrc, embedPrc, heldAt, prcElements, smallSignalCircuit } from 'pinchoff/fet';
import { expression, linspace } from 'pinchoff/numerics';
import { describe, expect, it } from 'vitest';
import { HOT, SHELL } from '../../../../test/support/simulated-fets.js';

const FREQUENCY = linspace(1e9, 40e9, 14);
const AMBIENT = 330;
const PACKAGED = {
  ...SHELL,
  ...{ Rsub: 300, Csub: 9e-15, Lwg: 90e-12, Lwd: 70e-12, Lws: 11e-12 },
  ...{ Ckg: 30e-15, Ckd: 22e-15, Ckgd: 2e-15, tauG: 3e-12, tauD: 5e-12 },
};
const LEAKY = {
  ...HOT,
  Cm: 21e-15,
  Rgd: 9,
  Gfs: 2e-5,
  Gfd: 7e-6,
  gmLow: 4e-3,
  gdsLow: -1e-3,
  tauLow: 5e-11,
};

describe.each([
  ['a plain circuit and a real C', SHELL, HOT, { P: 1.1, R: 0.35, C: 0.7, Cim: 0 }],
  ['every element and a complex C', PACKAGED, LEAKY, { P: 0.9, R: 0.4, C: 0.6, Cim: -0.35 }],
])('with %s', (_, shell, intrinsic, prc) => {
  const silent = smallSignalCircuit(shell, intrinsic);
  const circuit: Circuit = {
    ...silent,
    elements: [
      ...heldAt(silent.elements, (name) => expression(name === 'Ri' ? 0 : AMBIENT)),
      ...prcElements({
        gate: (HOT.Cgs ** 2 * prc.R) / HOT.gm,
        drain: HOT.gm * prc.P,
        C: prc.C,
        imaginary: prc.Cim ? { Cim: prc.Cim, band: [1e9, 40e9] } : undefined,
      }),
    ],
  };
  const simulated = noiseParameters(circuit, FREQUENCY);
  const elements = { ...shell, ...intrinsic };

  it('embeds noise as the nodal simulator does', () => {
    const embedded = embedPrc(elements, FREQUENCY, () => prc, { ambient: AMBIENT });
    for (const key of ['nfminDb', 'gammaOpt', 'rn'] as const) {
      embedded[key].forEach((value, k) => expect(value).toBeCloseTo(simulated[key][k], 3));
    }
  });

  it('recovers P, R and C at every frequency', () => {
    for (const found of deembedPrc(elements, simulated, { ambient: AMBIENT })) {
      for (const key of ['P', 'R', 'C', 'Cim'] as const) {
        expect(found[key]).toBeCloseTo(prc[key], 4);
      }
    }
  });
});
