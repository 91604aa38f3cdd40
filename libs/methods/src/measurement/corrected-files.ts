import {
  convert,
  type LabelledSweep,
  type Measurement,
  type Role,
  writeCsv,
  writeMdif,
  writeTouchstone,
} from 'pinchoff/formats';
import { maxBy, spread } from 'pinchoff/numerics';
import { type Network, sAt } from 'pinchoff/rf';
import type { MethodOutput, OutputFile } from '../method.js';
import { MOST_PLOTTED, placeName } from './findings.js';
import { mdmText } from './mdm-text.js';
import { outputStems } from './names.js';
import { sPlots } from './network-plots.js';

/** A file after calibration, de-embedding or any other change to its networks. */
export interface Corrected {
  parent: Measurement;
  sweeps: LabelledSweep[];
  /** Where it is no longer what its parent was. */
  role?: Role;
}

const MANIFEST = 'manifest.csv';
/** DC data are the same at any reference plane, and a model of the new dataset will need them. */
const DC_ROLES: readonly Role[] = ['iv', 'gate-iv', 'diode-iv'];
/** The manifest's columns that spoke of reading or calibrating the parent. */
const SPENT_COLUMNS = ['columns', 'matrix', 'kind', 'definition', 'delay_ps'];

/**
 * A new dataset: each file under its own base name, the DC tables among the `inputs` as they are,
 * and a manifest that gives them all their parents' labels.
 */
export function datasetFiles(
  dataset: string,
  corrected: readonly Corrected[],
  comment: string,
  inputs: readonly Measurement[] = [],
): OutputFile[] {
  if (corrected.length === 0) return [];
  const carried = inputs.filter(
    ({ sweeps, tables }) =>
      sweeps.length === 0 && tables.some(({ role }) => DC_ROLES.includes(role)),
  );
  const parents = [...corrected.map(({ parent }) => parent), ...carried];
  const stems = outputStems(
    parents.map(({ file }) => file),
    ['manifest'],
  );
  const written = [
    ...corrected.map((one) => ({
      ...one,
      ...networkFile(one, [comment, `From ${one.parent.file}, SHA-256 ${one.parent.sha256}`]),
    })),
    ...carried.flatMap((parent) =>
      convert(parent, 'csv').map(({ text }, k) => ({
        parent,
        sweeps: [],
        extension: k > 0 ? `${k + 1}.csv` : 'csv',
        text,
      })),
    ),
  ].map((one) => ({ ...one, name: `${stems.get(one.parent.file) ?? ''}.${one.extension}` }));
  return [
    ...written.map(({ name, text }) => ({ name, text, dataset })),
    { name: MANIFEST, text: manifestText(written), dataset },
  ];
}

function networkFile(
  { parent, sweeps }: Corrected,
  comments: string[],
): { extension: string; text: string } {
  const mdm = parent.format === 'mdm' ? mdmText(sweeps, comments) : undefined;
  if (mdm !== undefined) return { extension: 'mdm', text: mdm };
  if (sweeps.length > 1 || parent.format === 'mdif') {
    return {
      extension: /\.(mdif|s2pmdif)$/i.exec(parent.file)?.[1] ?? 'mdf',
      text: writeMdif(sweeps, comments),
    };
  }
  const extension = `s${sweeps[0].z0.length}p`;
  const own = parent.file.slice(-extension.length);
  return {
    extension: own.toLowerCase() === extension ? own : extension,
    text: writeTouchstone(sweeps[0], comments),
  };
}

function manifestText(files: readonly (Corrected & { name: string })[]): string {
  const rows = files.map(({ name, parent, role }) => {
    const { labels, sources } = parent;
    // A role that came from the data is found again, for each bias, from the corrected data.
    const told = sources.role !== 'data' && sources.role !== 'default';
    const cells = {
      file: name,
      device: sources.device === 'default' ? undefined : labels.device,
      role: role ?? (told ? labels.role : undefined),
      fingers: labels.fingers,
      finger_width_um: labels.fingerWidth && Number((labels.fingerWidth * 1e6).toPrecision(12)),
      temperature_k: labels.temperature,
      lot: labels.lot,
      wafer: labels.wafer,
      die: labels.die,
    };
    const extras = Object.entries(parent.extras).filter(
      ([column]) => !SPENT_COLUMNS.includes(column),
    );
    return new Map<string, string | number | undefined>([...extras, ...Object.entries(cells)]);
  });
  const header = [
    ...new Set([
      'file',
      'device',
      'role',
      ...rows.flatMap((row) => [...row.keys()].filter((column) => row.get(column) !== undefined)),
    ]),
  ];
  return writeCsv([header, ...rows.map((row) => header.map((column) => row.get(column) ?? ''))]);
}

/** The sweep with the most gain, which is the one that a reader looks at first. */
export function liveliest<Sweep extends Network>(sweeps: readonly Sweep[]): Sweep {
  return maxBy(sweeps, (sweep) =>
    sAt(sweep, sweep.frequency.length >> 1)
      .at(Math.min(1, sweep.z0.length - 1), 0)
      .abs(),
  );
}

/** One sweep from each of a few files, before and after. */
export function correctionPlots(corrected: readonly Corrected[]): MethodOutput {
  const plots = spread(corrected, MOST_PLOTTED).flatMap(({ parent, sweeps }) => {
    const sweep = liveliest(sweeps);
    const before =
      parent.sweeps.length === sweeps.length ? parent.sweeps[sweeps.indexOf(sweep)] : undefined;
    return sPlots(
      placeName(parent.file, sweep.bias),
      sweep,
      before?.z0.length === sweep.z0.length ? before : undefined,
    );
  });
  return { plots };
}
