import { expect, test } from 'vitest';
import { probeAt, writeVerilogA } from 'pinchoff/cards';
import { verilogAMiss } from '../../../test/support/verilog-a/simulate.js';
import { exampleFet, networkChannel, tableChannel } from '../../circuit/test/example-fet.js';

const options = { name: 'fet', origin: [] };

test.each([
  ['compact', exampleFet()],
  ['network', exampleFet(networkChannel(2))],
  ['table', exampleFet(tableChannel)],
])(
  'the text of a %s module, read on its own, gives the DC, S and noise of the model',
  (_, model) => {
    const text = writeVerilogA(model, options);
    const probes = [
      probeAt(
        model,
        { bias: { vgs: -0.3, vds: 1.4 }, temperature: 350, parameters: { Rs: 3 } },
        true,
      ),
      probeAt(model, { voltages: { s: 0.7, g: -0.1, d: 0.3 }, ports: ['s', 'd'] }),
    ];
    for (const probe of probes) expect(verilogAMiss(text, probe)).toBeLessThan(1e-6);
  },
);

test.each([
  ['a noise source', /I\(b_Nshot\) <\+ .*/, ''],
  ['the sign of a branch to ground', 'I(b_Prise) <+ (-', 'I(b_Prise) <+ ('],
  ['a charge', 'I(b_Qgd) <+ ddt(', 'I(b_Qgd) <+ ddt(1.01e+0*'],
])('a module that is wrong in %s is told from the model', (_, right, wrong) => {
  const model = exampleFet();
  const text = writeVerilogA(model, options).replace(right, wrong);
  const probe = probeAt(model, { bias: { vgs: -0.3, vds: 1.4 } }, true);
  expect(verilogAMiss(text, probe)).toBeGreaterThan(1e-4);
});
