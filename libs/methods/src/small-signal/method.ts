import { type Check, count, InputError, percent, stage } from 'pinchoff/core';
import {
  DEVICE_SWEEP_ROLES,
  type DeviceData,
  DUMMY_ROLES,
  extractSmallSignal,
  isSmallSignalSweep,
  type SmallSignalExtraction,
} from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { z } from 'zod';
import { defineMethod, type MethodContext, type MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { linearOutput } from './cards.js';
import { smallSignalResult } from './device-result.js';
import { groupByDevice } from './devices.js';
import { extractionOptions } from './options.js';
import { biasEvidence } from './report/bias-plots.js';
import { frequencyPlots } from './report/frequency-plots.js';
import { intrinsicTable, methodTable } from './report/tables.js';
import { scalableOutput } from './scalable.js';
import { extrapolationWarnings, touchstoneFiles, touchstoneOptions } from './touchstone.js';

const MOST_DEVICES_PLOTTED = 12;
/** A circuit with a greater S error than this is no model of the device at all. */
const WORST_USABLE_ERROR = 0.25;

const options = extractionOptions.extend({
  configurations: z
    .array(z.enum(['common-gate', 'common-drain']))
    .default([])
    .describe('Cards to write beside the common-source one.'),
  scaleAt: z
    .tuple([z.number(), z.number()])
    .optional()
    .describe(
      "The scalable model's Vgs and Vds; by default, the highest-gain bias that the sizes share.",
    ),
  touchstone: touchstoneOptions,
});

type Options = z.output<typeof options>;

interface Extracted extends DeviceData {
  extraction: SmallSignalExtraction;
}

export const smallSignal = defineMethod({
  name: 'small-signal',
  summary: "Extracts each FET's equivalent circuit: shared parasitics, and elements for each bias.",
  options,
  roles: [...DEVICE_SWEEP_ROLES, ...DUMMY_ROLES, 'iv', 'gate-iv'],
  suggestedFor: [DEVICE_SWEEP_ROLES],
  queue: 'extraction',
  run({ measurements }, chosen, context) {
    const devices = groupByDevice(measurements, DEVICE_SWEEP_ROLES, { byTemperature: true });
    if (devices.length === 0) throw new InputError(whatIsMissing(measurements));
    const extracted: Extracted[] = [];
    const refusals: InputError[] = [];
    const outputs = devices.flatMap((device, index) => {
      const within = stage(
        context.progress,
        index / devices.length,
        (index + 1) / devices.length,
        device.name,
      );
      const extraction = unlessRefused(
        () => extractSmallSignal(device, chosen, stage(within, 0, 0.9)),
        refusals,
      );
      if (!extraction) return [];
      extracted.push({ ...device, extraction });
      const plotted = extracted.length <= MOST_DEVICES_PLOTTED;
      return [
        outputOf(device.name, extraction, chosen, plotted, {
          ...context,
          progress: stage(within, 0.9, 1),
        }),
      ];
    });
    if (outputs.length === 0) throw refusals[0];
    const unplotted = extracted.length - MOST_DEVICES_PLOTTED;
    return mergeOutputs([
      {
        warnings: refusals.map((refusal) => ({
          ...refusal.toWarning(),
          message: `a device has no model: ${refusal.reason}`,
        })),
      },
      ...outputs,
      scalableOf(extracted, chosen),
      {
        notes:
          unplotted > 0 ? [`There are no plots of the last ${count(unplotted, 'device')}.`] : [],
      },
    ]);
  },
});

/** One device that cannot be fitted must not cost the others their models. */
function unlessRefused<Value>(work: () => Value, refusals: InputError[]): Value | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refusals.push(error);
    return undefined;
  }
}

function whatIsMissing(measurements: readonly Measurement[]): string {
  const sweeps = measurements.flatMap((measurement) => measurement.sweeps);
  const roles = [...new Set(sweeps.map(({ role }) => role))].join(', ');
  const found = sweeps.some(isSmallSignalSweep)
    ? 'there are only dummies'
    : `the sweeps' roles are: ${roles}`;
  return `small-signal needs two-port S-parameters of a transistor, biased or cold; ${sweeps.length > 0 ? found : 'there are no S-parameters'}`;
}

function outputOf(
  name: string,
  extraction: SmallSignalExtraction,
  { configurations, touchstone }: Options,
  plotted: boolean,
  context: MethodContext,
): MethodOutput {
  const evidence = plotted ? biasEvidence(name, extraction) : { plots: [], tables: [] };
  return {
    warnings: [
      ...extraction.warnings,
      ...(touchstone ? extrapolationWarnings(name, extraction, touchstone) : []),
    ],
    notes: extraction.notes.map((note) => `${name}: ${note}`),
    devices: [smallSignalResult(name, extraction)],
    models: (['common-source', ...new Set(configurations)] as const).map((configuration) => ({
      ...linearOutput(name, extraction, configuration, context.progress),
      checks: [fitCheck(extraction)],
      attachments:
        touchstone && touchstoneFiles(name, extraction, configuration, touchstone, context),
    })),
    tables: [methodTable(name, extraction), intrinsicTable(name, extraction), ...evidence.tables],
    plots: [...(plotted ? frequencyPlots(name, extraction) : []), ...evidence.plots],
  };
}

function fitCheck({ errors }: SmallSignalExtraction): Check {
  const value = errors.sScreened ?? errors.s;
  const passed = value <= WORST_USABLE_ERROR;
  const detail = `the mean S error is ${percent(value)}${passed ? '' : ', so that the circuit does not describe this device'}`;
  return { name: 'fit', passed, detail, value, limit: WORST_USABLE_ERROR };
}

/** Sizes at other temperatures than the first follow other rules. */
function scalableOf(extracted: readonly Extracted[], { scaleAt }: Options): MethodOutput {
  const sizes = extracted.flatMap(({ name, fingers, fingerWidth, extraction }) =>
    fingers && fingerWidth ? [{ name, fingers, fingerWidth, extraction }] : [],
  );
  const alike = sizes.filter(
    ({ extraction }) => extraction.temperature === sizes[0].extraction.temperature,
  );
  return scalableOutput(alike, scaleAt && { vgs: scaleAt[0], vds: scaleAt[1] });
}
