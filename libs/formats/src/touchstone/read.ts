import { InputError, quote } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { toRectangular } from '../columns/complex.js';
import type { Contents } from '../contents.js';
import { withHeaderBias } from '../frames/assemble.js';
import { splitBias } from '../network/bias.js';
import { type NoiseRow, toNoise } from '../network/noise.js';
import { toNetwork } from '../network/raw-network.js';
import type { Reading } from '../reading.js';
import { Lines, type NumberSyntax } from '../text/lines.js';
import { shift } from '../text/numbers.js';
import { Comments } from './comments.js';
import { type Declared, type Keywords, readKeyword } from './keywords.js';
import {
  DEFAULT_OPTIONS,
  denormalise,
  type OptionLine,
  parseOptionLine,
  referencesFor,
} from './option-line.js';
import { countPorts } from './ports.js';
import { Records } from './records.js';

const NOISE_NUMBERS = 5;
const SYNTAX: NumberSyntax = {};

/** Touchstone 1.x, 2.0 and 2.1. */
export function readTouchstone(text: Buffer, reading: Reading): Contents {
  return new TouchstoneReader(text, reading).read();
}

class TouchstoneReader {
  private readonly lines: Lines;
  private readonly comments: Comments;
  private readonly keywords: Keywords = {
    version2: false,
    matrixFormat: 'full',
    section: 'network',
  };
  private readonly noise: NoiseRow[] = [];
  private options: OptionLine = DEFAULT_OPTIONS;
  private optionLine?: number;
  private ports = 0;
  private records?: Records;

  constructor(
    private readonly text: Buffer,
    private readonly reading: Reading,
  ) {
    this.lines = new Lines(text);
    this.comments = new Comments(reading);
  }

  read(): Contents {
    const { lines, keywords } = this;
    while (keywords.section !== 'end' && lines.next()) {
      if (lines.isNumeric) this.readData();
      else if (lines.isComment) this.comments.add(lines);
      else this.readControl();
    }
    if (!this.records) throw lines.error('the file has no network data');
    return this.finish(this.records);
  }

  private readControl(): void {
    const { lines, reading } = this;
    const code = lines.code();
    if (code.startsWith('[')) {
      if (this.records && !/^\[(noise.data|end)\]/i.test(code)) {
        throw lines.error(
          `expected [Noise Data] or [End] after the data, but found ${quote(code)}`,
        );
      }
      readKeyword(lines, this.keywords, reading.limits);
    } else if (!code.startsWith('#')) {
      throw lines.error(`expected numbers, an option line or a comment, but found ${quote(code)}`);
    } else if (this.optionLine !== undefined) {
      reading.warn('only the first option line counts; this one was passed over', lines.number);
    } else if (this.records) {
      throw lines.error('the option line must come before the data');
    } else {
      this.options = parseOptionLine(code, lines.number);
      this.optionLine = lines.number;
    }
  }

  private readData(): void {
    const { lines, keywords } = this;
    const records = (this.records ??= this.beginData());
    const found = lines.readNumbers(SYNTAX);
    const beginsNoise =
      found === NOISE_NUMBERS &&
      this.ports === 2 &&
      records.isBetween &&
      lines.values[0] <= records.lastFrequency;
    if (beginsNoise && !keywords.version2) keywords.section = 'noise';
    if (keywords.section === 'noise') this.readNoise(found);
    else records.add(lines, found);
  }

  private beginData(): Records {
    const { keywords, lines, reading } = this;
    if (keywords.version2 && !keywords.ports) throw lines.error('[Number of Ports] is missing');
    const ports = (this.ports = keywords.ports ?? countPorts(this.text, reading));
    if (this.optionLine === undefined) {
      reading.warn('there is no option line, so "# GHz S MA R 50" is assumed', lines.number);
    }
    const full = keywords.matrixFormat === 'full';
    if (keywords.version2 && ports === 2 && full && !keywords.twoPortOrder) {
      reading.warn('[Two-Port Data Order] is missing, so 21_12 is assumed', lines.number);
    }
    const layout = {
      width: full ? 2 * ports ** 2 : ports * (ports + 1),
      exponent: this.options.exponent,
      flowing: keywords.version2,
      decibels: this.options.format === 'DB',
    };
    return new Records(layout, reading.limits);
  }

