import { expect, test } from 'vitest';
import { checkInSimulator, checkModel, probesOf, writeSpice } from 'pinchoff/cards';
import {
  charge,
  current,
  type Element,
  type Model,
  noise,
  resistor,
  transconductance,
  voltage,
} from 'pinchoff/circuit';
import { ifLess } from 'pinchoff/numerics';
import { exampleFet } from '../../circuit/test/example-fet.js';

const [vgs, vds] = [voltage('gi', 'ri'), voltage('di', 'si')];
const channel = ['di', 'si'] as const;

function withElement(element: Element): Model {
  const model = exampleFet((gate, drain) =>
    gate.add(0.3).mul(2).tanh().add(1).mul(drain.mul(2).tanh()).mul(0.03),
  );
  return {
    ...model,
    circuit: { ...model.circuit, elements: [...model.circuit.elements, element] },
  };
}

const failures = (model: Model, leastGds?: number) =>
  checkModel(model, { leastGds }).filter(({ passed }) => !passed);

test('a sound model passes, though self-heating bends its curves down', () => {
  expect(failures(withElement(current('none', channel, 0)))).toEqual([]);
});

test.each([
  ['zero current', /flows in the channel/, current('x', channel, 1e-6)],
  [
    'continuity',
    /current jumps.*Vds = 2\.\d+ V/,
    current('x', channel, ifLess(vds, 2.2, 0, -1e-3)),
  ],
  ['continuity', /conductance jumps/, current('x', channel, vds.sub(3.1).max(0).mul(2e-3))],
  ['continuity', /capacitance jumps/, charge('x', ['gi', 'ri'], vgs.add(1).min(0).mul(2e-14))],
  ['output conductance', /least gds is -/, current('x', channel, vds.square().mul(vds).mul(-2e-5))],
  [
    'charge conservation',
    /leave \d+(\.\d+)?% /,
    charge('x', ['gi', 'ri'], ifLess(vds, 2, 0, vgs.mul(3e-14))),
  ],
  ['passivity', /at most \d{4}%/, transconductance('x', channel, ['gi', 'di'], 0.01)],
  [
    'extrapolation',
    /Vds = -?10 V/,
    charge('x', channel, vds.square().neg().add(49).sqrt().mul(1e-16)),
  ],
  ['transient stability', /would run away/, charge('x', channel, vds.square().mul(-1e-14))],
  ['physical noise', /x is negative/, noise('x', channel, vgs.mul(1e-24))],
])('the %s check finds its fault: %s', (name, detail, element) => {
  expect(failures(withElement(element)).find((c) => c.name === name)?.detail).toMatch(detail);
});

test('a negative gds that the measurements show is intended', () => {
  const model = withElement(current('x', channel, vds.square().mul(vds).mul(-2e-5)));
  expect(failures(model, -2e-3)).toEqual([]);
});

test('the Gummel grade is the order below the first derivative that jumps', () => {
  const size = ifLess(vds, 0, vds.neg(), vds);
  const grades = [vds.mul(size), vds.square().mul(size), vds.square().mul(vds)].map(
    (term) => checkModel(withElement(current('x', channel, term.mul(0.05)))).at(-1)!.value,
  );
  expect(grades).toEqual([1, 2, 4]);
});

test.each([[[]], [[resistor('Rd', ['d', 'di'], 2), resistor('Rs', ['si', 's'], 1)]]])(
  'a model of the drain current alone passes every check: %#',
  async (access) => {
    const [drain, source] = access.length > 0 ? channel : ['d', 's'];
    const drive = voltage('g', source).add(1).max(0).square();
    const ids = drive.mul(voltage(drain, source).tanh()).mul(0.02);
    const elements = [...access, current('Ids', [drain, source], ids)];
    const model = { ...exampleFet(), circuit: { pins: ['d', 'g', 's'], parameters: [], elements } };
    const text = writeSpice(model, { name: 'fet', origin: [] });
    const simulated = await checkInSimulator(
      { text, name: 'fet', pins: ['d', 'g', 's'] },
      probesOf(model),
    );
    expect([simulated, ...checkModel(model)].filter(({ passed }) => !passed)).toEqual([]);
  },
);
