import { count, InputError, stage } from 'pinchoff/core';
import { type Measurement, type Role, ROLES, writeTouchstone } from 'pinchoff/formats';
import {
  buildNetwork,
  describeBand,
  type ErrorTerms,
  flipPorts,
  PORT_TERMS,
  probeNetwork,
  sAt,
} from 'pinchoff/rf';
import { defineMethod, type MethodOutput } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import { correctionPlots, datasetFiles } from '../corrected-files.js';
import { about, columnsOf, eachFile, fullTable } from '../findings.js';
import { sPlots } from '../network-plots.js';
import { correctFile } from './apply.js';
import { chooseTechnique, possibleTechniques, solve } from './choose.js';
import { errorTermsFile } from './error-terms-file.js';
import { calibrateOptions, type Technique } from './options.js';
import type { Session } from './session.js';
import { SECTION, termPlots } from './solution.js';
import { sortBench } from './standards.js';

const NAMES: Record<Technique, string> = {
  solt: 'twelve-term SOLT',
  trl: 'TRL',
  lrm: 'LRM',
  sol: 'one-port SOL',
  probe: 'one-port SOL',
  apply: 'kept error terms',
};

/**
 * Whether there are networks to correct, and kept error terms or a full set of two-port standards
 * to do it with. An open, a short and a load alone may well be dummies, and do not count.
 */
export function canCalibrate(measurements: readonly Measurement[]): boolean {
  try {
    const bench = sortBench(measurements);
    const twoPort = possibleTechniques(bench).some(
      (technique) => technique !== 'sol' && technique !== 'probe',
    );
    return twoPort && bench.devices.length > 0;
  } catch (error) {
    // The manifest speaks of standards, but wrongly: running the method will say how.
    if (error instanceof InputError) return true;
    throw error;
  }
}

export const calibrateMethod = defineMethod({
  name: 'calibrate',
  summary:
    "Finds a network analyser's error terms by SOL, SOLT, TRL or LRM, or takes kept ones, and corrects raw measurements.",
  roles: ROLES,
  suggestedFor: [['thru', 'line', 'reflect', 'load', 'error-terms']],
  queue: 'extraction',
  options: calibrateOptions,
  run({ measurements }, options, { progress }) {
    const bench = sortBench(measurements);
    const technique = chooseTechnique(bench, options.technique);
    const solution = solve(technique, bench, options, stage(progress, 0, 0.5));
    const { terms, session, checks = [], termsFor } = solution;
    const unused = Object.values(bench.raw)
      .flat()
      .filter((one) => !session?.uses.has(one));
    const raw = [...bench.devices, ...unused, ...checks];
    if (technique === 'apply' && raw.length === 0)
      throw new InputError('there are error terms, but no S-parameters to correct');
    const { done, warnings } = eachFile(
      technique === 'probe' ? [] : raw,
      stage(progress, 0.5, 1),
      (one, share) => ({
        ...correctFile(one, termsFor?.get(one) ?? terms, share),
        role: roleOnceCorrected(one, session),
      }),
    );
    progress({ fraction: 1, message: 'writing' });
    const name =
      technique === 'trl' &&
      checks.filter(({ labels }) => ['thru', 'line'].includes(labels.role)).length > 2
        ? 'multiline TRL'
        : NAMES[technique];
    return mergeOutputs([
      {
        notes: [
          `Calibrated by ${name} from ${describeBand(terms.frequency)}, and corrected ${count(done.length, 'file')}.`,
        ],
        warnings: solution.warnings.map((message) => ({ message })),
        plots: termPlots(terms),
      },
      session ? { ...standardsUsed(session), files: [errorTermsFile(terms)] } : {},
      solution.findings ?? {},
      technique === 'probe' ? probes(terms) : {},
      {
        warnings: [
          ...warnings,
          ...done.flatMap(({ parent, warnings: own }) => about(parent.file, own)),
        ],
      },
      correctionPlots(done),
      { files: datasetFiles('calibrated', done, `Calibrated by Pinchoff: ${name}`, measurements) },
    ]);
  },
});

/** A corrected standard must not be taken for a raw one, nor for a dummy. Dummies stay dummies. */
function roleOnceCorrected(one: Measurement, session?: Session): Role | undefined {
  const spent = session?.uses.has(one) ?? false;
  return spent || ['load', 'thru', 'line', 'reflect'].includes(one.labels.role)
    ? 'other'
    : undefined;
}

function standardsUsed({ uses, warnings, notes }: Session): MethodOutput {
  const rows = Array.from(uses, ([{ file }, use]) => ({ file, ...use }));
  const ideal = rows.filter(({ definition }) => definition === 'ideal').map(({ file }) => file);
  const message = `taken as ideal, since no kit data or model define them: ${ideal.join(', ')}`;
  return {
    notes,
    warnings: [...warnings, ...(ideal.length > 0 ? [{ message }] : [])],
    tables: [
      fullTable(
        'Standards',
        SECTION,
        columnsOf(rows, [
          ['File', '', ({ file }) => file],
          ['Used as', '', ({ as }) => as],
          ['Defined by', '', ({ definition }) => definition],
        ]),
      ),
    ],
  };
}

/** Named and turned so that `deembed` takes them as they are. */
function probes(terms: ErrorTerms): MethodOutput {
  const ports = [0, 1].filter((port) => terms.known.includes(PORT_TERMS[port][0]));
  return mergeOutputs(
    ports.map((port) => {
      const { network, warnings } = probeNetwork(terms, port);
      const name = `${port === 0 ? 'input' : 'output'}-network.s2p`;
      const facing =
        port === 0
          ? network
          : buildNetwork(network.frequency, network.z0, (_, k) => flipPorts(sAt(network, k)));
      const comment = `The network between port ${port + 1} of the analyser and the standards, which were at its port ${2 - port}`;
      return {
        notes: [`${comment}, is in ${name}.`],
        warnings: about(name, warnings),
        plots: sPlots(name, facing),
        files: [
          {
            name,
            text: writeTouchstone({ ...facing, bias: {}, variables: {} }, [comment]),
            dataset: 'fixture',
          },
        ],
      };
    }),
  );
}
