import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Schemas } from 'pinchoff/client';
import { mean } from 'pinchoff/numerics';
import { sError, sTrace } from 'pinchoff/rf';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { measurementsAt } from '../support/measurements.js';
import { printed } from '../support/platform.js';
import { type Server, startServer } from '../support/server.js';
import { shared } from '../support/shared.js';
import { systemNgspice } from '../support/system-ngspice.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.close());

test('a real GaN FET goes through push, submit, publish and pull, and its card simulates', async () => {
  const { folder } = server;
  const path = shared('measured/gan-multibias/FP1.mdif');
  const dataset = await printed<{ id: string }>(
    server.cli('push', path, '--project', 'gan', '--json'),
  );
  const job = await printed<{ id: string }>(
    server.cli('submit', 'small-signal', '--dataset', dataset.id, '--wait', '--json'),
  );
  const { models } = await printed<Schemas['Release']>(
    server.cli('publish', 'demo/gan@1.0.0', '--job', job.id, '--json'),
  );
  await printed(server.cli('pull', 'demo/gan@^1', '--out', 'cards', '--json'));

  const [{ name, errors }] = models;
  const [[measured], [fitted]] = [
    await measurementsAt(path),
    await measurementsAt(join(folder, `cards/${name}.mdf`)),
  ];
  const error = mean(measured.sweeps.map((sweep, k) => sError(fitted.sweeps[k], sweep)));
  expect(measured.sweeps).toHaveLength(79);
  expect(error).toBeLessThan(0.02);
  expect(errors.s).toBeCloseTo(error, 6);

  const sheet = JSON.parse(
    await readFile(join(folder, `cards/${name}.datasheet.json`), 'utf8'),
  ) as { biases: { subcircuit: string; bias: object }[] };
  for (const { subcircuit, bias } of [sheet.biases[0], sheet.biases[1], sheet.biases[40]]) {
    const sweep = fitted.sweeps.find(
      (one) => JSON.stringify(one.bias) === JSON.stringify({ ...one.bias, ...bias }),
    )!;
    for (const point of [0, sweep.frequency.length >> 1, sweep.frequency.length - 1]) {
      const hertz = sweep.frequency[point];
      const vectors = await systemNgspice(`.include ${join(folder, 'cards/gan.inc')}
V1 in1 0 dc 0 ac 2
R1 in1 g1 50
R2 d1 0 50
X1 d1 g1 0 ${subcircuit}
V2 in2 0 dc 0 ac 2
R3 in2 d2 50
R4 g2 0 50
X2 d2 g2 0 ${subcircuit}
.ac lin 1 ${hertz} ${hertz}
.end`);
      ['g1', 'g2', 'd1', 'd2'].forEach((node, k) => {
        const [row, column] = [k >> 1, k & 1];
        const simulated = vectors.get(`v(${node})`)![0].sub(Number(row === column));
        expect(simulated.sub(sTrace(sweep, row, column)[point]).abs()).toBeLessThan(1e-4);
      });
    }
  }
});
