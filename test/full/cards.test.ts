import { expect, test } from 'vitest';
import {
  checkInSimulator,
  embeddedNgspice,
  probeAt,
  probesOf,
  writeSpice,
  writeVerilogA,
} from 'pinchoff/cards';
import { type Model, operatingPoint } from 'pinchoff/circuit';
import { ignoreProgress } from 'pinchoff/core';
import { exampleFet, networkChannel, tableChannel } from '../../libs/circuit/test/example-fet.js';
import { systemNgspice } from '../support/system-ngspice.js';
import { checkWithAdms } from '../support/verilog-a/simulate.js';

const MODELS: [string, Model][] = [
  ['compact', exampleFet()],
  ['network', exampleFet(networkChannel(1))],
  ['table', exampleFet(tableChannel)],
];

test.each(MODELS)("a %s card agrees with the system's ngspice", async (name, model) => {
  const card = { text: writeSpice(model, { name, origin: [] }), name, pins: model.circuit.pins };
  const check = await checkInSimulator(card, probesOf(model), ignoreProgress, systemNgspice);
  expect(check.detail).toContain('of the fit in DC, S and noise');
});

test.each([
  ["the system's", systemNgspice],
  ['the embedded', embeddedNgspice],
])('in %s ngspice, m=2 is two transistors, in DC, S and noise', async (_, simulator) => {
  const model = exampleFet();
  // Twice the admittances, against 50 ohms, are the same S as one transistor against 100.
  const one = probeAt(model, { bias: { vgs: -0.3, vds: 2 }, z0: [100, 100] }, true);
  const noise = { ...one.expected.noise!, rn: one.expected.noise!.rn.map((ohms) => ohms / 2) };
  const two = {
    ...one,
    parameters: { m: 2 },
    currents: { d: 2 * one.currents!.d },
    expected: { ...one.expected, z0: [50, 50], noise },
  };
  const card = {
    text: writeSpice(model, { name: 'fet', origin: [] }),
    name: 'fet',
    pins: model.circuit.pins,
  };
  const check = await checkInSimulator(card, [two], ignoreProgress, simulator);
  expect(check.detail).toContain('of the fit in DC, S and noise');
});

test('different cards share a netlist, in a cascode with a source resistor', async () => {
  const cards = MODELS.map(([name, model]) => writeSpice(model, { name, origin: [] }));
  const vectors = await systemNgspice(`${cards.join('')}
Vdd top 0 9
Vg1 g1 0 -0.1
Vg2 g2 0 2.6
Vg3 g3 0 5.4
X3 top g3 b table
X2 b g2 a network
X1 a g1 low compact Rs=2.5
Rtail low 0 10
.op
.end
`);
  const [low, a, b] = ['low', 'a', 'b'].map((node) => vectors.get(`v(${node})`)![0].re);
  const stages = [
    { voltages: { d: a, g: -0.1, s: low }, parameters: { Rs: 2.5 } },
    { voltages: { d: b, g: 2.6, s: a } },
    { voltages: { d: 9, g: 5.4, s: b } },
  ];
  expect(low).toBeGreaterThan(0.1);
  stages.forEach((conditions, k) => {
    const { d } = operatingPoint(MODELS[k][1].circuit, conditions).currents;
    expect(d / (low / 10)).toBeCloseTo(1, 2);
  });
});

test.each(MODELS)('admsXml accepts a %s module', async (name, model) => {
  await expect(checkWithAdms(writeVerilogA(model, { name, origin: [] }))).resolves.toBeUndefined();
});

test('admsXml refuses a module that uses a name it never declared', async () => {
  const text = writeVerilogA(exampleFet(), { name: 'fet', origin: [] });
  await expect(checkWithAdms(text.replace('real x_1;', ''))).rejects.toThrow();
});
