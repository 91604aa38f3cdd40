import { createHash } from 'node:crypto';
import { count, type Warning } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import { BIAS_NAMES, describeBias } from 'pinchoff/rf';
import type { LabelledSweep, Measurement } from '../measurement.js';
import { checkCurrents } from './currents.js';
import { checkSweep, type Finding } from './sweeps.js';
import { varies } from '../columns/rows.js';

/** Looks for data that read well and are wrong, within each file of an upload and between them. */
export class Checker {
  /** Where each set of numbers was first seen, by its hash. */
  private readonly seen = new Map<string, { file: string; place: string }>();

  warningsFor({ file, sweeps, tables }: Measurement): Warning[] {
    const placeOf = (sweep: LabelledSweep, index: number): string =>
      Object.keys(sweep.bias).length > 0 ? describeBias(sweep.bias) : `sweep ${index + 1}`;
    const ofSweeps = sweeps.flatMap((sweep, index) => {
      const place = sweeps.length > 1 ? placeOf(sweep, index) : '';
      return [...checkSweep(sweep), ...this.repeat([sweep.frequency, sweep.s], file, place)].map(
        ({ fault, evidence }) => ({
          fault,
          evidence: place ? `for ${place}, ${evidence}` : evidence,
        }),
      );
    });
    const ofTables = tables.flatMap(({ columns }) => [
      ...checkCurrents(columns),
      ...this.repeat(measuredColumns(columns), file, ''),
    ]);
    const findings = [...ofSweeps, ...checkCurrents(biasColumns(sweeps)), ...ofTables];
    return [...groupBy(findings, ({ fault }) => fault)].map(([fault, [first, ...others]]) => {
      const more = others.length > 0 ? `; and ${count(others.length, 'other case')}` : '';
      return { file, message: `${fault} (${first.evidence}${more})` };
    });
  }

  private repeat(arrays: Float64Array[], file: string, place: string): Finding[] {
    const hash = createHash('sha1');
    for (const array of arrays) hash.update(array);
    const key = hash.digest('base64');
    const first = this.seen.get(key);
    if (!first) {
      this.seen.set(key, { file, place });
      return [];
    }
    const name = first.file === file ? 'this file' : first.file;
    return [
      {
        fault: 'the same data are there twice',
        evidence: `the numbers are those of ${first.place ? `${first.place} in ${name}` : name}`,
      },
    ];
  }
}

/** A constant bias may have come from the file's name, which is what differs between two copies. */
function measuredColumns(columns: Record<string, Float64Array>): Float64Array[] {
  const all = Object.keys(columns).sort();
  const conditions: readonly string[] = [...BIAS_NAMES, 'temperature'];
  const measured = all.filter((name) => varies(columns[name]) || !conditions.includes(name));
  return (measured.length > 0 ? measured : all).map((name) => columns[name]);
}

function biasColumns(sweeps: readonly LabelledSweep[]): Record<string, Float64Array> {
  const known = BIAS_NAMES.filter(
    (name) => sweeps.length > 1 && sweeps.every(({ bias }) => name in bias),
  );
  return Object.fromEntries(
    known.map((name) => [name, Float64Array.from(sweeps, ({ bias }) => bias[name] ?? 0)]),
  );
}
