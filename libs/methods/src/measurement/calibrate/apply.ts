import { InputError, type ProgressListener } from 'pinchoff/core';
import type { LabelledSweep, Measurement } from 'pinchoff/formats';
import {
  bracket,
  correct,
  type ErrorTerms,
  frequencyWarning,
  pointsWhere,
  PORT_TERMS,
} from 'pinchoff/rf';
import type { Corrected } from '../corrected-files.js';
import { trimToBand } from '../fixture-parts.js';
import { portOf } from './standards.js';

/** A raw file, corrected. Its noise parameters came from another instrument, and stay as they are. */
export function correctFile(
  raw: Measurement,
  terms: ErrorTerms,
  progress: ProgressListener,
): Corrected & { warnings: string[] } {
  const warnings: string[] = [];
  const sweeps = raw.sweeps.map((sweep): LabelledSweep => {
    const inBand = trimToBand(sweep, [terms.frequency], 'the calibration');
    const { frequency } = inBand.network;
    const between = pointsWhere(frequency, (hertz) => bracket(terms.frequency, hertz)?.share !== 0);
    const { port, doubts } = portToCorrect(
      raw,
      sweep.z0.length,
      terms,
      10 * between.length > frequency.length,
    );
    warnings.push(
      ...inBand.warnings,
      ...doubts,
      ...frequencyWarning('the error terms are interpolated', frequency, between),
      ...(sweep.noise && port === undefined
        ? ['its noise parameters are kept as they came: error terms do not apply to them']
        : []),
    );
    const { bias, variables, role, noise } = sweep;
    const network = correct(terms, inBand.network, port, progress);
    return { ...network, ...(noise && port === undefined && { noise }), bias, variables, role };
  });
  return { parent: raw, sweeps, warnings };
}

/** No port, for a full two-port correction. */
function portToCorrect(
  raw: Measurement,
  ports: number,
  { known }: ErrorTerms,
  offGrid: boolean,
): { port?: number; doubts: string[] } {
  if (ports > 2) throw new InputError(`is a ${ports}-port, and the calibration has at most two`);
  if (ports === 2 && known.includes('etf')) return { doubts: [] };
  const calibrated = [0, 1].filter((port) => known.includes(PORT_TERMS[port][0]));
  const stated = portOf(raw);
  const ask = 'give its "port" in the manifest';
  if (stated !== undefined && !calibrated.includes(stated))
    throw new InputError(`is of port ${stated + 1}, which was not calibrated`);
  const port = stated ?? calibrated[0];
  const reflectionOnly = `only S${port + 1}${port + 1} is corrected and written, as the calibration has no thru`;
  if (stated !== undefined || calibrated.length === 1)
    return { port, doubts: ports === 2 ? [reflectionOnly] : [] };
  if (ports === 2)
    throw new InputError(
      `the calibration has no thru, so only a reflection can be corrected: ${ask}`,
    );
  if (offGrid) {
    throw new InputError(
      `names no port, and is not on the calibration's grid, so it may not be raw data; if it is, ${ask}`,
    );
  }
  return { port, doubts: [`is corrected as measured at port 1; if it was not, ${ask}`] };
}
