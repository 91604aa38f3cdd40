import { expect, test } from 'vitest';
import { checkInSimulator, probesOf, writeSpice } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import { ignoreProgress } from 'pinchoff/core';
import { exampleFet, networkChannel, tableChannel } from '../../libs/circuit/test/example-fet.js';
import { systemNgspice } from '../support/system-ngspice.js';

const MODELS: [string, Model][] = [
  ['compact', exampleFet()],
  ['network', exampleFet(networkChannel(1))],
  ['table', exampleFet(tableChannel)],
];

test.each(MODELS)("a %s card agrees with the system's ngspice", async (_, model) => {
  const text = writeSpice(model, { name: 'fet', origin: [] });
  const card = { text, name: 'fet', pins: model.circuit.pins };
  const check = await checkInSimulator(card, probesOf(model), ignoreProgress, systemNgspice);
  expect(check.detail).toContain('of the fit in DC, S and noise');
});
