import { describe, fileStem } from 'pinchoff/core';
import { faultsOf, type ModelResult, type Result } from '../result.js';
import { figure } from './figure.js';
import { type Markup, markup } from './markup.js';
import { describeCheck, list, page } from './page.js';
import { biasTable, describeErrors, inputTable, parameterTable, table } from './tables.js';

const GENERAL = 'Results';

/** A model that is not the device's main one has a section of its own. */
const sectionOf = ({ name, device }: ModelResult): string =>
  name === fileStem(device) ? device : name;

export function writeReport(result: Result): string {
  const title = `Pinchoff: ${result.method}`;
  const sections = new Set([
    ...result.devices.map(({ name }) => name),
    ...result.models.map(sectionOf),
    ...[...result.tables, ...result.plots].map(({ section = GENERAL }) => section),
  ]);
  return page(
    title,
    markup`${list('faults', faultsOf(result))}${list('warnings', result.warnings.map(describe))}${list('notes', result.notes)}
${[...sections].map((name) => section(result, name))}
<h2>Origin</h2>
<p>Made by Pinchoff ${result.version} in ${result.seconds.total.toFixed(2)} s, with the options
<code>${JSON.stringify(result.options, null, 1)}</code></p>
${table(inputTable(result.inputs))}`,
  );
}

function section(result: Result, name: string): Markup {
  const here = ({ section = GENERAL }: { section?: string }): boolean => section === name;
  const devices = result.devices.filter((device) => device.name === name);
  const checks = result.models
    .filter((model) => sectionOf(model) === name)
    .flatMap((model) => model.checks)
    .map(describeCheck);
  const fits = devices.map(({ status, errors }) => `Fit ${status}: ${describeErrors(errors)}`);
  const tables = [
    ...devices.map(parameterTable),
    ...result.tables.filter(here),
    ...devices.map(biasTable),
  ];
  return markup`<h2>${name}</h2>${list('notes', [...fits, ...checks])}
${tables.filter(({ rows }) => rows.length > 0).map(table)}
<div class="figures">${result.plots.filter(here).map(figure)}</div>`;
}
