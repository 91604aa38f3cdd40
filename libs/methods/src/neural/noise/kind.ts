import { InputError, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import {
  type DeviceData,
  extractSmallSignal,
  type Lesson,
  type MeasuredNoise,
  type NoiseBias,
  noiseLesson,
  type SmallSignalExtraction,
} from 'pinchoff/fet';
import { T0 } from 'pinchoff/rf';
import { groupByDevice } from '../../small-signal/devices.js';
import type { NeuralOptions } from '../options.js';
import type { Kind } from '../pipeline.js';
import { refitEach, type Refitted } from '../refit.js';
import { noiseReport } from './report.js';

/** A bias at which the device amplifies. Its noise is predicted, whether or not it was measured. */
export interface ActiveBias extends NoiseBias {
  /** Among the extraction's biases. */
  index: number;
  measured?: MeasuredNoise & { heldOut: boolean };
}

export interface NoisePlan {
  extraction: SmallSignalExtraction;
  biases: ActiveBias[];
  ambient: number;
  lessons: Lesson[];
  warnings: Warning[];
}

export const NOISE: Kind<NoisePlan, Refitted> = {
  name: 'noise',
  needs: 'S-parameters and noise parameters of a transistor at several drain currents',
  devicesIn: (measurements) => groupByDevice(measurements, ['hot']),
  plan,
  finish: refitEach,
  report: noiseReport,
};

function plan(device: DeviceData, options: NeuralOptions, progress: ProgressListener): NoisePlan {
  if (
    !device.measurements.some(({ sweeps }) => sweeps.some(({ noise }) => noise?.frequency.length))
  ) {
    throw new InputError(
      `${device.name} has no noise parameters; the noise method can find them from noise figures`,
    );
  }
  const extraction = extractSmallSignal(device, options.smallSignal, stage(progress, 0, 0.9));
  const { shell, temperature: ambient = T0 } = extraction;
  const warnings = [...extraction.warnings];
  const active = extraction.biases.flatMap(({ sweep, file, intrinsic, leftOut }, index) => {
    const { noise, role, bias, z0 } = sweep;
    const { id = 0, vds = 0 } = bias;
    if (role === 'hot' && id > 0 && intrinsic.gm > 0 && !leftOut) {
      const own = { elements: { ...shell, ...intrinsic }, id, vds };
      const measured = noise?.frequency.length ? { ...own, file, noise, z0: z0[0] } : undefined;
      return [{ ...own, index, measured }];
    }
    if (noise?.frequency.length) {
      const why =
        id > 0 ? 'no amplifying circuit fits its S-parameters' : 'its drain current is not known';
      warnings.push({ file, message: `its noise was not used: ${why}` });
    }
    return [];
  });
  const noisy = active.flatMap(({ measured }) => measured ?? []);
  const { lesson, heldOut } = noiseLesson(device.name, noisy, ambient, warnings);
  const biases = active.map(({ measured, ...bias }) => ({
    ...bias,
    ...(measured && { measured: { ...measured, heldOut: heldOut[noisy.indexOf(measured)] } }),
  }));
  return { extraction, biases, ambient, lessons: [lesson], warnings };
}
