import { checkLimit, type Limits, quote } from 'pinchoff/core';
import type { Lines } from '../text/lines.js';
import { parseNumber } from '../text/numbers.js';

/** A count that a version 2 header promises, and where. */
export interface Declared {
  count: number;
  line: number;
}

/** What the keywords of a version 2 file have said so far. */
export interface Keywords {
  version2: boolean;
  ports?: number;
  twoPortOrder?: '12_21' | '21_12';
  matrixFormat: 'full' | 'lower' | 'upper';
  references?: number[];
  frequencies?: Declared;
  noiseFrequencies?: Declared;
  section: 'network' | 'noise' | 'end';
}

/** Applies the keyword on the current line, and moves past whatever belongs to it. */
export function readKeyword(lines: Lines, keywords: Keywords, limits: Limits): void {
  const match = /^\[([^\]]*)\](.*)$/.exec(lines.code());
  if (!match) throw lines.error(`expected a keyword in brackets, but found ${quote(lines.code())}`);
  const value = match[2].trim().toLowerCase();
  const oneOf = <Choice extends string>(...choices: Choice[]): Choice => {
    const choice = choices.find((candidate) => candidate === value);
    if (choice) return choice;
    throw lines.error(`expected ${choices.join(' or ')}, but found ${quote(value)}`);
  };
  const declared = (limit: 'ports' | 'frequencies'): Declared => {
    if (!/^0*[1-9]\d*$/.test(value))
      throw lines.error(`expected a count, but found ${quote(value)}`);
    checkLimit(limits, limit, Number(value), { line: lines.number });
    return { count: Number(value), line: lines.number };
  };
  const keyword = match[1]
    .toLowerCase()
    .replace(/[\s_-]+/g, ' ')
    .trim();
  if (!keywords.version2 && keyword !== 'version' && keyword !== 'end') {
    throw lines.error(`expected [Version] before ${quote(`[${match[1]}]`)}`);
  }
  switch (keyword) {
    case 'version':
      keywords.version2 = oneOf('2.0', '2.1', '2', '1.0', '1.1').startsWith('2');
      return;
    case 'number of ports':
      keywords.ports = declared('ports').count;
      return;
    case 'two port data order':
      keywords.twoPortOrder = oneOf('12_21', '21_12');
      return;
    case 'number of frequencies':
      keywords.frequencies = declared('frequencies');
      return;
    case 'number of noise frequencies':
      keywords.noiseFrequencies = declared('frequencies');
      return;
    case 'matrix format':
      keywords.matrixFormat = oneOf('full', 'lower', 'upper');
      return;
    case 'reference':
      keywords.references = readReferences(lines, value, keywords.ports);
      return;
    case 'begin information':
      while (lines.next()) if (/^\[end information\]/i.test(lines.text())) return;
      throw lines.error('the file ends before [End Information]');
    case 'network data':
      return;
    case 'noise data':
      keywords.section = 'noise';
      return;
    case 'end':
      keywords.section = 'end';
      return;
    case 'mixed mode order':
      throw lines.error(
        'mixed-mode data ([Mixed-Mode Order]) are not supported: export single-ended',
      );
    default:
      throw lines.error(`the keyword ${quote(`[${match[1]}]`)} is not known`);
  }
}

function readReferences(lines: Lines, rest: string, ports: number | undefined): number[] {
  if (ports === undefined) throw lines.error('expected [Number of Ports] before [Reference]');
  let words = rest.split(/\s+/).filter(Boolean);
  while (words.length < ports && lines.next() && !lines.text().startsWith('[')) {
    words = words.concat(lines.code().split(/\s+/).filter(Boolean));
  }
  const references = words.map((word) => parseNumber(word) ?? NaN);
  if (words.length !== ports || !references.every((ohms) => ohms > 0 && ohms < Infinity)) {
    throw lines.error(`expected ${ports} positive references, but found ${quote(words.join(' '))}`);
  }
  return references;
}
