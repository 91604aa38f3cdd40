import { quote } from 'pinchoff/core';
import { sum } from 'pinchoff/numerics';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import { columnsOf, type Frame, variableValue } from '../frames/frame.js';
import type { Reading } from '../reading.js';
import { Lines } from '../text/lines.js';
import { NumberList } from '../text/number-list.js';
import { type Header, readHeader } from './header.js';
import { checkWidth } from '../frames/width.js';

/** IC-CAP's measured data files. */
export function readMdm(text: Buffer, reading: Reading): Contents {
  const lines = new Lines(text);
  const frames: Frame[] = [];
  let header: Header = { names: new Map(), constants: [] };
  while (lines.next()) {
    const keyword = lines.code().toUpperCase();
    if (lines.isComment) reading.attributes.addComment(lines.text());
    else if (keyword === 'BEGIN_HEADER') header = readHeader(lines, reading);
    else if (keyword === 'BEGIN_DB') frames.push(readBlock(lines, header, reading));
    else throw lines.error(`expected BEGIN_DB, but found ${quote(lines.code())}`);
  }
  const rows = sum(frames.map(({ columns }) => columns.at(0)?.values.length ?? 0));
  if (header.rows !== undefined && header.rows !== rows) {
    reading.warn(`the header's sweeps make ${header.rows} rows, but the file holds ${rows}`);
  }
  return assemble('mdm', frames, reading);
}

function readBlock(lines: Lines, header: Header, reading: Reading): Frame {
  const line = lines.number;
  const nameFor = (own: string): string => {
    if (reading.renamed(own) !== own) return own;
    return own.replace(
      /(?<=^(?:[RI]:)?)[^(:]+(?=\(|$)/i,
      (stem) => header.names.get(stem.toLowerCase()) ?? stem,
    );
  };
  const written = new Map(header.constants.map(([name, value]) => [nameFor(name), value]));
  const values = new NumberList();
  let names: string[] = [];
  while (lines.next()) {
    if (lines.isComment) continue;
    if (lines.isNumeric) {
      const found = lines.readNumbers({});
      if (names.length === 0)
        throw lines.error('expected a # line of column names before the data');
      if (found !== names.length) {
        throw lines.error(
          `expected ${names.length} numbers, one for each column, but found ${found}`,
        );
      }
      for (let column = 0; column < found; column++) values.push(lines.values[column]);
      continue;
    }
    const code = lines.code();
    const variable = /^(?:ICCAP|USER)_VAR\s+(\S+)\s+(\S.*)$/i.exec(code);
    if (variable) written.set(nameFor(variable[1]), variable[2]);
    else if (code.startsWith('#') && values.length === 0) {
      names = code.slice(1).trim().split(/\s+/).map(nameFor);
    } else if (code.toUpperCase() === 'END_DB') {
      checkWidth('columns', names.length, line);
      checkWidth('variables', written.size, line);
      const variables = [...written].map(
        ([name, text]) => [name, variableValue(name, text)] as const,
      );
      const columns = columnsOf(values.toArray(), names.length);
      return {
        variables: Object.fromEntries(variables),
        columns: columns.map((column, k) => ({ name: names[k], values: column })),
        line,
      };
    } else throw lines.error(`expected ICCAP_VAR, numbers or END_DB, but found ${quote(code)}`);
  }
  throw lines.error(`the file ends inside the block that begins on line ${line}`);
}
