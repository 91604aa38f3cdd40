import { engineering, type Estimate } from 'pinchoff/core';
import {
  BASIC_INTRINSIC_NAMES,
  closedFormIntrinsic,
  elementUnit,
  PARASITIC_NAMES,
  type SmallSignalExtraction,
} from 'pinchoff/fet';
import { median } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { ResultTable } from '../../result.js';

/** The parasitics by each classic method, beside the result. */
export function methodTable(
  section: string,
  { direct, estimates }: SmallSignalExtraction,
): ResultTable {
  const ofResult = (
    label: string,
    part: (estimate: Estimate) => number,
  ): ResultTable['rows'][number] => [
    label,
    ...PARASITIC_NAMES.map((name) => part(estimates[name])),
    null,
    null,
  ];
  return {
    title: 'Parasitics by each method',
    section,
    columns: [
      { label: 'Method' },
      ...PARASITIC_NAMES.map((name) => ({ label: name, unit: elementUnit(name) })),
      { label: 'Also found' },
      { label: 'Caveat' },
    ],
    rows: [
      ofResult('result', ({ value }) => value),
      ofResult('its standard error', ({ stdError }) => stdError),
      ...direct.map(({ method, values, others = {}, caveat }) => [
        method,
        ...PARASITIC_NAMES.map((name) => values[name] ?? null),
        Object.entries(others)
          .map(([name, { value, unit }]) => `${name} = ${engineering(value, unit)}`)
          .join(', ') || null,
        caveat ?? null,
      ]),
    ],
  };
}

/** The intrinsic elements of the card's first bias, in closed form and as fitted. */
export function intrinsicTable(
  section: string,
  { biases, highestGain, shell }: SmallSignalExtraction,
): ResultTable {
  const { measured, estimates, sweep } = biases[highestGain];
  const { traces, values } = closedFormIntrinsic(measured, shell);
  return {
    title: `Intrinsic elements at ${describeBias(sweep.bias)}`,
    section,
    columns: [
      'Element',
      'Result',
      'Standard error',
      'Closed form',
      'Its spread over frequency',
      'Note',
    ].map((label) => ({ label })),
    rows: BASIC_INTRINSIC_NAMES.map((name) => {
      const { value, stdError, unit, note } = estimates[name];
      const spread = median(traces[name].map((point) => Math.abs(point - values[name])));
      return [
        name,
        engineering(value, unit),
        engineering(stdError, unit, 2),
        engineering(values[name], unit),
        Number.isFinite(spread) ? engineering(spread, unit, 2) : null,
        note ?? null,
      ];
    }),
  };
}
