import { InputError, type ProgressListener, quote } from 'pinchoff/core';
import { type LabelledSweep, type Measurement, ROLES } from 'pinchoff/formats';
import { spread } from 'pinchoff/numerics';
import { type Cutoff } from 'pinchoff/rf';
import { defineMethod, type MethodOutput } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import type { ResultTable } from '../../result.js';
import { type Corrected, datasetFiles, liveliest } from '../corrected-files.js';
import {
  about,
  columnsOf,
  csvFiles,
  eachFile,
  fullTable,
  MOST_PLOTTED,
  placeName,
} from '../findings.js';
import { baseName, stemOf } from '../names.js';
import { analyse, type Analysis } from './analyse.js';
import { type NetworkOptions, networkOptions } from './options.js';
import { changesNetwork } from './transform.js';

/** A file, and for each of its sweeps the networks that make the result. */
interface Job {
  file: string;
  parent: Measurement;
  partsFor(sweep: LabelledSweep): LabelledSweep[];
}

interface Analysed extends Corrected {
  file: string;
  analyses: Omit<Analysis, 'detail' | 'network' | 'full'>[];
  full: Analysis['full'][];
  detail: MethodOutput;
}

/** Of all the CSV files of a run, which are held in memory. */
const MOST_CELLS = 10_000_000;

export const networkMethod = defineMethod({
  name: 'network',
  summary:
    'Converts, renormalises and connects networks, changes the common terminal, and finds gains, stability, fT, fmax and noise.',
  roles: ROLES.filter((role) => role !== 'error-terms'),
  suggestedFor: [['hot', 'other']],
  queue: 'extraction',
  options: networkOptions,
  run({ measurements }, options, { progress }) {
    const chosen = chosenFiles(measurements, options.files);
    const jobs = options.connect
      ? [connection(chosen, options.connect)]
      : [...new Set(chosen)].map((parent): Job => ({
          file: parent.file,
          parent,
          partsFor: (sweep) => [sweep],
        }));
    const transistors = jobs.filter(({ parent }) => parent.labels.role === 'hot');
    const shown = new Set(
      spread(
        transistors.length > 0 && jobs.length > MOST_PLOTTED ? transistors : jobs,
        MOST_PLOTTED,
      ),
    );
    const room = { cells: MOST_CELLS };
    const { done, warnings } = eachFile(jobs, progress, (job, share) =>
      analyseFile(job, shown.has(job), options, room, share),
    );
    progress({ fraction: 1, message: 'writing' });
    const tablesFor = (kind: keyof Analysis['full']): { file: string; full: ResultTable }[] =>
      done.flatMap(({ file, full }) =>
        full.flatMap(({ [kind]: table }) => (table ? [{ file, full: table }] : [])),
      );
    return mergeOutputs([
      {
        warnings: [
          ...warnings,
          ...done.flatMap(({ file, analyses }) =>
            about(
              file,
              analyses.flatMap((one) => one.warnings),
            ),
          ),
        ],
        notes: notesOn(chosen, done, options),
        tables: [summary(done.flatMap(({ analyses }) => analyses))],
        files: [
          ...(['network', 'noise', 'correlation'] as const).flatMap((kind) =>
            csvFiles(tablesFor(kind), kind),
          ),
          ...(changesNetwork(options)
            ? datasetFiles('network', done, 'Transformed by Pinchoff')
            : []),
        ],
      },
      ...done.map(({ detail }) => detail),
    ]);
  },
});

function chosenFiles(
  measurements: readonly Measurement[],
  names: readonly string[],
): Measurement[] {
  const networks = measurements.filter(({ sweeps }) => sweeps.length > 0);
  if (networks.length === 0) throw new InputError('there are no S-parameters to analyse');
  if (names.length === 0) return networks;
  return names.map((name) => {
    const exact = networks.filter(({ file }) => file === name);
    const found =
      exact.length > 0
        ? exact
        : networks.filter(({ file }) => baseName(file) === name || stemOf(file) === name);
    if (found.length === 1) return found[0];
    throw new InputError(
      `option files: ${found.length === 0 ? 'no network is' : 'several networks are'} named ${quote(name)}`,
    );
  });
}

