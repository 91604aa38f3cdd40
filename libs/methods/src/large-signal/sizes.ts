import { percent, type ProgressListener } from 'pinchoff/core';
import {
  estimatesOfFet,
  FetResponse,
  fitSizes,
  type LargeSignalSettings,
  type PreparedFet,
  scoreFet,
  widthOf,
} from 'pinchoff/fet';
import { maxBy } from 'pinchoff/numerics';
import type { MethodOutput } from '../method.js';
import type { ResultTable } from '../result.js';
import { fetChecks, fetModel, fetProbes, sizeValidity, validityOf } from './cards.js';
import type { DeviceFit } from './compact.js';
import { POOR_ERRORS } from './output.js';

const SCALABLE = 'scalable';
const SECTION = 'Scaling';

/** One card for every finger count and width, fitted to all the sizes together. */
export function scalableOutput(
  fits: readonly { prepared: PreparedFet; fit: DeviceFit }[],
  { weights, fix }: LargeSignalSettings,
  progress: ProgressListener,
): MethodOutput {
  const sizes = fits.map(({ prepared, fit }) => ({
    prepared,
    fet: fit.unscaled,
    title: fit.model.title,
  }));
  const tick = (): void => progress({ fraction: 0, message: 'fitting all sizes together' });
  const { fet, reference, problem, status } = fitSizes(sizes, weights, tick);
  if (status === 'failed') {
    return {
      warnings: [
        { message: 'the fit of one model to all the sizes failed, so each has only its own card' },
      ],
    };
  }
  const { prepared } = reference;
  const title = `${sizes.find((size) => size === reference)?.title}; one model for every size`;
  const own = fetModel({ ...prepared, name: SCALABLE }, fet, title);

  const validity = [
    ...validityOf(prepared.data),
    ...sizeValidity(sizes.map((size) => size.prepared.nominal)),
  ];
  const model = { ...own, validity };
  const response = new FetResponse(fet, [], tick);
  const other = maxBy(sizes, (size) =>
    Math.abs(Math.log(widthOf(size.prepared.nominal) / widthOf(prepared.nominal))),
  );
  const { fingers, fingerWidth } = other.prepared.nominal;
  const probes = [
    ...fetProbes(model, response, prepared.nominal),
    ...fetProbes(model, response, other.prepared.nominal, { nf: fingers, wf: fingerWidth }),
  ];
  const scores = sizes.map(({ prepared: { name, nominal, data, floors } }) => ({
    name,
    nominal,
    ...scoreFet(response, data, floors),
  }));
  const worst = maxBy(scores, ({ current = 0 }) => current);
  const errors: ResultTable = {
    ...{ section: SECTION, title: 'Errors of the scalable model at each size' },
    columns: [
      ...[{ label: 'Device' }, { label: 'Fingers' }, { label: 'Finger width', unit: 'm' }],
      ...['Current error', 'S error'].map((label) => ({ label, unit: '%' })),
    ],
    rows: scores.map(({ name, nominal, current, s }) => {
      return [
        name,
        nominal.fingers,
        nominal.fingerWidth,
        ...[current, s].map((e) => (e === undefined ? null : 100 * e)),
      ];
    }),
  };
  const parameters: ResultTable = {
    ...{
      section: SECTION,
      title: `Parameters of the scalable model, at the size of ${prepared.name}`,
    },
    columns: ['Parameter', 'Value', 'Standard error', 'Unit', 'Note'].map((label) => ({ label })),
    rows: Object.entries(estimatesOfFet(fet, prepared, problem, Object.keys(fix))).map(
      ([name, { value, stdError, unit, note = '' }]) => [name, value, stdError, unit, note],
    ),
  };
  return {
    notes: [
      `Every card takes a finger count nf and a finger width wf. A device's own card scales by the ideal rules from its size; ${SCALABLE} was fitted to all the sizes.`,
    ],
    models: [{ model, probes, sweeps: [], checks: fetChecks(model, prepared, progress) }],
    tables: [errors, parameters],
    warnings:
      (worst.current ?? 0) > POOR_ERRORS.current
        ? [
            {
              message: `${SCALABLE}: the sizes do not follow one rule well: its current error on ${worst.name} is ${percent(worst.current ?? 0)}`,
            },
          ]
        : [],
  };
}
