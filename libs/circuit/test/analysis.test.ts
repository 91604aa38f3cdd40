import { expect, test } from 'vitest';
import {
  type Circuit,
  conductance,
  current,
  noise,
  noiselessResistor,
  noiseParameters,
  operatingPoint,
  resistor,
  sParameters,
  sweepsLike,
  transconductance,
  capacitor,
  charge,
  sharedNoise,
  voltage,
} from 'pinchoff/circuit';
import { complex, limitedExp, variable } from 'pinchoff/numerics';
import {
  availableGain,
  BOLTZMANN,
  gammaToAdmittance,
  noiseAt,
  noiseFactor,
  sAt,
  T0,
} from 'pinchoff/rf';
import { exampleFet } from './example-fet.js';

const circuitOf = (...elements: Circuit['elements']): Circuit => ({
  pins: ['d', 'g', 's'],
  parameters: [],
  elements,
});
const at = Float64Array.of(9e9);

test('a diode behind a resistor converges from rest, far into conduction', () => {
  const junction = voltage('a', 's');
  const diode = circuitOf(
    resistor('R', ['g', 'a'], 7),
    current('I', ['a', 's'], limitedExp(junction.div(0.026), 80).sub(1).mul(1e-14)),
  );
  const point = operatingPoint(diode, { voltages: { g: 40, s: -2 } });
  const volts = 0.026 * Math.log1p(point.currents.g / 1e-14);
  expect(point.valueOf(junction)).toBeCloseTo(volts, 10);
  expect(volts + 7 * point.currents.g).toBeCloseTo(42, 10);
});

test("a passive network's noise factor follows from its loss and temperature", () => {
  const pad = circuitOf(
    resistor('R1', ['g', 'd'], 31),
    resistor('R2', ['d', 's'], 140),
    capacitor('C', ['g', 's'], 2e-13),
  );
  const source = complex(0.3, -0.4);
  const gain = availableGain(sAt(sParameters(pad, at), 0), source);
  const parameters = noiseAt(noiseParameters(pad, at, { temperature: 77, z0: [75, 50] }), 0, 75);
  expect(noiseFactor(parameters, gammaToAdmittance(source))).toBeCloseTo(
    1 + ((1 / gain - 1) * 77) / T0,
    10,
  );
});

test('shared sources give the closed form of the PRC model', () => {
  const [gm, cgs, p, r, c, rg] = [0.05, 1e-13, 1.2, 0.3, 0.8, 4];
  const induced = cgs * Math.sqrt(r / gm);
  const fet = circuitOf(
    resistor('Rg', ['g', 'gi'], rg),
    capacitor('Cgs', ['gi', 's'], cgs),
    transconductance('gm', ['d', 's'], ['gi', 's'], gm),
    ...sharedNoise('a'),
    ...sharedNoise('b'),
    transconductance('drain', ['d', 's'], ['a', '0'], Math.sqrt(gm * p)),
    charge(
      'gate',
      ['gi', 's'],
      voltage('a')
        .mul(c)
        .add(voltage('b').mul(Math.sqrt(1 - c * c)))
        .mul(induced),
    ),
  );
  const x = (2 * Math.PI * at[0] * cgs) / gm;
  const k = p + r - 2 * c * Math.sqrt(p * r);
  const m = gm * rg + (p * r * (1 - c * c)) / k;
  const { fmin } = noiseAt(noiseParameters(fet, at, { temperature: T0 }), 0, 50);
  expect(fmin).toBeCloseTo(
    1 + 2 * x * Math.sqrt(k * (m + k * (x * gm * rg) ** 2)) + 2 * k * gm * rg * x * x,
    10,
  );
});

test('flicker noise falls with frequency, and follows the bias', () => {
  const ids = voltage('g', 's').square().mul(0.02);
  const fet = circuitOf(
    noiselessResistor('Rin', ['g', 's'], 1e3),
    current('Ids', ['d', 's'], ids),
    noise('Nf', ['d', 's'], ids.mul(1e-13), 1.2),
  );
  const { rn } = noiseParameters(fet, Float64Array.of(1e3, 1e6), { bias: { vgs: 1.5, vds: 1 } });
  const expected = (hertz: number) => 0.045e-13 / hertz ** 1.2 / 0.06 ** 2 / (4 * BOLTZMANN * T0);
  expect(rn[0] / expected(1e3)).toBeCloseTo(1, 10);
  expect(rn[1] / expected(1e6)).toBeCloseTo(1, 10);
});

test('sweeps take the grids and references of the measured ones, and gain their currents', () => {
  const model = exampleFet();
  const bias = { vgs: -0.2, vds: 2, id: 1 };
  const [sweep] = sweepsLike(model, [{ bias, frequency: at, z0: [25, 75] }]);
  expect(sweep.bias.id).toBe(operatingPoint(model.circuit, { bias }).currents.d);
  expect(sweep.s).toEqual(sParameters(model.circuit, at, { bias, z0: [25, 75] }).s);
});

test.each([
  [circuitOf(resistor('R', ['g', 's'], variable('Rx'))), 'cannot depend on Rx'],
  [circuitOf(resistor('R', ['g', 's'], voltage('g'))), 'cannot depend on V(g,0)'],
  [circuitOf(current('I', ['g', 's'], voltage('x'))), 'cannot depend on V(x,0)'],
  [circuitOf(conductance('a', ['g', 's'], 1), conductance('A', ['d', 's'], 1)), 'two elements'],
  [circuitOf(resistor('R', ['g', 's'], 0)), 'a resistance is zero'],
  [circuitOf(capacitor('C', ['g', 'loose'], 1e-12)), 'no DC solution at Vgs = 1 V'],
])('a circuit that cannot be solved is refused with the reason: %#', (circuit, message) => {
  expect(() => operatingPoint(circuit, { bias: { vgs: 1 } })).toThrow(message);
});
