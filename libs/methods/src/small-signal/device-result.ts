import type { SmallSignalExtraction } from 'pinchoff/fet';
import { maxBy } from 'pinchoff/numerics';
import type { DeviceResult } from '../result.js';

export function smallSignalResult(name: string, extraction: SmallSignalExtraction): DeviceResult {
  return {
    name,
    status: extraction.status,
    errors: extraction.errors,
    parameters: { ...extraction.estimates, ...pinchOffCapacitances(extraction) },
    biases: extraction.biases.map(({ sweep, file, error, estimates }) => ({
      ...sweep.bias,
      file,
      role: sweep.role,
      errors: { s: error },
      parameters: estimates,
    })),
  };
}

function pinchOffCapacitances({ biases }: SmallSignalExtraction): DeviceResult['parameters'] {
  const pinched = biases.filter(({ sweep, leftOut }) => sweep.role === 'pinchoff' && !leftOut);
  if (pinched.length === 0) return {};
  const { Cgs, Cgd, Cds } = maxBy(pinched, ({ sweep }) => -(sweep.bias.vgs ?? 0)).estimates;
  return { Cgsp: Cgs, Cgdp: Cgd, Cdsp: Cds };
}
