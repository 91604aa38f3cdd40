import { engineering, type Estimate } from 'pinchoff/core';
import { describeBias } from 'pinchoff/rf';
import { describeError } from '../export-models.js';
import type { DeviceResult, InputRecord, ResultTable } from '../result.js';
import { type Markup, markup } from './markup.js';

const MOST_ROWS = 500;
const MOST_ROWS_UNFOLDED = 30;

export function table({ title, columns, rows }: ResultTable): Markup {
  const cell = (value: number | string | null, column: number): Markup =>
    typeof value === 'number'
      ? markup`<td class="number">${engineering(value, columns[column].unit ?? '')}</td>`
      : markup`<td>${value ?? '–'}</td>`;
  const more = rows.length - MOST_ROWS;
  return markup`<details${rows.length <= MOST_ROWS_UNFOLDED && ' open'}><summary>${title}</summary>
<div class="scroll"><table><tr>${columns.map(({ label }) => markup`<th>${label}</th>`)}</tr>
${rows.slice(0, MOST_ROWS).map((row) => markup`<tr>${row.map(cell)}</tr>\n`)}</table></div>
${more > 0 && markup`<p>${more} more rows are in result.json.</p>`}</details>`;
}

const labelled = (...labels: string[]): ResultTable['columns'] =>
  labels.map((label) => ({ label }));

export function describeErrors(errors: Record<string, number> = {}): string {
  return Object.entries(errors)
    .map((entry) => describeError(...entry))
    .join(', ');
}

export function parameterTable({ parameters }: DeviceResult): ResultTable {
  return {
    title: 'Parameters',
    columns: labelled('Name', 'Value', 'Standard error', 'Determined', 'Note'),
    rows: Object.entries(parameters).map(([name, { value, stdError, unit, determined, note }]) => [
      name,
      engineering(value, unit),
      engineering(stdError, unit, 2),
      determined ? 'yes' : 'NO',
      note ?? '',
    ]),
  };
}

export function biasTable({ biases }: DeviceResult): ResultTable {
  const names = [...new Set(biases.flatMap(({ parameters }) => Object.keys(parameters)))];
  const flagged = (estimate?: Estimate): string | null =>
    estimate
      ? engineering(estimate.value, estimate.unit) + (estimate.determined ? '' : ' ?')
      : null;
  return {
    title: 'Parameters at each bias (? marks one that the data do not determine)',
    columns: labelled('Bias', 'Role', 'Errors', ...names),
    rows: biases.map((bias) => [
      describeBias(bias),
      bias.role ?? null,
      describeErrors(bias.errors),
      ...names.map((name) => flagged(bias.parameters[name])),
    ]),
  };
}

export function inputTable(inputs: readonly InputRecord[]): ResultTable {
  const sourced = (value: string | undefined, source: string | undefined): string | null =>
    value === undefined ? null : source ? `${value} (${source})` : value;
  return {
    title: 'Input files, what each was taken to be, and on whose word',
    columns: labelled('File', 'Device', 'Role', 'SHA-256'),
    rows: inputs.map(({ file, sha256, labels, sources }) => [
      file,
      sourced(labels.device, sources.device),
      sourced(labels.role, sources.role),
      sha256,
    ]),
  };
}
