import { BIAS_NAMES } from 'pinchoff/rf';
import type { Sweep } from '../contents.js';
import type { LabelledSweep, Role } from '../measurement.js';
import type { Evidence } from './evidence.js';
import { lowBand, sweepRole } from './from-data.js';

const TRANSISTOR_STATES: readonly Role[] = ['hot', 'pinchoff', 'forward'];
const GUESSES: readonly Role[] = ['open', 'short', 'pinchoff'];

/** `words` are those of the file's name. */
export function labelSweeps(
  given: readonly Sweep[],
  words: string,
  evidence: Evidence,
): LabelledSweep[] {
  const varying = BIAS_NAMES.filter((name) =>
    given.some(({ bias }) => bias[name] !== given[0].bias[name]),
  );
  const sweeps = given.map((sweep) => ({
    ...sweep,
    bias: evidence.biasOver(sweep.bias, (name) => varying.includes(name)),
  }));
  const named = evidence.sources.role === 'name' ? evidence.labels.role : undefined;
  if (named && sweeps.some((sweep) => belies(sweep, named))) {
    evidence.warnings.add(`its name suggests "${named}", but it is of a biased transistor`);
    evidence.forget('role');
  }
  const { role, device } = evidence.labels;
  // A file of many biases is called hot, though some of them may be cold.
  const eachItsOwn = sweeps.length > 1 && role === 'hot';
  const isDevice = device !== undefined || eachItsOwn || /\bcold\b/.test(words);
  return sweeps.map((sweep) => {
    if (role && !eachItsOwn) return { ...sweep, role };
    const inferred = sweepRole(sweep, isDevice);
    if (!isDevice && Object.keys(sweep.bias).length === 0 && GUESSES.includes(inferred)) {
      evidence.warnings.add(
        `nothing names its role; going by its data alone, it was taken as "${inferred}"`,
      );
    }
    return {
      ...sweep,
      role: eachItsOwn && !TRANSISTOR_STATES.includes(inferred) ? role : inferred,
    };
  });
}

/** No dummy or cold FET has a drain voltage, and no standard amplifies, whatever its name. */
function belies(sweep: Sweep, role: Role): boolean {
  if (role === 'hot' || role === 'other') return false;
  if (Math.abs(sweep.bias.vds ?? 0) > 0.1) return true;
  if (sweep.z0.length !== 2 || role === 'switch-terms' || role.endsWith('network')) return false;
  const { s21, s12 } = lowBand(sweep);
  return s21 > 1.2 && s21 > 10 * s12;
}