/** One of the files may hold several biases, and then there is a result for each. */
function connection(files: readonly Measurement[], how: string): Job {
  if (files.length < 2) throw new InputError('a connection needs two networks or more');
  const swept = [...new Set(files.filter(({ sweeps }) => sweeps.length > 1))];
  if (swept.length > 1)
    throw new InputError(
      `only one file of a connection may hold several sweeps, but ${swept.map(({ file }) => file).join(' and ')} do`,
    );
  const lead = swept.at(0) ?? files[0];
  const file = `${how}.s${lead.sweeps[0].z0.length}p`;
  const sweeps = swept.length > 0 ? lead.sweeps : [{ ...lead.sweeps[0], bias: {}, variables: {} }];
  const parent = {
    ...lead,
    file,
    format: '',
    labels: { role: 'other' as const },
    extras: {},
    sweeps,
  };
  return {
    file,
    parent,
    partsFor: (sweep) => files.map((one) => (one === lead ? sweep : one.sweeps[0])),
  };
}

function analyseFile(
  job: Job,
  shown: boolean,
  options: NetworkOptions,
  room: { cells: number },
  progress: ProgressListener,
): Analysed {
  const { file, parent } = job;
  const showing = shown ? liveliest(parent.sweeps) : undefined;
  // A result that is no longer a common-source transistor must not be fitted as one.
  const other =
    options.connect !== undefined ||
    options.terminate !== undefined ||
    (options.to ?? 'common-source') !== 'common-source';
  const result: Analysed = {
    file,
    parent,
    sweeps: [],
    analyses: [],
    full: [],
    detail: {},
    role: other ? 'other' : undefined,
  };
  for (const sweep of parent.sweeps) {
    const analysis = analyse(placeName(file, sweep.bias), job.partsFor(sweep), options, progress);
    const { name, ft, fmax, leastMu, unstable, warnings } = analysis;
    result.sweeps.push({
      ...analysis.network,
      bias: sweep.bias,
      variables: sweep.variables,
      role: sweep.role,
    });
    result.analyses.push({ name, ft, fmax, leastMu, unstable, warnings });
    const { network: table } = analysis.full;
    room.cells -= (table?.rows.length ?? 0) * (table?.columns.length ?? 0);
    if (room.cells >= 0) result.full.push(analysis.full);
    else
      warnings.push(
        `not all of it is in the CSV files, which hold at most ${MOST_CELLS.toLocaleString('en')} values a run: choose fewer with the option files`,
      );
    if (sweep === showing) result.detail = analysis.detail();
  }
  return result;
}

function summary(analyses: Analysed['analyses']): ResultTable {
  const how = (cutoff?: Cutoff): string | undefined =>
    cutoff && (cutoff.extrapolated ? 'extrapolated' : 'measured');
  return fullTable(
    'Networks',
    'Summary',
    columnsOf(analyses, [
      ['Network', '', ({ name }) => name],
      ['fT', 'Hz', ({ ft }) => ft?.frequency],
      ['fT is', '', ({ ft }) => how(ft)],
      ['fmax', 'Hz', ({ fmax }) => fmax?.frequency],
      ['fmax is', '', ({ fmax }) => how(fmax)],
      ['Least mu', '', ({ leastMu }) => leastMu],
      ['Potentially unstable', '', ({ unstable }) => unstable],
    ]),
  );
}

function notesOn(
  chosen: readonly Measurement[],
  done: readonly Analysed[],
  options: NetworkOptions,
): string[] {
  const analyses = done.flatMap((one) => one.analyses);
  const notes = [
    options.connect &&
      `Connected in ${options.connect}: ${chosen.map(({ file }) => file).join(', ')}.`,
    options.to &&
      'Everything between the terminals and ground turns with the transistor, so its pads should have been de-embedded.',
    [options.reference ?? []].flat().some((one) => typeof one === 'string' && /[ij]/i.test(one)) &&
      'The tables hold power waves against the complex references. Network files and charts keep real ones.',
    analyses.some(({ ft, fmax }) => ft?.extrapolated === true || fmax?.extrapolated) &&
      'Where fT or fmax is beyond the band, it is extrapolated from the top of the band at -20 dB a decade.',
    analyses.length > done.filter(({ detail }) => detail.tables).length &&
      'Only some sweeps are shown in detail; the CSV files hold them all.',
  ];
  return notes.filter((note) => typeof note === 'string');
}