  private readNoise(found: number): void {
    const { lines, options } = this;
    if (this.ports !== 2) throw lines.error('only a two-port can have noise data');
    if (found !== NOISE_NUMBERS) {
      throw lines.error(`expected the 5 numbers of a row of noise data, but found ${found}`);
    }
    const [frequency, nfminDb, size, degrees, rn] = lines.values;
    const [reference] = options.references;
    if ((this.keywords.references?.[0] ?? reference.re) !== reference.re) {
      const message = `Gamma_opt was taken against the option line's ${reference.re} ohm, not [Reference]`;
      this.reading.warn(message, this.optionLine);
    }
    this.noise.push({
      frequency: shift(frequency, options.exponent),
      nfminDb,
      gammaOpt: Complex.polar(size, (degrees * Math.PI) / 180),
      rn: this.keywords.version2 ? rn : rn * reference.re,
      reference,
      line: lines.number,
    });
  }

  private finish(records: Records): Contents {
    const { keywords, options, ports, reading, comments } = this;
    records.finish();
    const frequency = records.frequency.toArray();
    checkCount(keywords.frequencies, frequency.length, 'Number of Frequencies');
    checkCount(keywords.noiseFrequencies, this.noise.length, 'Number of Noise Frequencies');
    const values = byRows(records.values.toArray(), ports, keywords);
    toRectangular(values, options.format);
    const given = keywords.references?.map((ohms) => Complex.from(ohms)) ?? options.references;
    const references = referencesFor(given, ports, this.optionLine);
    if (!keywords.version2) denormalise(values, options.form, references);
    const listed = comments.portImpedances(ports, frequency.length);
    const network = toNetwork(
      {
        form: options.form,
        frequency,
        values,
        references: listed ?? [references],
        travellingWaves: listed !== undefined,
        line: records.disorderLine ?? this.optionLine ?? records.line,
      },
      reading,
    );
    if (this.noise.length > 0) network.noise = toNoise(this.noise, network.z0[0], reading);
    const sweep = { ...network, ...splitBias(Object.fromEntries(comments.variables)) };
    for (const [name, value] of comments.variables) reading.attributes.set(name, String(value));
    return reading.contents('touchstone', withHeaderBias([sweep], reading), []);
  }
}

function checkCount(declared: Declared | undefined, found: number, keyword: string): void {
  if (!declared || declared.count === found) return;
  const { count, line } = declared;
  throw new InputError(`[${keyword}] is ${count}, but the file holds ${found}`, { line });
}

/** Whole matrices by rows, from triangles or from a two-port's order by columns. */
function byRows(values: Float64Array, ports: number, keywords: Keywords): Float64Array {
  if (keywords.matrixFormat !== 'full') return mirror(values, ports, keywords.matrixFormat);
  if (ports !== 2 || keywords.twoPortOrder === '12_21') return values;
  for (let s21 = 2; s21 < values.length; s21 += 8) {
    const re = values[s21];
    const im = values[s21 + 1];
    values[s21] = values[s21 + 2];
    values[s21 + 1] = values[s21 + 3];
    values[s21 + 2] = re;
    values[s21 + 3] = im;
  }
  return values;
}

function mirror(triangles: Float64Array, ports: number, half: 'lower' | 'upper'): Float64Array {
  const values = new Float64Array((2 * ports * triangles.length) / (ports + 1));
  let from = 0;
  for (let start = 0; start < values.length; start += 2 * ports ** 2) {
    for (let row = 0; row < ports; row++) {
      const [first, last] = half === 'lower' ? [0, row] : [row, ports - 1];
      for (let column = first; column <= last; column++, from += 2) {
        const pair = triangles.subarray(from, from + 2);
        values.set(pair, start + 2 * (row * ports + column));
        values.set(pair, start + 2 * (column * ports + row));
      }
    }
  }
  return values;
}
