import { expect, test } from 'vitest';
import { checkInSimulator, probeAt, probesOf, writeSpice } from 'pinchoff/cards';
import { type Model, readModel, writeModel } from 'pinchoff/circuit';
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
