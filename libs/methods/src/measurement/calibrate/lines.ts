import { engineering, InputError, quote, stage } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { maxBy, median } from 'pinchoff/numerics';
import {
  calibrateTrl,
  correct,
  effectivePermittivity,
  type ErrorTerms,
  interpolateNetwork,
  LEAST_LINE_MARGIN,
  type Network,
  sTrace,
  type TrlCalibration,
  type TrlStandards,
} from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { about, curves, drawnPoints, frequencyColumn, fullTable, shortTable } from '../findings.js';
import { theOnly } from './known-standards.js';
import type { Session } from './session.js';
import { reflectPlot, SECTION, type Solution } from './solution.js';
import { lengthOf } from './standards.js';

const DB_PER_NEPER = 20 / Math.LN10;
/** What a line may typically reflect once it is corrected. */
const MOST_LINE_REFLECTION = 0.05;
const ASK_FOR_LENGTHS = 'in the manifest\'s column "length_um", or in the option "lengths"';

export function solveTrl(session: Session, reflects: readonly Measurement[]): Solution {
  const { options, progress } = session;
  const { files, lengths } = orderLines(session);
  const name = (k: number): string =>
    (k === 0 ? 'thru' : 'line') +
    (lengths && k > 0 ? `, ${engineering(lengths[k], 'm')} longer than the thru` : '');
  const standards: TrlStandards = {
    lines: files.map((one, k) => session.raw(one, name(k), 2)),
    lengths,
    ...session.reflect(reflects),
    switches: session.switches(),
    reflectOffset: options.reflectOffset,
    shift: options.shift,
    lineImpedance: options.lineImpedance,
  };
  // With two lines to spare, each is corrected without its own help, which makes it a real check.
  const checked = files.length > 3 ? files.slice(1) : [];
  const share = (k: number): typeof progress =>
    stage(progress, k / (checked.length + 1), (k + 1) / (checked.length + 1));
  const trl = calibrateTrl(standards, share(0));
  const termsFor = new Map(
    checked.map((one, k) => [one, withoutLine(standards, k + 1, share(k + 1)) ?? trl.terms]),
  );

  session.notes.push(
    `The reference planes are ${options.shift ? `${engineering(options.shift, 'm')} beyond` : 'at'} the middle of ${files[0].file}` +
      (options.lineImpedance ? '.' : ", and the reference impedance is the lines' own."),
    ...(checked.length > 0
      ? ['Each line is written as corrected by the other lines alone, as a check.']
      : []),
    ...(lengths
      ? []
      : [`For the propagation constant, give the length of every line ${ASK_FOR_LENGTHS}.`]),
  );
  if (options.lineImpedance === undefined) {
    session.warnings.push(
      ...files.flatMap((one, k) =>
        about(one.file, mismatch(termsFor.get(one) ?? trl.terms, standards.lines[k])),
      ),
    );
  }
  session.warnings.push(
    ...trl.misfits.flatMap((k) =>
      about(files[k].file, [
        "its phase does not fit the lines' stated lengths, so the propagation constant is in doubt",
      ]),
    ),
  );
  const findings = lineFindings(session.frequency, trl);
  return {
    terms: trl.terms,
    warnings: trl.warnings,
    checks: [...files, ...reflects],
    termsFor,
    findings,
  };
}

/** The thru first: the file of that role, or else the shortest line. Lengths are from the thru's. */
function orderLines({ bench: { raw }, options }: Session): {
  files: Measurement[];
  lengths?: number[];
} {
  const all = [...raw.thru, ...raw.line];
  const stray = Object.keys(options.lengths).find((key) =>
    all.every((one) => lengthOf(one, { [key]: NaN }) === lengthOf(one, {})),
  );
  if (stray !== undefined)
    throw new InputError(`option lengths: no thru or line is named ${quote(stray)}`);
  const stated = (one: Measurement): number | undefined => lengthOf(one, options.lengths);
  const unknown = raw.line.filter((one) => stated(one) === undefined).map(({ file }) => file);
  const ask = `give the length of ${unknown.join(', ')} ${ASK_FOR_LENGTHS}`;
  if (unknown.length > 0 && raw.thru.length === 0)
    throw new InputError(`no file has the role thru: give one that role, or ${ask}`);
  if (unknown.length > 0 && (options.shift || options.reflectOffset)) {
    throw new InputError(`to shift the planes or offset the reflect, ${ask}`);
  }
  const thru =
    raw.thru.length > 0 ? theOnly(raw.thru, 'thru') : maxBy(raw.line, (one) => -(stated(one) ?? 0));
  const files = [thru, ...raw.line.filter((one) => one !== thru)];
  const lengths = files.map((one) => (stated(one) ?? 0) - (stated(thru) ?? 0));
  if (unknown.length === 0 && lengths.every((length) => length === 0)) {
    throw new InputError(
      `every line is said to be as long as the thru: give the lengths ${ASK_FOR_LENGTHS}`,
    );
  }
  return { files, lengths: unknown.length === 0 ? lengths : undefined };
}

/** Undefined if the others are not enough. */
function withoutLine(
  standards: TrlStandards,
  line: number,
  progress: Session['progress'],
): ErrorTerms | undefined {
  const lengths = standards.lengths?.toSpliced(line, 1);
  if (lengths?.every((length) => length === 0)) return undefined;
  try {
    return calibrateTrl(
      { ...standards, lines: standards.lines.toSpliced(line, 1), lengths },
      progress,
    ).terms;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function mismatch(terms: ErrorTerms, raw: Network): string[] {
  const sample = Float64Array.from(
    drawnPoints(terms.frequency.length),
    (point) => terms.frequency[point],
  );
  const line = correct(terms, interpolateNetwork(raw, sample));
  const reflection = Math.max(
    ...[0, 1].map((port) => median(sTrace(line, port, port).map((s) => s.abs()))),
  );
  return reflection > MOST_LINE_REFLECTION
    ? [
        `reflects ${reflection.toPrecision(2)} once corrected, so the lines are not alike, or one of them is no standard (mark that with the "kind" "device" in the manifest)`,
      ]
    : [];
}

function lineFindings(
  frequency: Float64Array,
  { gamma = [], margin, reflect }: TrlCalibration,
): MethodOutput {
  const across = frequencyColumn(frequency);
  const permittivity = {
    label: 'Effective permittivity',
    unit: '',
    values: gamma.map((value, k) => value && effectivePermittivity(value, frequency[k])),
  };
  const loss = {
    label: 'Loss',
    unit: 'dB/m',
    values: gamma.map((value) => value && value.re * DB_PER_NEPER),
  };
  const phase = { label: 'Phase margin', unit: 'deg', values: margin };
  const least = { label: 'Least that is sound', values: margin.map(() => LEAST_LINE_MARGIN) };
  const constants = [
    { label: 'Attenuation constant', unit: 'Np/m', values: gamma.map((value) => value?.re) },
    { label: 'Phase constant', unit: 'rad/m', values: gamma.map((value) => value?.im) },
  ];
  return {
    tables: [
      shortTable(
        fullTable('The lines', SECTION, [across, phase, ...constants, permittivity, loss]),
      ),
    ],
    plots: [
      ...curves(
        'Distance of the best line from a half wave',
        SECTION,
        across,
        { label: phase.label, unit: phase.unit },
        [phase, least],
      ),
      ...[permittivity, loss].flatMap((column) =>
        curves(column.label, SECTION, across, { label: column.label, unit: column.unit }, [column]),
      ),
      reflectPlot(reflect),
    ],
  };
}
