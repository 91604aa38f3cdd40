import { describe } from 'pinchoff/core';
import { faultsOf, type Result } from '../result.js';
import { figure } from './figure.js';
import { type Markup, markup } from './markup.js';
import { STYLE } from './style.js';
import { biasTable, describeErrors, inputTable, parameterTable, table } from './tables.js';

const GENERAL = 'Results';

/** A page that needs no other file and runs no script. */
export function writeReport(result: Result): string {
  const title = `Pinchoff: ${result.method}`;
  const sections = new Set([
    ...result.devices.map(({ name }) => name),
    ...result.models.map(({ device }) => device),
    ...[...result.tables, ...result.plots].map(({ section = GENERAL }) => section),
  ]);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${list('faults', faultsOf(result))}${list('warnings', result.warnings.map(describe))}${list('notes', result.notes)}
${[...sections].map((name) => section(result, name))}
<h2>Origin</h2>
<p>Made by Pinchoff ${result.version} in ${result.seconds.total.toFixed(2)} s, with the options
<code>${JSON.stringify(result.options, null, 1)}</code></p>
${table(inputTable(result.inputs))}
</body></html>
`.text;
}

function list(kind: string, items: readonly string[]): Markup | false {
  const entries = items.map((item) => markup`<li>${item}</li>`);
  return items.length > 0 && markup`<ul class="${kind}">${entries}</ul>`;
}

function section(result: Result, name: string): Markup {
  const here = ({ section = GENERAL }: { section?: string }): boolean => section === name;
  const devices = result.devices.filter((device) => device.name === name);
  const checks = result.models
    .filter(({ device }) => device === name)
    .flatMap((model) => model.checks)
    .map((check) => `${check.passed ? 'Passed' : 'FAILED'} ${check.name} check: ${check.detail}`);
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
