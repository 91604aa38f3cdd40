import { METHODS, methodNamed, optionsSchema, parseOptions } from 'pinchoff/methods';
import { expect, test } from 'vitest';
import { fieldsOf, optionsOf, textOf, valueAt } from '../src/extract/option-fields.js';

test.for(METHODS)('the form of $name gives back the options that filled it', (method) => {
  const [schema, options] = [optionsSchema(method), parseOptions(method, {})];
  const texts = new Map(
    fieldsOf(schema).map(({ path, pairs }) => [path, textOf(valueAt(options, path), pairs)]),
  );
  expect(
    parseOptions(
      method,
      optionsOf(schema, (path) => texts.get(path) ?? ''),
    ),
  ).toEqual(options);
});

test('a form takes prefixes, lists and pairs', () => {
  const typed: Partial<Record<string, string>> = {
    fix: 'Rs=1.2; fix.Cpg = 25f',
    bounds: 'Rg=0.5,3',
    band: '1G, 20G',
    rgd: 'false',
  };
  expect(
    optionsOf(optionsSchema(methodNamed('small-signal')), (path) => typed[path] ?? ''),
  ).toEqual({
    fix: { Rs: 1.2, Cpg: 25e-15 },
    bounds: { Rg: [0.5, 3] },
    band: [1e9, 20e9],
    rgd: false,
  });
});
