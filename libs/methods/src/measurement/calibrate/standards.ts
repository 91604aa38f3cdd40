import { InputError, quote } from 'pinchoff/core';
import type { Measurement, Role } from 'pinchoff/formats';
import { maxBy, median } from 'pinchoff/numerics';
import { isSameGrid, type Network, sAt } from 'pinchoff/rf';
import { baseName, extra, hasWord, numericExtra, stemOf } from '../names.js';

export const STANDARD_ROLES = ['open', 'short', 'load', 'thru', 'line', 'reflect'] as const;
export type StandardRole = (typeof STANDARD_ROLES)[number];

/** The files of an upload, by the part that they play in a calibration. */
export interface Bench {
  /** Standards as the analyser saw them. */
  raw: Record<StandardRole, Measurement[]>;
  /** Data of what the standards really are. */
  definitions: Measurement[];
  switchTerms: Measurement[];
  errorTerms: Measurement[];
  /** Every other file with S-parameters. */
  devices: Measurement[];
}

const DEFINITION_WORDS =
  'def|defs|definitions?|defined|ideals?|models?|kit|calkit|actual|characteri[sz]ed';
const RAW_WORDS = 'raw|meas|measured|measurements?|uncal|uncalibrated|uncorrected';
/** Structures that are named like standards, but are measured to be corrected. */
const DEVICE_WORDS =
  'dut|mismatch|mismatched|dummy|dummies|pads?|deembed|deemb|beatty|verify|verification';

export function sortBench(measurements: readonly Measurement[]): Bench {
  const withRole = (role: Role): Measurement[] =>
    measurements.filter(({ labels }) => labels.role === role);
  const [switchTerms, errorTerms] = [withRole('switch-terms'), withRole('error-terms')];
  const networks = measurements.filter(
    (one) => one.sweeps.length > 0 && !switchTerms.includes(one),
  );
  const standards = networks.filter(isStandard);
  const named = new Set(standards.map((one) => namedDefinition(one, networks)));
  const stated = networks.filter(
    (one) => named.has(one) || (standards.includes(one) && statedKind(one) === 'definition'),
  );
  const rest = networks.filter((one) => !stated.includes(one));
  const definitions = [
    ...stated,
    ...standards.filter((one) => !stated.includes(one) && looksDefined(one, rest)),
  ];
  const raw = (role: StandardRole): Measurement[] =>
    standards.filter((one) => one.labels.role === role && !definitions.includes(one));
  return {
    raw: Object.fromEntries(STANDARD_ROLES.map((role) => [role, raw(role)])) as Bench['raw'],
    definitions,
    switchTerms,
    errorTerms,
    devices: rest.filter((one) => !standards.includes(one)),
  };
}

function isStandard(one: Measurement): boolean {
  const roles: readonly Role[] = STANDARD_ROLES;
  // Raw data look like anything, so a role that was guessed from them makes no standard.
  return (
    roles.includes(one.labels.role) && one.sources.role !== 'data' && statedKind(one) !== 'device'
  );
}

const KINDS = { raw: RAW_WORDS, definition: DEFINITION_WORDS, device: DEVICE_WORDS };
type Kind = keyof typeof KINDS;

/** From the manifest's `kind`, else from the nearest part of the file's path that says. */
function statedKind(one: Measurement): Kind | undefined {
  const kindOf = (text: string, order: readonly Kind[]): Kind | undefined =>
    order.find((kind) => hasWord(text, KINDS[kind]));
  const cell = extra(one, 'kind');
  if (cell !== undefined) {
    const kind = /^device$/i.test(cell) ? 'device' : kindOf(cell, ['device', 'raw', 'definition']);
    if (kind) return kind;
    throw new InputError(`the manifest's kind is ${quote(cell)}, not raw, definition or device`, {
      file: one.file,
    });
  }
  // A role that the user gave outweighs a name that sounds like a device's.
  const told = one.sources.role === 'manifest' || one.sources.role === 'user';
  const dummy = one.labels.role === 'open' || one.labels.role === 'short';
  const own = kindOf(
    stemOf(one.file),
    told && !dummy ? ['raw', 'definition'] : ['device', 'raw', 'definition'],
  );
  const folder = one.file.split('/').at(-2) ?? '';
  return (
    own ??
    (Object.keys(KINDS) as Kind[]).find((kind) =>
      new RegExp(`^(?:cal[ _-]?)?(?:${KINDS[kind]})$`, 'i').test(folder),
    )
  );
}

