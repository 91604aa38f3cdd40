import { mean } from 'pinchoff/numerics';
import type { Network } from './network.js';

/** For each Sij, by rows, the sum over frequency of |Sij|^2; or of |Sij - other Sij|^2. */
export function traceEnergies(network: Network, other?: Network): Float64Array {
  const energies = new Float64Array(network.z0.length ** 2);
  for (let index = 0; index < network.s.length; index++) {
    energies[(index >> 1) % energies.length] += (network.s[index] - (other?.s[index] ?? 0)) ** 2;
  }
  return energies;
}

/**
 * The S error: for each Sij, the RMS difference over the RMS of the measurement; then their mean.
 * An Sij that is measured as exactly zero has no relative error, and its absolute one stands in.
 */
export function sError(model: Network, measured: Network): number {
  const sizes = traceEnergies(measured);
  return mean(
    traceEnergies(model, measured).map((miss, k) =>
      Math.sqrt(miss / (sizes[k] || measured.frequency.length)),
    ),
  );
}
