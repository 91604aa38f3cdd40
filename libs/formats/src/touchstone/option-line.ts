import { InputError, quote } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { PairFormat } from '../columns/complex.js';
import type { Form } from '../network/raw-network.js';
import { DECIMAL, parseNumber } from '../text/numbers.js';

export interface OptionLine {
  /** The frequency unit, as a power of ten. */
  exponent: number;
  form: Form;
  format: PairFormat;
  /** One for all ports, or one for each. */
  references: Complex[];
}

export const DEFAULT_OPTIONS: OptionLine = {
  exponent: 9,
  form: 'S',
  format: 'MA',
  references: [Complex.from(STANDARD_IMPEDANCE)],
};

const FREQUENCY_UNITS = ['HZ', 'KHZ', 'MHZ', 'GHZ', 'THZ'];
const COMPLEX = new RegExp(`^\\(?(${DECIMAL})(?=[-+])(${DECIMAL})[JI]\\)?$`);

/** Reads `# GHz S MA R 50`, whose fields may be missing or in any order. */
export function parseOptionLine(text: string, line: number): OptionLine {
  const words = text
    .slice(1)
    .toUpperCase()
    .replace(/\bR(?=\d)/, 'R ')
    .split(/\s+/)
    .filter(Boolean);
  const options: Partial<OptionLine> = {};
  const set = <Key extends keyof OptionLine>(
    key: Key,
    value: OptionLine[Key],
    word: string,
  ): void => {
    if (key in options) {
      throw new InputError(`${quote(word)} contradicts the option line's start`, { line });
    }
    options[key] = value;
  };
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (FREQUENCY_UNITS.includes(word)) set('exponent', 3 * FREQUENCY_UNITS.indexOf(word), word);
    else if (/^[SYZHG]$/.test(word)) set('form', word as Form, word);
    else if (/^(RI|MA|DB)$/.test(word)) set('format', word as PairFormat, word);
    else if (word === 'R') {
      const references = leadingImpedances(words.slice(at + 1), line);
      set('references', references, word);
      at += references.length;
    } else {
      throw new InputError(
        `the option line has ${quote(word)}; expected a frequency unit, one of S, Y, Z, H and G, ` +
          'one of RI, MA and DB, or R and a resistance',
        { line },
      );
    }
  }
  return { ...DEFAULT_OPTIONS, ...options };
}

/** The reference of each port. */
export function referencesFor(given: Complex[], ports: number, line?: number): Complex[] {
  if (given.length === 1) return Array.from({ length: ports }, () => given[0]);
  if (given.length === ports) return given;
  throw new InputError(`expected ${ports} reference impedances, but found ${given.length}`, {
    line,
  });
}

/**
 * Undoes version 1's normalisation, in place. A normalised voltage is V / sqrt(R) and a normalised
 * current I sqrt(R), which gives Z R, Y / R, h11 R, h22 / R, and so on.
 */
export function denormalise(values: Float64Array, form: Form, references: Complex[]): void {
  if (form === 'S') return;
  const ports = references.length;
  const scales = references.map(({ re }, port) => {
    const yieldsVoltage =
      form === 'Z' || (form === 'H' && port === 0) || (form === 'G' && port === 1);
    return yieldsVoltage ? re : 1 / re;
  });
  for (let index = 0; index < values.length; index++) {
    const entry = (index >> 1) % ports ** 2;
    values[index] *= Math.sqrt(scales[Math.floor(entry / ports)] * scales[entry % ports]);
  }
}

function leadingImpedances(words: string[], line: number): Complex[] {
  const impedances: Complex[] = [];
  for (const word of words) {
    const [, re = word.replace(',', '.'), im = '0'] = COMPLEX.exec(word) ?? [];
    const resistance = parseNumber(re);
    if (resistance === undefined) break;
    if (!(resistance > 0 && resistance < Infinity)) {
      throw new InputError(`expected a positive reference, but found ${quote(word)}`, { line });
    }
    impedances.push(new Complex(resistance, Number(im)));
  }
  if (impedances.length === 0) throw new InputError('expected a resistance after R', { line });
  return impedances;
}
