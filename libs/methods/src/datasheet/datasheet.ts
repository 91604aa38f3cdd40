import { variantName } from 'pinchoff/cards';
import type { Model, ValidRange } from 'pinchoff/circuit';
import { engineering } from 'pinchoff/core';
import { type Bias, describeBias } from 'pinchoff/rf';
import type { Plot } from '../plot.js';
import { figure } from '../report/figure.js';
import { markup } from '../report/markup.js';
import { describeCheck, list, page } from '../report/page.js';
import { describeErrors, table } from '../report/tables.js';
import type { ModelResult } from '../result.js';
import { datasheetPlots } from './plots.js';

/** What a designer needs to know of a model. */
export interface Datasheet extends ModelResult {
  title: string;
  pins: readonly string[];
  validity: readonly ValidRange[];
  /** Of a linear model: each bias, and the subcircuit for it. */
  biases: { subcircuit: string; bias: Bias }[];
  plots: Plot[];
}

export function datasheetOf(model: Model, result: ModelResult): Datasheet {
  const { title, circuit, validity, variants } = model;
  const biases = [undefined, ...variants].flatMap((variant) => {
    const { bias } = variant ?? model;
    return bias ? [{ subcircuit: variantName(result.subcircuit, variant), bias }] : [];
  });
  return { ...result, title, pins: circuit.pins, validity, biases, plots: datasheetPlots(model) };
}

export function writeDatasheet(sheet: Datasheet, origin: string): string {
  const { name, title, subcircuit, pins, validity, errors, checks, biases, files, plots } = sheet;
  const facts = [
    ['Subcircuit and module', subcircuit],
    ['Pin order', pins.join(' ')],
    ...validity.map(({ quantity, unit, low, high }) => [
      `Valid ${quantity}`,
      `${engineering(low, unit)} to ${engineering(high, unit)}`,
    ]),
    ['Fit errors', describeErrors(errors) || 'none of its own: it derives from a fitted model'],
    ['Files', files.join(', ')],
  ];
  const columns = (...labels: string[]): { label: string }[] => labels.map((label) => ({ label }));
  const rows = biases.map((one) => [one.subcircuit, describeBias(one.bias)]);
  return page(
    `${name}: ${title}`,
    markup`<p>${origin}</p>
${table({ title: 'Model', columns: columns('Item', 'Value'), rows: facts })}
${list('faults', checks.filter(({ passed }) => !passed).map(describeCheck))}
${list('notes', checks.filter(({ passed }) => passed).map(describeCheck))}
${rows.length > 0 && table({ title: 'Biases', columns: columns('Subcircuit', 'Bias'), rows })}
<div class="figures">${plots.map(figure)}</div>`,
  );
}
