import { expect, test } from 'vitest';
import { checkInSimulator, probeAt, probesOf, writeSpice, writeVerilogA } from 'pinchoff/cards';
import { current, type Model, readModel, voltage, writeModel } from 'pinchoff/circuit';
import { type Expression, softplus, sumOf, variable } from 'pinchoff/numerics';
import { exampleFet, networkChannel, tableChannel } from '../../circuit/test/example-fet.js';

const cardOf = (model: Model) => ({
  text: writeSpice(model, { name: 'fet', origin: [] }),
  name: 'fet',
  pins: model.circuit.pins,
});

test.each([
  ['compact', exampleFet()],
  ['network', exampleFet(networkChannel(1))],
  ['table', exampleFet(tableChannel)],
])('a stored %s model agrees with ngspice in DC, S and noise', async (_, model) => {
  const check = await checkInSimulator(cardOf(readModel(writeModel(model))), probesOf(model));
  expect(check.detail).toContain('of the fit in DC, S and noise');
  expect(check.value).toBeLessThan(2e-5);
});

test('an error in DC, or in noise alone, fails the check, which says where', async () => {
  const model = exampleFet();
  const card = cardOf(model);
  const probe = probeAt(model, { bias: { vgs: -0.3, vds: 2 }, parameters: { Rs: 3 } }, true);
  expect((await checkInSimulator(card, [probe])).passed).toBe(true);

  const currents = { d: probe.currents!.d * 1.0003 };
  expect((await checkInSimulator(card, [{ ...probe, currents }])).detail).toMatch(
    /^DC .* off the fit, at Vgs = -300 mV, Vds = 2 V/,
  );
  const noisier = { ...card, text: card.text.replace(' noisy=0', '') };
  expect((await checkInSimulator(noisier, [probe])).detail).toMatch(/^noise .* off the fit/);
});

/** Each level uses the last three times, so that written out in full it would grow threefold. */
function nested(levels: number): Model {
  const deepen = (start: Expression) =>
    Array.from({ length: levels }).reduce<Expression>(
      (x) => softplus(x).sqrt().add(x.mul(0.3)),
      start,
    );
  return exampleFet((vgs, vds) =>
    deepen(vgs)
      .mul(deepen(variable('alpha')))
      .mul(vds.tanh())
      .mul(0.005),
  );
}

test('cards grow in step with a deeply shared graph, and still converge from rest', async () => {
  for (const write of [writeSpice, writeVerilogA]) {
    const [short, long] = [30, 60].map((levels) =>
      write(nested(levels), { name: 'fet', origin: [] }),
    );
    expect(long.length).toBeLessThan(2.2 * short.length);
  }
  const model = nested(30);
  const check = await checkInSimulator(cardOf(model), [
    probeAt(model, { bias: { vgs: -1.2, vds: 4 } }),
  ]);
  expect(check.detail).toContain('of the fit in DC and S');
});

test('a helper node is read within the bounds that its formula ends in', () => {
  const model = exampleFet();
  const large = sumOf(Array.from({ length: 60 }, (_, k) => voltage('g', 's').add(k).tanh()));
  const share = large.max(0).min(1);
  const elements = [current('Ids', ['d', 's'], share.div(share.add(2)))];
  const { text } = cardOf({ ...model, circuit: { ...model.circuit, elements } });
  const reads = text.replaceAll('\n+ ', '').match(/(min\(max\(\()?v\(x_n1\)/g);
  expect(reads).toEqual(['min(max((v(x_n1)', 'min(max((v(x_n1)']);
});

test.each(['m', 'Temp', 'd', 'x_1'])(
  'a parameter named %s, which a simulator would misread, is refused',
  (name) => {
    const model = exampleFet();
    const parameters = [...model.circuit.parameters, { name, value: 1, unit: '' }];
    expect(() => cardOf({ ...model, circuit: { ...model.circuit, parameters } })).toThrow(
      'reserve',
    );
  },
);
