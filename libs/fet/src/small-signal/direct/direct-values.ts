import type { ElementValues } from '../elements.js';
import type { PadMethod, SeriesMethod } from '../settings.js';

/** What one of the classic methods gives by itself. */
export interface DirectValues {
  method: PadMethod | SeriesMethod;
  values: ElementValues;
  /** What it finds on the way that is no element of the biased circuit: Rch and n, say. */
  others?: Record<string, { value: number; unit: string }>;
  /** What it had to assume, or is known to get wrong. */
  caveat?: string;
}
