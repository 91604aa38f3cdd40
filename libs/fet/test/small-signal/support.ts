import { expect } from 'vitest';
import {
  type ElementValues,
  extractSmallSignal,
  type SmallSignalExtraction,
  type SmallSignalSettings,
} from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';

export function extract(measurements: Measurement[], settings: Partial<SmallSignalSettings> = {}) {
  return extractSmallSignal({ name: 'dut', measurements }, settings);
}

export function elementsOf({ shell, biases, highestGain }: SmallSignalExtraction): ElementValues {
  return { ...shell, ...biases[highestGain].intrinsic };
}

export function expectWithin(found: ElementValues, truth: ElementValues, share: number) {
  for (const [name, value] of Object.entries(truth)) {
    const ratio = (found[name as keyof ElementValues] ?? 0) / value;
    expect(Math.abs(ratio - 1), name).toBeLessThan(share);
  }
}

export const messagesOf = ({ warnings }: SmallSignalExtraction) =>
  warnings.map(({ message }) => message).join('\n');
