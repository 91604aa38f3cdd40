import type { Model } from 'pinchoff/circuit';
import { engineering, InputError, percent } from 'pinchoff/core';
import {
  describeRule,
  type ElementName,
  elementsAtSize,
  elementUnit,
  fitScalable,
  type GateSize,
  ruleParameters,
  ruleValue,
  scalableCircuit,
  type ScalableModel,
  type SizedExtraction,
  smallSignalNetwork,
  totalWidth,
  type WidthRule,
} from 'pinchoff/fet';
import { extent, linspace, mean } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import type { MethodOutput, ModelOutput } from '../method.js';
import { type Plot, series } from '../plot.js';
import type { ResultTable } from '../result.js';
import { frequencyRange, PROBE_POINTS } from './cards.js';

const SCALABLE = 'scalable';
/** Rules that miss a size by more than this S error, and by twice its own fit's, are poor. */
const POOR_SCALING = 0.03;

/** The width rules over every size that was extracted, as one card with its evidence. */
export function scalableOutput(sizes: readonly SizedExtraction[], wanted?: Bias): MethodOutput {
  const model = fitScalable(sizes, wanted);
  if (!model) {
    const lack = `no scalable model was made: it needs two gate widths measured at ${wanted ? describeBias(wanted) : 'the same Vgs and Vds'}`;
    if (wanted) throw new InputError(lack);
    return new Set(sizes.map(totalWidth)).size > 1 ? { warnings: [{ message: lack }] } : {};
  }
  const leftOut = model.sizes.map(({ leftOutError = 0 }) => leftOutError);
  const missing = sizes.filter(({ name }) => !model.sizes.some((size) => size.name === name));
  const messages = [
    ...model.sizes
      .filter(({ error, fit }) => error > Math.max(POOR_SCALING, 2 * fit.error))
      .map(
        ({ name, error }) =>
          `the width rules fit ${name} poorly, with an S error of ${percent(error)}; prefer its own card`,
      ),
    ...missing.map(
      ({ name }) =>
        `${name} has no sweep at ${describeBias(model.bias)}, and no part in the scalable model`,
    ),
  ];
  return {
    models: [cardOf(model)],
    notes: [
      `The scalable model, at ${describeBias(model.bias)}, has an S error of ${percent(mean(model.sizes.map(({ error }) => error)))} over its sizes, and of ${percent(mean(leftOut))} (at worst ${percent(extent(leftOut)[1])}) on a size left out.`,
    ],
    warnings: messages.map((message) => ({ message })),
    tables: [sizeTable(model), ruleTable(model)],
    plots: rulesOf(model).map(([name, rule]) => rulePlot(model, name, rule)),
  };
}

function rulesOf({ rules }: ScalableModel): [ElementName, WidthRule][] {
  return Object.entries(rules) as [ElementName, WidthRule][];
}

function cardOf({ rules, sizes, bias }: ScalableModel): ModelOutput {
  const range = (
    quantity: string,
    unit: string,
    of: (size: GateSize) => number,
  ): Model['validity'][number] => {
    const [low, high] = extent(sizes.map(of));
    return { quantity, unit, low, high };
  };
  const bands = sizes.map(({ extraction }) => extraction.band);
  const band = extent(bands.flat());
  const shared: [number, number] = [band[0], extent(bands.map(([, top]) => top))[0]];
  const rising = sizes.toSorted((first, second) => totalWidth(first) - totalWidth(second));
  const middle = rising[rising.length >> 1];
  const between = { fingers: middle.fingers + 2, fingerWidth: 0.7 * middle.fingerWidth };
  const grid = linspace(shared[0], shared[1], PROBE_POINTS);
  return {
    model: {
      device: SCALABLE,
      family: 'small-signal-scalable',
      title: 'small-signal equivalent circuit, for nf fingers of width wf',
      circuit: scalableCircuit(rules, middle),
      bias,
      variants: [],
      validity: [
        frequencyRange(shared),
        range('nf', '', ({ fingers }) => fingers),
        range('wf', 'm', ({ fingerWidth }) => fingerWidth),
        range('width', 'm', totalWidth),
      ],
    },
    probes: [rising[0], middle, between, rising[rising.length - 1]].map((size) => ({
      parameters: { nf: size.fingers, wf: size.fingerWidth },
      expected: smallSignalNetwork(elementsAtSize(rules, size), grid),
    })),
    sweeps: sizes.map((size) => ({
      ...smallSignalNetwork(elementsAtSize(rules, size), size.fit.sweep.frequency),
      bias,
      variables: { nf: size.fingers, wf: size.fingerWidth },
    })),
  };
}

function sizeTable({ sizes }: ScalableModel): ResultTable {
  return {
    title: 'S error of the scalable model at each size',
    section: SCALABLE,
    columns: [
      { label: 'Device' },
      { label: 'Fingers' },
      { label: 'Finger width', unit: 'm' },
      { label: 'Its own fit', unit: '%' },
      { label: 'The rules', unit: '%' },
      { label: 'The rules, fitted without it', unit: '%' },
    ],
    rows: sizes.map(({ name, fingers, fingerWidth, fit, error, leftOutError }) => [
      name,
      fingers,
      fingerWidth,
      100 * fit.screenedError,
      100 * error,
      leftOutError === undefined ? null : 100 * leftOutError,
    ]),
  };
}

function ruleTable(model: ScalableModel): ResultTable {
  return {
    title: 'Width rules, where W = nf wf',
    section: SCALABLE,
    columns: [
      { label: 'Element' },
      { label: 'Rule' },
      { label: 'Coefficients' },
      { label: 'Worst miss', unit: '%' },
    ],
    rows: rulesOf(model).map(([name, rule]) => {
      const misses = (model.points[name] ?? []).map((point) => {
        const ruled = ruleValue(rule, point);
        return (
          Math.abs(ruled - point.value) / (Math.max(Math.abs(ruled), Math.abs(point.value)) || 1)
        );
      });
      const coefficients = ruleParameters(name, rule).map(
        (parameter) => `${parameter.name} = ${engineering(parameter.value, parameter.unit)}`,
      );
      return [name, describeRule(name, rule), coefficients.join(', '), 100 * extent(misses)[1]];
    }),
  };
}

function rulePlot({ points }: ScalableModel, name: ElementName, rule: WidthRule): Plot {
  const rising = (points[name] ?? []).toSorted(
    (first, second) => totalWidth(first) - totalWidth(second),
  );
  const widths = rising.map(totalWidth);
  return {
    kind: 'xy',
    title: `${name} against width`,
    section: SCALABLE,
    x: { label: 'Total width', unit: 'm' },
    y: { label: name, unit: elementUnit(name) },
    series: [
      series(
        name,
        'points',
        widths,
        rising.map(({ value }) => value),
      ),
      series(
        name,
        'line',
        widths,
        rising.map((point) => ruleValue(rule, point)),
      ),
    ],
  };
}
