import { expect, test } from 'vitest';
import { noiseAgreements } from './measurement-circuits.js';
import { systemNgspice } from '../support/system-ngspice.js';

test('noise in cascades, common gate and common drain agrees with ngspice', async () => {
  const agreements = Object.entries(await noiseAgreements(systemNgspice));
  expect(agreements).toHaveLength(5);
  for (const [name, { s, noiseDb }] of agreements) {
    expect(s, name).toBeLessThan(1e-9);
    expect(noiseDb, name).toBeLessThan(1e-4);
  }
});
