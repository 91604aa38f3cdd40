import { count, InputError, uniqueNamer, type Warning } from 'pinchoff/core';
import { type DeviceData, temperatureOf } from 'pinchoff/fet';
import { type Measurement, UNNAMED_DEVICE } from 'pinchoff/formats';
import { groupBy } from 'pinchoff/numerics';
import { groupByDevice } from '../../small-signal/devices.js';
import { FEWEST_DIES, listed } from '../population.js';
import { withInferredDies } from './infer.js';

export interface Die extends DeviceData {
  wafer?: string;
}

/** The dies of one device, of one size and at one temperature. */
export interface DieGroup {
  name: string;
  dies: Die[];
}

/** In kelvin. */
const SAME_TEMPERATURE = 5;

/** Every group that has enough dies. Sizes and temperatures are never mixed. */
export function dieGroupsOf(given: readonly Measurement[]): {
  groups: DieGroup[];
  notes: string[];
  warnings: Warning[];
} {
  const { measurements, notes } = withInferredDies(given);
  const dies = groupByDevice(measurements, ['hot', 'iv'], { byTemperature: true }).map(dieOf);
  if (dies.length === 0) {
    throw new InputError(
      'statistics needs the biased S-parameters or I-V curves of many dies, or a model of each',
    );
  }
  const all = named(partitioned(dies));
  const groups = all.filter((group) => group.dies.length >= FEWEST_DIES);
  const few = all
    .filter((group) => !groups.includes(group))
    .map(({ name, dies: own }) => `${name} has ${count(own.length, 'die')}`);
  if (groups.length === 0) {
    throw new InputError(
      `statistics needs at least ${FEWEST_DIES} dies of one device, of one size and at one temperature, but ${listed(few)}; if there are more, name them in a die column of manifest.csv`,
    );
  }
  const messages = [
    ...few.map(
      (fact) =>
        `${fact}, too few for statistics; dies of different devices, sizes or temperatures are not mixed`,
    ),
    ...groups.flatMap(pooling),
  ];
  return { groups, notes, warnings: messages.map((message) => ({ message })) };
}

function dieOf({ sizes, ...device }: DeviceData): Die {
  const { lot, wafer } = device.measurements[device.measurements.length - 1].labels;
  return { ...device, wafer: [lot, wafer].filter(Boolean).join(' ') || undefined };
}

function deviceOf({ measurements }: Die): string {
  return measurements[measurements.length - 1].labels.device ?? UNNAMED_DEVICE;
}

function sizeOf({ fingers, fingerWidth }: Die): string {
  return fingerWidth ? `${fingers ?? 1}x${Number((1e6 * fingerWidth).toPrecision(4))}` : '';
}

/** A device that is on several dies stands alone. Those on one die each are pooled by size. */
function partitioned(dies: readonly Die[]): Die[][] {
  const temperatures: number[] = [];
  const byTemperature = groupBy(dies, (die) => {
    const own = temperatureOf(die);
    if (own === undefined) return -1;
    const known = temperatures.findIndex((other) => Math.abs(other - own) < SAME_TEMPERATURE);
    return known >= 0 ? known : temperatures.push(own) - 1;
  });
  return [...byTemperature.values()].flatMap((alike) => {
    const devices = groupBy(alike, deviceOf);
    const keyOf = (die: Die): string =>
      `${sizeOf(die)} ${devices.get(deviceOf(die))?.length === 1 ? '' : deviceOf(die)}`;
    return [...groupBy(alike, keyOf).values()];
  });
}

function named(groups: readonly Die[][]): DieGroup[] {
  const stemOf = (dies: readonly Die[]): string =>
    new Set(dies.map(deviceOf)).size === 1 ? deviceOf(dies[0]) : sizeOf(dies[0]) || UNNAMED_DEVICE;
  const namesakes = groupBy(groups, stemOf);
  const unique = uniqueNamer();
  return groups.map((dies) => {
    const others = namesakes.get(stemOf(dies)) ?? [];
    const tags = [sizeOf, temperatureTag]
      .filter((tagOf) => others.some(([die]) => tagOf(die) !== tagOf(dies[0])))
      .map((tagOf) => tagOf(dies[0]));
    return { name: unique([stemOf(dies), ...tags].filter(Boolean).join('_')), dies };
  });
}

function temperatureTag(die: Die): string {
  const kelvin = temperatureOf(die);
  return kelvin === undefined ? '' : `${Math.round(kelvin)}K`;
}

function pooling({ name, dies }: DieGroup): string[] {
  const devices = [...new Set(dies.map(deviceOf))];
  if (devices.length === 1) return [];
  const basis = sizeOf(dies[0]) ? 'they are of one size' : 'no label gives them different sizes';
  return [
    `${name}: the devices ${listed(devices)} were taken for dies of one device, since ${basis}`,
  ];
}
