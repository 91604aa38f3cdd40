import { count, InputError, type ProgressListener } from 'pinchoff/core';
import { type LabelledSweep, type Measurement, type Role, ROLES } from 'pinchoff/formats';
import { extent, median } from 'pinchoff/numerics';
import {
  deembed,
  describeBand,
  type Fixture,
  isSameGrid,
  type Network,
  sAt,
  sTrace,
  T0,
} from 'pinchoff/rf';
import { z } from 'zod';
import { defineMethod, type MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { type Corrected, correctionPlots, datasetFiles } from './corrected-files.js';
import { about, eachFile, fullTable, columnsOf } from './findings.js';
import { fixturePart, onlySweep, trimToBand } from './fixture-parts.js';

const TECHNIQUES = {
  'open-short': ['open', 'short'],
  'short-open': ['short', 'open'],
  open: ['open'],
  short: ['short'],
  cascade: [],
} as const;

type Technique = keyof typeof TECHNIQUES;

const FIXTURE_ROLES: readonly Role[] = ['open', 'short', 'input-network', 'output-network'];
/** A step in S between a fixture's points, past which a straight line may be wrong by 0.005. */
const COARSE_STEP = 0.2;

const options = z.strictObject({
  technique: z
    .enum(['auto', ...(Object.keys(TECHNIQUES) as Technique[])])
    .default('auto')
    .describe(
      'What to remove. By default: the input and output networks, if there are any, then open-short, or whichever dummy there is',
    ),
  temperature: z
    .number()
    .nonnegative()
    .optional()
    .describe(
      "The fixture's temperature in kelvin, for its thermal noise. By default each measurement's own, or 290",
    ),
});

/** A cold transistor can look like a dummy, so one known only by its data gives way to one that is named. */
function sortFiles(
  measurements: readonly Measurement[],
): Record<'devices' | 'parts', Measurement[]> {
  const networks = measurements.filter(
    ({ labels, sweeps }) => sweeps.length > 0 && labels.role !== 'switch-terms',
  );
  const named = new Set(
    networks.filter(({ sources }) => sources.role !== 'data').map(({ labels }) => labels.role),
  );
  const isPart = ({ labels: { role }, sources }: Measurement): boolean =>
    FIXTURE_ROLES.includes(role) && (sources.role !== 'data' || !named.has(role));
  return { devices: networks.filter((one) => !isPart(one)), parts: networks.filter(isPart) };
}

/** Whether there are networks to de-embed, and both dummies or a cascade fixture to do it with. */
export function canDeembed(measurements: readonly Measurement[]): boolean {
  const { devices, parts } = sortFiles(measurements);
  const has = (role: Role): boolean =>
    parts.some(({ labels, sweeps }) => labels.role === role && sweeps[0].z0.length === 2);
  return (
    devices.length > 0 &&
    ((has('open') && has('short')) || has('input-network') || has('output-network'))
  );
}

export const deembedMethod = defineMethod({
  name: 'deembed',
  summary: 'Removes pads, leads and fixtures from S-parameters and noise parameters.',
  roles: ROLES.filter((role) => role !== 'switch-terms' && role !== 'error-terms'),
  suggestedFor: [
    ['open', 'short', 'input-network', 'output-network'],
    ['hot', 'pinchoff', 'forward', 'other'],
  ],
  queue: 'extraction',
  options,
  run({ measurements }, chosen, { progress }) {
    const { devices, parts } = sortFiles(measurements);
    if (devices.length === 0)
      throw new InputError('there are no S-parameters of a device to de-embed');
    const { done, warnings } = eachFile(devices, progress, (device, share) =>
      deembedFile(device, parts, chosen, share),
    );
    const table = fullTable(
      'De-embedded files',
      'De-embedding',
      columnsOf(done, [
        ['File', '', ({ parent }) => parent.file],
        ['Technique', '', ({ technique }) => technique],
        ['Removed', '', ({ removed }) => removed.join(', ')],
        ['Band', '', ({ sweeps }) => describeBand(sweeps[0].frequency)],
      ]),
    );
    const techniques = [...new Set(done.map(({ technique }) => technique))].join('; ');
    return mergeOutputs([
      {
        warnings,
        tables: [table],
        notes: [`De-embedded ${count(done.length, 'file')}: ${techniques}.`],
      },
      ...done.map(({ findings }) => findings),
      correctionPlots(done),
      {
        files: datasetFiles(
          'de-embedded',
          done,
          `De-embedded by Pinchoff: ${techniques}`,
          measurements,
        ),
      },
    ]);
  },
});

interface Deembedded extends Corrected {
  technique: string;
  removed: string[];
  findings: MethodOutput;
}

function deembedFile(
  device: Measurement,
  parts: readonly Measurement[],
  chosen: z.output<typeof options>,
  progress: ProgressListener,
): Deembedded {
  const { kinds, dummies, input, output } = chooseParts(device, parts, chosen.technique);
  const used = [input, output, ...dummies].filter((part) => part !== undefined);
  const temperature = chosen.temperature ?? device.labels.temperature ?? T0;
  const ports = device.sweeps[0].z0.length;
  if ((input ?? output) && ports !== 2)
    throw new InputError('only a two-port can be taken out of a cascade');
  const fixture: Fixture = {
    input: input && onlySweep(input, 2),
    output: output && onlySweep(output, 2),
    dummies: dummies.map((dummy, k) => ({ kind: kinds[k], network: onlySweep(dummy, ports) })),
    temperature,
  };
  const messages: string[] = [];
  const sweeps = device.sweeps.map((sweep): LabelledSweep => {
    const inBand = trimToBand(
      sweep,
      used.map((part) => part.sweeps[0].frequency),
      'the fixture',
    );
    const { network, warnings } = deembed(inBand.network, fixture, progress);
    messages.push(...inBand.warnings, ...warnings);
    const { bias, variables, role } = sweep;
    return { ...network, bias, variables, role };
  });
  const findings = {
    warnings: [
      ...about(device.file, messages),
      ...dummies.flatMap((dummy, k) => about(dummy.file, mistakenDummy(kinds[k], dummy.sweeps[0]))),
      ...used.flatMap((part) => about(part.file, coarseGrid(part.sweeps[0], sweeps[0]))),
    ],
    notes: sweeps.some(({ noise }) => noise)
      ? [`The fixture's thermal noise was removed as that of ${temperature} K.`]
      : [],
  };
  const technique = [
    ...((input ?? output) ? ['cascade'] : []),
    ...(kinds.length > 0 ? [kinds.join('-')] : []),
  ].join(', then ');
  return { parent: device, sweeps, technique, removed: used.map(({ file }) => file), findings };
}

function chooseParts(
  device: Measurement,
  parts: readonly Measurement[],
  technique: Technique | 'auto',
): {
  kinds: readonly ('open' | 'short')[];
  dummies: Measurement[];
  input?: Measurement;
  output?: Measurement;
} {
  const find = (role: Role): Measurement | undefined => fixturePart(role, device, parts);
  const kinds =
    technique === 'auto' ? TECHNIQUES['open-short'].filter(find) : TECHNIQUES[technique];
  const dummies = kinds.map((kind) => {
    const dummy = find(kind);
    if (!dummy)
      throw new InputError(`${technique} de-embedding needs a measurement with the role ${kind}`);
    return dummy;
  });
  const cascade = technique === 'auto' || technique === 'cascade';
  const [input, output] = cascade ? [find('input-network'), find('output-network')] : [];
  if (dummies.length === 0 && !input && !output) {
    const wanted = `${technique === 'auto' ? 'open, short, ' : ''}input-network or output-network`;
    throw new InputError(`there is nothing to remove: no measurement has the role ${wanted}`);
  }
  return { kinds, dummies, input, output };
}

function mistakenDummy(kind: 'open' | 'short', dummy: Network): string[] {
  const lowEnd = [...dummy.frequency.keys()].slice(0, 5);
  const real = median(lowEnd.map((point) => sAt(dummy, point).at(0, 0).re));
  const other = kind === 'open' ? 'a short' : 'an open';
  return real * (kind === 'open' ? 1 : -1) < -0.5
    ? [`is used as the ${kind} dummy, but looks like ${other} at its lowest frequencies`]
    : [];
}

function coarseGrid(part: Network, device: Network): string[] {
  if (isSameGrid(part.frequency, device.frequency)) return [];
  const own = new Set(part.frequency);
  if (device.frequency.every((hertz) => own.has(hertz))) return [];
  const steps = part.z0.map((_, row) => {
    const trace = sTrace(part, row, 0);
    return median(trace.slice(1).map((s, k) => s.sub(trace[k]).abs()));
  });
  return extent(steps)[1] > COARSE_STEP
    ? [
        "changes too much between its frequencies to be interpolated well: measure it on the device's grid",
      ]
    : [];
}
