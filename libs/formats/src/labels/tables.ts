import { quote } from 'pinchoff/core';
import { BIAS_NAMES, type Bias } from 'pinchoff/rf';
import { perWidth } from '../columns/per-width.js';
import { varies } from '../columns/rows.js';
import type { Table } from '../contents.js';
import type { LabelledTable, Role } from '../measurement.js';
import { listsStages } from '../quantities.js';
import type { Evidence } from './evidence.js';
import { tableRole } from './from-data.js';

type Columns = Table['columns'];

const VOLTAGES = ['vgs', 'vds'] as const;

/** `words` are those of the file's name, and `stated` the role that the table is said to have. */
export function labelTable(
  table: Table,
  words: string,
  stated: Role | undefined,
  evidence: Evidence,
): LabelledTable {
  const given = inAmperes(table.columns, evidence);
  const isConstant = (name: string): boolean => name in given && !varies(given[name]);
  const own = Object.fromEntries(
    BIAS_NAMES.filter(isConstant).map((name) => [name, given[name][0]]),
  );
  const bias = evidence.biasOver(own, (name) => varies(given[name]));
  if (isConstant('temperature') && evidence.labels.temperature === undefined) {
    evidence.set('temperature', given.temperature[0], 'file');
  }
  const columns = withVoltages(given, bias);
  const role = stated ?? tableRole({ columns }, words);
  if (role === 'other' && !stated && !listsStages(Object.keys(columns))) {
    evidence.warnings.add(
      `no method knows a table of ${Object.keys(columns).slice(0, 8).join(', ')}`,
    );
  }
  if (varies(columns.temperature))
    evidence.warnings.add('the temperature changes within the table');
  const unknown = VOLTAGES.find((name) => role === 'iv' && !(name in columns));
  if (unknown)
    evidence.warnings.add(`nothing gives the ${unknown} of these curves: state it in the manifest`);
  return { columns, role, bias };
}

/** A curve is of use only with both its voltages. */
function withVoltages(columns: Columns, bias: Bias): Columns {
  const current = ['id', 'ig'].find((name) => name in columns);
  if (!current || !VOLTAGES.some((name) => name in columns)) return columns;
  const constants = VOLTAGES.flatMap((name) => {
    const volts = bias[name];
    return volts === undefined ? [] : [[name, columns[current].map(() => volts)] as const];
  });
  return { ...columns, ...Object.fromEntries(constants) };
}

function inAmperes(columns: Columns, { labels, warnings }: Evidence): Columns {
  const width = (labels.fingers ?? 0) * (labels.fingerWidth ?? 0);
  const entries = Object.entries(columns).map(([heading, values]): [string, Float64Array] => {
    const density = perWidth(heading);
    if (!density || density.name in columns) return [heading, values];
    if (width > 0)
      return [density.name, values.map((value) => value * density.ampsPerMetre * width)];
    warnings.add(
      `${quote(heading)} needs the gate width: give fingers and finger_width_um in the manifest`,
    );
    return [heading, values];
  });
  return Object.fromEntries(entries);
}
