import { InputError, quote } from 'pinchoff/core';
import { withoutPrefix } from '../columns/units.js';
import { variableValue } from '../frames/frame.js';
import type { Variables } from '../network/bias.js';
import type { Reading } from '../reading.js';
import { pairsIn } from '../text/attributes.js';
import { recognise } from '../columns/headings.js';
import type { Lines, NumberSyntax } from '../text/lines.js';
import { NumberList } from '../text/number-list.js';
import { parseAmount } from '../text/numbers.js';
import { type OptionLine, parseOptionLine } from '../touchstone/option-line.js';
import { checkWidth } from '../frames/width.js';

export interface Field {
  name: string;
  type: 'real' | 'complex' | 'string';
}

/** BEGIN to END, with the VAR lines before it. */
export interface Block {
  name: string;
  line: number;
  variables: Variables;
  options?: OptionLine;
  fields: Field[];
  /** Row by row, two for a complex field and none for a string. */
  values: Float64Array;
}

/** Unsets a variable, which would otherwise hold for the next block too. */
export const UNKNOWN = 'unknown';

const ASSIGNMENT = /^([^=]+)=(.*)$/;
const TYPED = /^(.+)\((real|complex|string|int|integer|boolean|[0-3])\)$/i;

const WITH_UNITS: NumberSyntax = {
  fallback: (word) => {
    const amount = parseAmount(word);
    return amount && withoutPrefix(amount);
  },
};

export function widthOf(fields: readonly Field[]): number {
  return fields.reduce((width, { type }) => width + { real: 1, complex: 2, string: 0 }[type], 0);
}

export function readBlocks(lines: Lines, reading: Reading): Block[] {
  const blocks: Block[] = [];
  // A variable holds until it is set again.
  const variables = new Map<string, number | string>();
  // A bias in a comment is that of the block which follows.
  let remarks = new Map<string, string>();
  let open = false;
  while (lines.next()) {
    const code = lines.code();
    if (lines.isComment || /^(REM\b|#)/i.test(code)) {
      if (blocks.length === 0) reading.attributes.addComment(lines.text());
      for (const [name, value] of pairsIn(lines.text()))
        if (recognise(name)) remarks.set(name, value);
    } else if (/^VAR\s/i.test(code)) {
      const [name, value] = assignment(code.slice(4), lines);
      if (value === UNKNOWN) variables.delete(name);
      else variables.set(name, value);
      checkWidth('variables', variables.size, lines.number);
      open = true;
    } else if (/^BEGIN(\s|$)/i.test(code)) {
      const block = readBlock(lines, code.slice(5).trim(), reading);
      const own = { ...Object.fromEntries(variables), ...block.variables };
      const remarked = [...remarks].filter(([name]) => !Object.hasOwn(own, name));
      blocks.push({ ...block, variables: { ...own, ...Object.fromEntries(remarked) } });
      remarks = new Map();
      open = false;
    } else throw lines.error(`expected VAR or BEGIN, but found ${quote(code)}`);
  }
  if (open) throw lines.error('the file ends after a VAR line, before its block');
  return blocks;
}

function assignment(text: string, lines: Lines): [string, number | string] {
  const match = ASSIGNMENT.exec(text) ?? /^(\S+)\s(.*)$/.exec(text.trim());
  if (!match) throw lines.error(`expected a name, = and a value, but found ${quote(text)}`);
  const { name } = toField(match[1].trim());
  return [name, variableValue(name, match[2].trim())];
}

function toField(word: string): Field {
  const [, name = word, type = ''] = TYPED.exec(word) ?? [];
  if (/^(complex|3)$/i.test(type)) return { name, type: 'complex' };
  return { name, type: /^(string|2)$/i.test(type) ? 'string' : 'real' };
}

function readBlock(lines: Lines, name: string, reading: Reading): Block {
  const line = lines.number;
  const variables = new Map<string, number | string>();
  const values = new NumberList();
  let options: OptionLine | undefined;
  let fields: Field[] = [];
  let [width, hasText, rowLine] = [0, false, line];
  const wrongLength = (found: number): InputError =>
    new InputError(`expected a row of ${width} numbers, but found ${found}`, { line: rowLine });
  while (lines.next()) {
    if (lines.isComment) continue;
    if (lines.isNumeric && !hasText) {
      if (width === 0) throw lines.error('expected a % line of column names before the data');
      // A unit on a value would be applied twice under an option line.
      const found = lines.readNumbers(options ? {} : WITH_UNITS);
      const begun = values.length % width;
      if (begun === 0) rowLine = lines.number;
      if (begun + found > width) throw wrongLength(begun || found);
      for (let at = 0; at < found; at++) values.push(lines.values[at]);
      continue;
    }
    const code = lines.code();
    if (/^END(\s|$)/i.test(code)) {
      if (values.length % width > 0) throw wrongLength(values.length % width);
      const all = Object.fromEntries(variables);
      return { name, line, variables: all, options, fields, values: values.toArray() };
    }
    if (code.startsWith('%') && values.length === 0) {
      const words = code.slice(1).replace(/,\s+/g, ',').split(/\s+/).filter(Boolean);
      fields = fields.concat(words.map(toField));
      checkWidth('columns', fields.length, lines.number);
      width = widthOf(fields);
      hasText = fields.some(({ type }) => type === 'string');
    } else if (code.startsWith('#') && code.includes('=')) {
      variables.set(...assignment(code.slice(1), lines));
    } else if (code.startsWith('#')) {
      options ??= parseOptionLine(code.replace(/^#\s*AC\s*\((.*)\)$/i, '#$1'), lines.number);
    } else if (hasText) readTextRow(lines, fields, values, reading);
    else if (!/^REM\b/i.test(code)) {
      throw lines.error(`expected numbers or END, but found ${quote(code)}`);
    }
  }
  throw lines.error(`the file ends inside the block that begins on line ${line}`);
}

/** Text goes to the file's attributes, and the numbers beside it to the block. */
function readTextRow(lines: Lines, fields: Field[], values: NumberList, reading: Reading): void {
  const words = lines.code().match(/"[^"]*"|\S+/g) ?? [];
  const slots = fields.flatMap((field) => (field.type === 'complex' ? [field, field] : [field]));
  if (words.length !== slots.length) {
    throw lines.error(`expected a row of ${slots.length} values, but found ${words.length}`);
  }
  words.forEach((word, k) => {
    if (slots[k].type === 'string') {
      reading.attributes.set(slots[k].name, word.replaceAll('"', ''));
      return;
    }
    const value = WITH_UNITS.fallback?.(word);
    if (value === undefined) throw lines.error(`expected a number, but found ${quote(word)}`);
    values.push(value);
  });
}
