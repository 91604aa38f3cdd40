import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import { engineering, InputError, type ProgressListener } from 'pinchoff/core';
import { extent } from 'pinchoff/numerics';
import type { DeviceData } from '../device.js';
import { byName, elementUnit, type ElementValues, namesIn } from '../elements.js';
import { isDummy, type Sample } from '../samples.js';
import { DEFAULT_SMALL_SIGNAL_SETTINGS, type SmallSignalSettings } from '../settings.js';
import { type FitContext, physicalBounds } from './joint.js';

/** The context of a stage, which starts at a fraction of the whole. */
export type Stages = (fraction: number, message: string) => FitContext;

const STAGE_LENGTH = 0.25;
const SHARE_PER_TICK = 0.003;

export function stagesFor(
  { name }: DeviceData,
  samples: readonly Sample[],
  given: Partial<SmallSignalSettings>,
  progress: ProgressListener,
): Stages {
  const own = samples.filter((sample) => !isDummy(sample));
  if (own.length === 0) throw new InputError(`${name} has no two-port S-parameters`);
  const lowOmega = extent(own.map(({ omega }) => extent(omega)[0]))[0];
  const topOmega = 2 * Math.PI * extent(own.map(({ sweep }) => extent(sweep.frequency)[1]))[1];
  const defaults = { ...DEFAULT_SMALL_SIGNAL_SETTINGS, ...given };
  const fix = checkedFix({ settings: defaults, lowOmega, topOmega, tick: () => undefined });
  const settings = { ...defaults, fix };
  let reached = 0;
  return (fraction, message) => {
    // How many iterations a stage takes is not known, so each closes a share of what is left.
    const tick = (): void => {
      reached = Math.max(reached, fraction);
      reached += Math.max(0, Math.min(1, fraction + STAGE_LENGTH) - reached) * SHARE_PER_TICK;
      progress({ fraction: reached, message });
    };
    return { settings, lowOmega, topOmega, tick };
  };
}

/** A resistance of zero becomes the least that a card can hold; what no card can hold is refused. */
function checkedFix(context: FitContext): ElementValues {
  const { fix } = context.settings;
  return byName(namesIn(fix), (name) => {
    const [value, unit] = [fix[name] ?? 0, elementUnit(name)];
    const most = unit === 's' && name !== 'tauLow' ? physicalBounds(name, context)[1] : Infinity;
    if ((unit === 'ohm' || unit === 's') && !(value >= 0 && value <= most)) {
      const range =
        most < Infinity ? `from 0 to ${engineering(most, unit, 2)} over this band` : 'at least 0';
      throw new InputError(`${name} is fixed at ${engineering(value, unit)}, but must be ${range}`);
    }
    return unit === 'ohm' ? Math.max(value, LEAST_RESISTANCE) : value;
  });
}
