import type { Model } from 'pinchoff/circuit';
import {
  benchNetwork,
  channelOf,
  type DeviceData,
  DEVICE_SWEEP_ROLES,
  hasNoiseData,
  isSmallSignalSweep,
  type NoiseBench,
} from 'pinchoff/fet';
import { type Measurement, type Role, UNNAMED_DEVICE } from 'pinchoff/formats';
import type { MethodInputs } from '../method.js';
import { SMALL_SIGNAL_FAMILY } from '../small-signal/cards.js';
import { groupByDevice } from '../small-signal/devices.js';
import { LINEAR_NOISE_FAMILY } from './linear-cards.js';

export const NOISE_ROLES: readonly Role[] = [...DEVICE_SWEEP_ROLES, 'tuner', 'f50', 'flicker'];
export const NETWORK_ROLES = ['input-network', 'output-network'] as const;

export interface NoiseDevice extends DeviceData {
  /** An earlier model of it. */
  model?: Model;
}

const isLargeSignal = ({ circuit }: Model): boolean => channelOf(circuit) !== undefined;

function canTakeNoise(model: Model): boolean {
  return [SMALL_SIGNAL_FAMILY, LINEAR_NOISE_FAMILY].includes(model.family) || isLargeSignal(model);
}

function hasSParameters({ measurements }: DeviceData): boolean {
  return measurements.some(({ sweeps }) =>
    sweeps.some((sweep) => sweep.role === 'hot' && isSmallSignalSweep(sweep)),
  );
}

/** Every transistor, each with its earlier model: a large-signal one, if there is a choice. */
export function noiseDevices({ measurements, models }: MethodInputs): NoiseDevice[] {
  const devices = adoptingStrays(groupByDevice(measurements, NOISE_ROLES, { byTemperature: true }));
  const usable = models.filter(canTakeNoise);
  const noisy = devices.filter((device) => hasNoiseData(device.measurements));
  const unnamed = (name: string): boolean => name === UNNAMED_DEVICE;
  const lone = noisy.length === 1 && new Set(usable.map(({ device }) => device)).size === 1;
  return devices.map((device) => {
    const own = usable.filter(
      (model) =>
        model.device === device.name ||
        (lone && device === noisy[0] && [model.device, device.name].some(unnamed)),
    );
    return { ...device, model: own.find(isLargeSignal) ?? own.at(0) };
  });
}

/** A table from the noise bench often lacks the labels of the S-parameters. It joins them if it can only be theirs. */
function adoptingStrays(devices: readonly DeviceData[]): DeviceData[] {
  const hosts = devices.filter(hasSParameters);
  const hostOf = (stray: DeviceData): DeviceData | undefined => {
    const fitting = hosts.filter((host) => agree(stray, host));
    return fitting.length === 1 ? fitting[0] : undefined;
  };
  const adopted = new Map(
    devices.filter((device) => !hosts.includes(device)).map((stray) => [stray, hostOf(stray)]),
  );
  return devices
    .filter((device) => !adopted.get(device))
    .map((device) => {
      const strays = [...adopted].flatMap(([stray, host]) =>
        host === device ? stray.measurements : [],
      );
      return { ...device, measurements: [...device.measurements, ...strays.filter(isOwnFile)] };
    });
}

function isOwnFile({ sweeps, tables }: Measurement): boolean {
  return [...sweeps, ...tables].some(({ role }) => NOISE_ROLES.includes(role));
}

function agree(stray: DeviceData, host: DeviceData): boolean {
  const [{ labels: a }, { labels: b }] = [stray, host].map(
    ({ measurements }) => measurements.filter(isOwnFile)[0],
  );
  return (['device', 'lot', 'wafer', 'die', 'temperature'] as const).every(
    (key) => a[key] === undefined || a[key] === UNNAMED_DEVICE || a[key] === b[key],
  );
}

/** The device's own networks; or else those that belong to no transistor. */
export function benchOf(
  device: DeviceData,
  devices: readonly DeviceData[],
  measurements: readonly Measurement[],
): NoiseBench {
  const names = new Set(
    devices.flatMap((one) => one.measurements.filter(isOwnFile).map(({ labels }) => labels.device)),
  );
  const common = measurements.filter(
    ({ labels }) =>
      [undefined, UNNAMED_DEVICE].includes(labels.device) || !names.has(labels.device),
  );
  const [input, output] = NETWORK_ROLES.map(
    (role) => benchNetwork(device.measurements, role) ?? benchNetwork(common, role),
  );
  return { input, output };
}
