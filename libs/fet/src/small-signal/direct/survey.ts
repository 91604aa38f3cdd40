import { InputError } from 'pinchoff/core';
import { maxBy } from 'pinchoff/numerics';
import { type Network, T0, traceEnergies } from 'pinchoff/rf';
import { type DeviceData, temperatureOf } from '../device.js';
import { type ElementValues, namesIn, PAD_NAMES } from '../elements.js';
import { type Sample, type SampleRole, samplesOf, thinned } from '../samples.js';
import type { PadMethod, SeriesMethod, SmallSignalSettings } from '../settings.js';
import { dcResistances, seriesFromDc } from './dc.js';
import type { DirectValues } from './direct-values.js';
import {
  padsByDambrine,
  padsByWhiteAndHealy,
  padsFromOpen,
  padsFromWidths,
  piCapacitances,
} from './pads.js';
import {
  forwardCold,
  seriesFromCutOff,
  seriesFromForward,
  seriesFromHot,
  seriesFromShort,
} from './series.js';

/** Every classic method that the data allow, the most trusted first. */
export interface Survey {
  pads: DirectValues[];
  series: DirectValues[];
}

const MOST_POINTS = 200;

const NEEDS: Record<PadMethod | SeriesMethod, string> = {
  open: 'an open structure',
  widths: 'pinch-off sweeps of two or more gate widths, with their sizes',
  dambrine: 'a pinch-off sweep',
  'white-healy': 'a pinch-off sweep',
  hot: 'forward cold sweeps and a biased sweep',
  forward: 'a forward cold sweep',
  'cut-off': 'a pinch-off sweep',
  short: 'a short structure',
  dc: 'gate I-V data with the drain and with the source floating, or I-V data at low Vds',
  'semi-analytical': 'a biased sweep',
};

export function surveyDirectMethods(
  device: DeviceData,
  samples: readonly Sample[],
  settings: SmallSignalSettings,
  semiAnalytical: (known: ElementValues) => DirectValues | undefined,
): Survey {
  const pads = chosenFirst(padMethods(device, samples), settings.pads, device);
  const trusted = { ...pads.at(0)?.values };
  for (const name of PAD_NAMES)
    trusted[name] = settings.fix[name] ?? Math.max(0, trusted[name] ?? 0);
  const cold = samples.some(({ role }) => role === 'pinchoff' || role === 'forward');
  const wanted = settings.series === 'semi-analytical' || !cold;
  const blind = wanted
    ? semiAnalytical({ ...(pads.length > 0 && trusted), ...settings.fix })
    : undefined;
  const series = chosenFirst(
    seriesMethods(device, samples, trusted, blind),
    settings.series,
    device,
  );
  return { pads, series };
}

/** The sum over frequency of |S21|^2 - |S12|^2, by points: zero for a passive device. */
export function gainOf(sample: Network): number {
  const [, reverse, forward] = traceEnergies(sample);
  return (forward - reverse) / sample.frequency.length;
}

function withRole(samples: readonly Sample[], role: SampleRole): Sample[] {
  return samples.filter((sample) => sample.role === role);
}

function deepestPinchOff(samples: readonly Sample[]): Sample | undefined {
  const pinched = withRole(samples, 'pinchoff');
  const depth = ({ sweep: { bias } }: Sample): number =>
    -(bias.vgs ?? 0) - 1e3 * Math.abs(bias.vds ?? 0);
  return pinched.length > 0 ? thinned(maxBy(pinched, depth), MOST_POINTS) : undefined;
}

function padMethods({ sizes = [] }: DeviceData, samples: readonly Sample[]): DirectValues[] {
  const opens = withRole(samples, 'open');
  const pinched = deepestPinchOff(samples);
  const capacitances = pinched && piCapacitances(pinched);
  const widths = sizes.flatMap(({ width, measurements }) => {
    const cold = measurements.map((one) => ({
      ...one,
      sweeps: one.sweeps.filter(({ role }) => role === 'pinchoff'),
    }));
    const sample = deepestPinchOff(samplesOf(cold));
    return sample ? [{ width, capacitances: piCapacitances(sample) }] : [];
  });
  return [
    ...(opens.length > 0 ? [padsFromOpen(opens)] : []),
    ...(new Set(widths.map(({ width }) => width)).size > 1 ? [padsFromWidths(widths)] : []),
    ...(capacitances ? [padsByWhiteAndHealy(capacitances), padsByDambrine(capacitances)] : []),
  ];
}

function seriesMethods(
  device: DeviceData,
  samples: readonly Sample[],
  pads: ElementValues,
  semiAnalytical: DirectValues | undefined,
): DirectValues[] {
  const kelvin = temperatureOf(device) ?? T0;
  const [hot, short] = [withRole(samples, 'hot'), withRole(samples, 'short').at(0)];
  const forward = withRole(samples, 'forward').map((network) => ({
    network,
    ig: network.sweep.bias.ig,
  }));
  const cold = forward.length > 0 ? forwardCold(forward, pads, kelvin) : undefined;
  const pinched = deepestPinchOff(samples);
  const dc = dcResistances(device.measurements.flatMap(({ tables }) => tables));
  const Rch = cold && dc.access && Math.max(0, cold.Rc - dc.access.sum);
  return [
    cold && hot.length > 0 && seriesFromHot(cold, thinned(maxBy(hot, gainOf), MOST_POINTS), pads),
    pinched && seriesFromCutOff(pinched, pads),
    cold && seriesFromForward(cold, Rch),
    semiAnalytical,
    seriesFromDc(dc, kelvin),
    short && seriesFromShort(short, pads),
  ].filter((found) => found !== undefined && found !== false);
}

function chosenFirst(
  found: readonly DirectValues[],
  choice: PadMethod | SeriesMethod | 'auto',
  { name }: DeviceData,
): DirectValues[] {
  const sound = found.filter(({ values }) =>
    namesIn(values).every((n) => Number.isFinite(values[n])),
  );
  if (choice === 'auto') return sound;
  const chosen = sound.find(({ method }) => method === choice);
  if (!chosen) throw new InputError(`${name}: the method "${choice}" needs ${NEEDS[choice]}`);
  return [chosen, ...sound.filter((other) => other !== chosen)];
}
