import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkLimit, engineering, InputError, limitsFrom, PRODUCT_VERSION } from 'pinchoff/core';

test('the product version is the package version', () => {
  expect(JSON.parse(readFileSync('package.json', 'utf8'))).toMatchObject({
    version: PRODUCT_VERSION,
  });
});

test.each([
  [2.55e-14, 'F', '25.5 fF'],
  [-0.99999, 'V', '-1 V'],
  [4e10, 'Hz', '40 GHz'],
  [0, 'ohm', '0 ohm'],
  [1e-30, 'F', '1e-30 F'],
  [0.05, 'dB', '0.05 dB'],
])('%d %s reads as %s', (value, unit, text) => {
  expect(engineering(value, unit)).toBe(text);
});

test('an input error names file, line and cause', () => {
  expect(new InputError('no data', { line: 3 }).inFile('a.s2p').message).toBe(
    'a.s2p, line 3: no data',
  );
});

test('a limit is a setting, and its refusal names it', () => {
  const limits = limitsFrom({ PINCHOFF_MAX_PORTS: '4' });
  checkLimit(limits, 'ports', 4);
  expect(() => checkLimit(limits, 'ports', 5)).toThrow('limit of 4 ports (PINCHOFF_MAX_PORTS)');
  expect(() => limitsFrom({ PINCHOFF_MAX_PORTS: 'many' })).toThrow('PINCHOFF_MAX_PORTS must be');
});
