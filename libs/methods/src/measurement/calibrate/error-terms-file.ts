import { InputError } from 'pinchoff/core';
import { type Measurement, writeCsv } from 'pinchoff/formats';
import { Complex } from 'pinchoff/numerics';
import {
  buildTerms,
  type ErrorTerms,
  isUsable,
  overSweep,
  PERFECT_TERMS,
  PORT_TERMS,
  STANDARD_IMPEDANCE,
  TERM_NAMES,
} from 'pinchoff/rf';
import type { OutputFile } from '../../method.js';

/** Its name gives it its role, wherever it is uploaded. */
export function errorTermsFile({ frequency, z0, known, points }: ErrorTerms): OutputFile {
  const header = [
    'frequency (Hz)',
    'reference_ohm',
    ...known.flatMap((name) => [`${name}_re`, `${name}_im`]),
  ];
  const rows = points.map((terms, k) => [
    frequency[k],
    z0,
    ...known.flatMap((name) => [terms[name].re, terms[name].im]),
  ]);
  return {
    name: 'calibration/error-terms.csv',
    text: writeCsv([header, ...rows]),
    dataset: 'error-terms',
  };
}

export function readErrorTerms({ tables }: Measurement): ErrorTerms {
  const columns = new Map(
    Object.entries(tables.at(0)?.columns ?? {}).map(([name, values]) => [
      name.toLowerCase().replaceAll(' ', '_'),
      values,
    ]),
  );
  const frequency = columns.get('frequency');
  const known = TERM_NAMES.filter((name) => columns.has(`${name}_re`) && columns.has(`${name}_im`));
  const ports = PORT_TERMS.filter((names) => names.every((name) => known.includes(name)));
  const complete =
    known.length === 3 * ports.length ||
    TERM_NAMES.every((name) => known.includes(name) || name.startsWith('ex'));
  if (!frequency || ports.length === 0 || !complete) {
    throw new InputError(
      'error terms need the column frequency, and the columns _re and _im of edf, esf and erf, of edr, esr and err, ' +
        'or of all those and elf, etf, elr and etr',
    );
  }
  const points = overSweep(
    frequency,
    'the error terms are missing, out of order, or have no tracking',
    (hertz, point) => {
      const part = (name: string): number => columns.get(name)?.[point] ?? NaN;
      const terms = buildTerms((name) =>
        known.includes(name)
          ? new Complex(part(`${name}_re`), part(`${name}_im`))
          : PERFECT_TERMS[name],
      );
      return isUsable(terms) && (point === 0 || hertz >= frequency[point - 1]) ? terms : undefined;
    },
  );
  return { frequency, z0: columns.get('reference_ohm')?.[0] ?? STANDARD_IMPEDANCE, known, points };
}
