import type { SmallSignalExtraction } from 'pinchoff/fet';
import type { DeviceResult } from '../result.js';

export function smallSignalResult(name: string, extraction: SmallSignalExtraction): DeviceResult {
  return {
    name,
    status: extraction.status,
    errors: extraction.errors,
    parameters: extraction.estimates,
    biases: extraction.biases.map(({ sweep, file, error, estimates }) => ({
      ...sweep.bias,
      file,
      role: sweep.role,
      errors: { s: error },
      parameters: estimates,
    })),
  };
}