/** The file that the manifest's `definition` names for a standard. */
export function namedDefinition(
  standard: Measurement,
  candidates: readonly Measurement[],
): Measurement | undefined {
  const name = extra(standard, 'definition');
  if (name === undefined) return undefined;
  const found = candidates.find(({ file }) => file === name || file.endsWith(`/${name}`));
  if (found) return found;
  throw new InputError(`its definition ${quote(name)} is not among the files`, {
    file: standard.file,
  });
}

/**
 * A kit's data come beside a raw file of the same standard, look like the standard itself, and
 * were not saved by the same analyser: their grid or their number of ports is not the usual one.
 */
function looksDefined(one: Measurement, all: readonly Measurement[]): boolean {
  if (statedKind(one) === 'raw' || !looksCalibrated(one)) return false;
  const twins = all.filter((other) => other !== one && other.labels.role === one.labels.role);
  if (twins.some((twin) => statedKind(twin) === 'raw') && portOf(one) === undefined) return true;
  const alike = (a: Network, b: Network): boolean => isSameGrid(a.frequency, b.frequency);
  const [own] = one.sweeps;
  const support = (twin: Measurement): number =>
    Number(!looksCalibrated(twin)) * all.length +
    all.filter(({ sweeps }) => alike(sweeps[0], twin.sweeps[0])).length;
  if (twins.length === 0) return false;
  const twin = maxBy(twins, support);
  if (!alike(own, twin.sweeps[0])) return support(twin) > support(one);
  return (
    portOf(one) === undefined &&
    (own.z0.length < twin.sweeps[0].z0.length || twins.some((other) => portOf(other) === 0))
  );
}

function looksCalibrated({ labels: { role }, sweeps: [sweep] }: Measurement): boolean {
  const size = (row: number): number =>
    median(Array.from(sweep.frequency, (_, k) => sAt(sweep, k).at(row, 0).abs()));
  const lossless = (value: number): boolean => value > 0.85 && value < 1.01;
  if (role === 'thru') return sweep.z0.length === 2 && lossless(size(1)) && size(0) < 0.1;
  if (role === 'load') return size(0) < 0.1;
  return (role === 'open' || role === 'short') && lossless(size(0));
}

/** The analyser's port, from 0, that a file is of; undefined if it is of both, or does not say. */
export function portOf(one: Measurement): number | undefined {
  const cell = extra(one, 'port');
  if (cell === undefined) {
    const ports = Array.from(
      stemOf(one.file).matchAll(/(?<![a-z\d])(?:p|port)[ _-]?([12])(?!\d)/gi),
      ([, port]) => Number(port) - 1,
    );
    return new Set(ports).size === 1 ? ports[0] : undefined;
  }
  if (/^(both|1\D*2)$/i.test(cell)) return undefined;
  const port = /^(?:p|port)? ?([12])$/i.exec(cell);
  if (port) return Number(port[1]) - 1;
  throw new InputError(`the manifest's port is ${quote(cell)}, not 1, 2 or both`, {
    file: one.file,
  });
}

/** The ports at which a one-port standard was measured. A one-port file that names none is of port 1. */
export function portsOf(one: Measurement): number[] {
  const port = portOf(one);
  if (port !== undefined) return [port];
  return one.sweeps[0].z0.length === 1 ? [0] : [0, 1];
}

const METRES: Record<string, number> = {
  u: 1e-6,
  um: 1e-6,
  µm: 1e-6,
  μm: 1e-6,
  mm: 1e-3,
  cm: 1e-2,
  mil: 25.4e-6,
};

/** In metres: from the option `lengths`, the manifest, or the file's name. */
export function lengthOf(
  one: Measurement,
  lengths: Readonly<Record<string, number>>,
): number | undefined {
  const key = [one.file, baseName(one.file), stemOf(one.file)].find((name) =>
    Object.hasOwn(lengths, name),
  );
  if (key !== undefined) return lengths[key];
  for (const [column, metres] of [
    ['length_um', 1e-6],
    ['length_mm', 1e-3],
    ['length_m', 1],
  ] as const) {
    const length = numericExtra(one, column);
    if (length !== undefined) return length * metres;
  }
  const named = Array.from(
    stemOf(one.file).matchAll(/(\d+(?:[.p]\d+)?)[ _]?(um|[µμ]m|mm|cm|mil|u)(?![a-z])/gi),
  );
  if (named.length !== 1) return undefined;
  return Number(named[0][1].replace(/p/i, '.')) * METRES[named[0][2].toLowerCase()];
}
