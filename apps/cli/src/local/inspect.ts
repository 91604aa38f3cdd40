import { count, engineering, limitsFrom } from 'pinchoff/core';
import {
  inspection,
  type LabelledSweep,
  type LabelledTable,
  measurementAt,
} from 'pinchoff/formats';
import { describeBias } from 'pinchoff/rf';
import type { JsonFlag } from '../commands/options.js';
import { columns, print, warn } from '../terminal.js';

const MOST_LISTED = 20;

export async function inspect(path: string, flags: JsonFlag): Promise<void> {
  const measurement = await measurementAt(path, { limits: limitsFrom(process.env) });
  const { format, labels, sources, sweeps, tables, warnings } = measurement;
  warn(warnings);
  const facts = Object.entries(labels).map(([name, value]: [string, string | number]) => [
    name,
    name === 'fingerWidth'
      ? engineering(Number(value), 'm')
      : name === 'temperature'
        ? `${value} K`
        : String(value),
    `from: ${sources[name as keyof typeof labels] ?? 'default'}`,
  ]);
  const parts = [...sweeps.map(describeSweep), ...tables.map(describeTable)];
  const more = parts.length > MOST_LISTED ? [`and ${parts.length - MOST_LISTED} more`] : [];
  const text = [
    columns([['format', format, ''], ...facts]),
    '',
    columns(parts.slice(0, MOST_LISTED)),
    ...more,
  ];
  print(flags.json && inspection(measurement), flags, text.join('\n'));
}

function describeSweep({ role, bias, frequency, z0, noise }: LabelledSweep): string[] {
  const [from, to] = [frequency[0], frequency[frequency.length - 1]].map((hertz) =>
    engineering(hertz, 'Hz'),
  );
  const noisy = noise ? `, noise at ${noise.frequency.length}` : '';
  return [
    role,
    describeBias(bias),
    `${z0.length}-port, ${count(frequency.length, 'point')} from ${from} to ${to}${noisy}`,
  ];
}

function describeTable({ role, columns: data }: LabelledTable): string[] {
  return [role, count(Object.values(data).at(0)?.length ?? 0, 'row'), Object.keys(data).join(', ')];
}
