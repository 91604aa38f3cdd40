import type { Measurement } from 'pinchoff/formats';

/** Everything measured of one transistor. */
export interface DeviceData {
  name: string;
  /** Its own, and the dummies that serve it. */
  measurements: readonly Measurement[];
  fingers?: number;
  /** In metres. */
  fingerWidth?: number;
  /** Every size on the same pads, this one too: their pinch-off sweeps give the pads. */
  sizes?: readonly { width: number; measurements: readonly Measurement[] }[];
}

/** In kelvin, if any of the device's own files says. */
export function temperatureOf({ measurements }: DeviceData): number | undefined {
  return measurements.findLast(({ labels }) => labels.temperature !== undefined)?.labels
    .temperature;
}
