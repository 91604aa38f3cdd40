import { InputError, type ProgressListener } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { withinFile } from '../findings.js';
import { readErrorTerms } from './error-terms-file.js';
import { onePortStandards, portsWithSol, solveLrm, solveSolt, theOnly } from './known-standards.js';
import { solveTrl } from './lines.js';
import type { CalibrateOptions, Technique } from './options.js';
import { Session } from './session.js';
import type { Solution } from './solution.js';
import { type Bench, portsOf, STANDARD_ROLES } from './standards.js';

const SOL = 'an open, a short and a load';

export const NEEDS: Record<Technique, string> = {
  apply: 'a file of error terms',
  solt: `${SOL} at each port, and a thru`,
  trl: 'a thru, a reflect (or a short, or an open) and a line',
  lrm: 'a thru, a reflect (or a short, or an open) and a load',
  sol: SOL,
  probe: SOL,
};

/** A file of the role reflect; failing that a short, and failing that an open. */
function reflectsOf({ raw }: Bench, wanted?: 'open' | 'short'): Measurement[] {
  const files =
    [raw.reflect, wanted ? raw[wanted] : [], raw.short, raw.open].find((kind) => kind.length > 0) ??
    [];
  const atPorts = [0, 1].map((port) => files.find((one) => portsOf(one).includes(port)));
  return [...new Set(atPorts.filter((one) => one !== undefined))];
}

/** The techniques for which there are standards, the likeliest first. */
export function possibleTechniques(bench: Bench): Technique[] {
  const { thru, line, load, reflect } = bench.raw;
  const sol = portsWithSol(bench).length;
  const reflected = reflectsOf(bench).length > 0;
  const possible: Record<Technique, boolean> = {
    apply: bench.errorTerms.length > 0,
    solt: sol === 2 && thru.length > 0,
    trl: reflected && line.length > 0 && thru.length + line.length > 1,
    lrm: reflected && load.length > 0 && (thru.length > 0 || line.length === 1),
    sol: sol > 0,
    probe: sol > 0,
  };
  // A line beside a SOLT kit is there to check it; a standard called a reflect is there for TRL.
  const twoPort: Technique[] = reflect.length > 0 ? ['trl', 'solt', 'lrm'] : ['solt', 'trl', 'lrm'];
  const onePort: Technique[] = bench.devices.length > 0 ? ['sol', 'probe'] : ['probe', 'sol'];
  return (['apply', ...twoPort, ...onePort] as const).filter((technique) => possible[technique]);
}

export function chooseTechnique(bench: Bench, wanted: Technique | 'auto'): Technique {
  const possible = possibleTechniques(bench);
  if (wanted === 'auto' ? possible.length > 0 : possible.includes(wanted))
    return wanted === 'auto' ? possible[0] : wanted;
  const roles = STANDARD_ROLES.flatMap((role) =>
    bench.raw[role].length > 0
      ? `${role} (${bench.raw[role].map(({ file }) => file).join(', ')})`
      : [],
  );
  const listed: Technique[] = wanted === 'auto' ? ['solt', 'trl', 'lrm', 'sol', 'apply'] : [wanted];
  throw new InputError(
    `the standards are not enough: ${listed.map((technique) => `${technique} needs ${NEEDS[technique]}`).join('; ')}. ` +
      `The roles found are: ${roles.join(', ') || 'none of these'}. A manifest's columns "role" and "port" can give them`,
  );
}

export function solve(
  technique: Technique,
  bench: Bench,
  options: CalibrateOptions,
  progress: ProgressListener,
): Solution & { session?: Session } {
  if (technique === 'apply') {
    const file = theOnly(bench.errorTerms, 'error terms');
    return { terms: withinFile(file.file, () => readErrorTerms(file)), warnings: [] };
  }
  const { thru, line, load } = bench.raw;
  const reflects = reflectsOf(bench, options.reflect);
  const run = (
    standards: Measurement[],
    solver: (session: Session) => Solution,
  ): ReturnType<typeof solve> => {
    const session = new Session(bench, options, standards, progress);
    return { ...solver(session), session };
  };
  if (technique === 'trl')
    return run([...thru, ...line, ...reflects], (session) => solveTrl(session, reflects));
  if (technique === 'sol' || technique === 'probe') return run(onePortStandards(bench), solveSolt);
  const through = theOnly(thru.length > 0 ? thru : line, 'thru');
  return technique === 'lrm'
    ? run([through, ...load, ...reflects], (session) => solveLrm(session, through, reflects))
    : run([...onePortStandards(bench), through], (session) => solveSolt(session, through));
}
