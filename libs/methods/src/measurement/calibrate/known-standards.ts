import { InputError } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { extent, median } from 'pinchoff/numerics';
import {
  calibrateLrm,
  calibrateSolt,
  correctReflection,
  type ErrorTerms,
  frequencyWarning,
  type KnownStandard,
  pointsWhere,
  PORT_TERMS,
  reflectionAt,
  termsAt,
} from 'pinchoff/rf';
import type { Session } from './session.js';
import { reflectPlot, type Solution } from './solution.js';
import { type Bench, portsOf } from './standards.js';

// The techniques whose standards are defined by a kit: SOL, SOLT and LRM.

const ONE_PORT_ROLES = ['open', 'short', 'load'] as const;
/** How far a standard, once corrected, may typically be from its definition; and at any frequency. */
const MOST_TYPICAL_MISS = 0.05;
const MOST_MISS = 0.02;

export function onePortStandards({ raw }: Bench): Measurement[] {
  return ONE_PORT_ROLES.flatMap((role) => raw[role]);
}

/** Offset shorts may stand in for the open or the load, so any three will do. */
export function portsWithSol(bench: Bench): number[] {
  return [0, 1].filter((port) => {
    const here = onePortStandards(bench).filter((one) => portsOf(one).includes(port));
    const distinct = here.map(({ labels, extras }) =>
      JSON.stringify([labels.role, extras.definition, extras.delay_ps]),
    );
    return new Set(distinct).size >= 3;
  });
}

export function theOnly(files: readonly Measurement[], what: string): Measurement {
  if (files.every(({ sha256 }) => sha256 === files[0].sha256)) return files[0];
  throw new InputError(
    `several files could be the ${what} (${files.map(({ file }) => file).join(', ')}): ` +
      'in the manifest\'s column "kind", mark the others as "definition" or "device"',
  );
}

/** With a thru, the twelve terms; without, three for each port that has standards. */
export function solveSolt(session: Session, thruFile?: Measurement): Solution {
  const { bench, options, progress } = session;
  const calibrated = portsWithSol(bench);
  const [first, second] = [0, 1].map((port) =>
    ONE_PORT_ROLES.flatMap((role) =>
      bench.raw[role]
        .filter((one) => calibrated.includes(port) && portsOf(one).includes(port))
        .map((one) => ({ file: one.file, ...session.known(one, role, port) })),
    ),
  );
  const thru = thruFile && session.known(thruFile, 'thru');
  const loads =
    thru && options.isolation ? bench.raw.load.find((one) => portsOf(one).length === 2) : undefined;
  const isolation = loads && session.raw(loads, 'load at port 1 and 2, and isolation', 2);
  const { terms, warnings } = calibrateSolt({ ports: [first, second], thru, isolation }, progress);
  const misses = [first, second].flatMap((standards, port) => checkSurplus(terms, port, standards));
  return { terms, warnings: [...warnings, ...misses, ...checkPassive(terms, calibrated)] };
}

/** Three standards always fit. More than three must agree. */
function checkSurplus(
  terms: ErrorTerms,
  port: number,
  standards: readonly (KnownStandard & { file: string })[],
): string[] {
  if (standards.length <= 3) return [];
  const solved = new Set(terms.frequency);
  const { frequency } = standards[0].raw;
  const misses = Array.from(frequency, (hertz, point) => {
    if (!solved.has(hertz)) return 0;
    const here = termsAt(terms, hertz);
    const each = standards.map(({ raw, actual }) =>
      correctReflection(here, port, reflectionAt(raw, port, point))
        .sub(reflectionAt(actual, port, point))
        .abs(),
    );
    return extent(each)[1];
  });
  const fault = `the standards at port ${port + 1} (${standards.map(({ file }) => file).join(', ')}) disagree`;
  if (median(misses) > MOST_TYPICAL_MISS) {
    throw new InputError(
      `${fault}. In the manifest, give each its "port", and as its "kind" mark a kit's data as "definition" and a dummy as "device"`,
    );
  }
  return frequencyWarning(
    `${fault} by more than ${MOST_MISS}`,
    frequency,
    pointsWhere(misses, (miss) => miss > MOST_MISS),
  );
}

function checkPassive({ frequency, points }: ErrorTerms, ports: readonly number[]): string[] {
  return ports.flatMap((port) =>
    frequencyWarning(
      `a standard is mislabelled or wrongly defined: port ${port + 1} of the analyser comes out as reflecting more than it is sent`,
      frequency,
      pointsWhere(points, (terms) => terms[PORT_TERMS[port][1]].abs() > 1),
    ),
  );
}

export function solveLrm(
  session: Session,
  line: Measurement,
  reflects: readonly Measurement[],
): Solution {
  const [first, second] = [0, 1].map((port) => {
    const matches = session.bench.raw.load.filter((one) => portsOf(one).includes(port));
    if (matches.length === 0)
      throw new InputError(`LRM needs a match (role load) at port ${port + 1}`);
    return session.known(theOnly(matches, `match at port ${port + 1}`), 'load', port);
  });
  const { terms, warnings, reflect } = calibrateLrm(
    {
      line: session.known(line, 'thru'),
      match: [first, second],
      ...session.reflect(reflects),
      switches: session.switches(),
    },
    session.progress,
  );
  return {
    terms,
    warnings,
    checks: [...new Set(reflects)],
    findings: { plots: [reflectPlot(reflect)] },
  };
}
