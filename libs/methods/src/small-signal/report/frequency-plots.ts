import {
  BASIC_INTRINSIC_NAMES,
  type BiasFit,
  closedFormIntrinsic,
  elementUnit,
  type SmallSignalExtraction,
  transferLag,
} from 'pinchoff/fet';
import { maxBy, mean, spread } from 'pinchoff/numerics';
import { describeBias, type Network, selectPoints, sTrace, traceEnergies } from 'pinchoff/rf';
import { complexSeries, FREQUENCY_AXIS, type Plot, series } from '../../plot.js';
import { modelledAt } from '../cards.js';

const MOST_POINTS = 101;
const MOST_BIASES_AVERAGED = 40;

const CHARTS = [
  { kind: 'smith', entries: [0, 3] },
  { kind: 'polar', entries: [2] },
  { kind: 'polar', entries: [1] },
] as const;

const nameOf = (entry: number): string => `S${(entry >> 1) + 1}${(entry & 1) + 1}`;

export function atMost(network: Network, points: number): Network {
  return selectPoints(network, spread([...network.frequency.keys()], points));
}

export function frequencyPlots(section: string, extraction: SmallSignalExtraction): Plot[] {
  const { biases, highestGain } = extraction;
  const [best, worst] = [biases[highestGain], maxBy(biases, ({ error }) => error)];
  return [
    ...comparison(extraction, best, 'highest gain'),
    ...(worst === best ? [] : comparison(extraction, worst, 'worst fit')),
    errorAgainstFrequency(extraction),
    ...closedFormTraces(extraction, best),
  ].map((plot) => ({ ...plot, section }));
}

function comparison(extraction: SmallSignalExtraction, fit: BiasFit, why: string): Plot[] {
  const measured = atMost(fit.measured, MOST_POINTS);
  const modelled = modelledAt(extraction, fit, measured.frequency);
  return CHARTS.map(({ kind, entries }) => ({
    kind,
    title: `${entries.map(nameOf).join(' and ')} at ${describeBias(fit.sweep.bias)} (${why})`,
    series: entries.flatMap((entry) => [
      complexSeries(nameOf(entry), 'points', sTrace(measured, entry >> 1, entry & 1)),
      complexSeries(nameOf(entry), 'line', sTrace(modelled, entry >> 1, entry & 1)),
    ]),
  }));
}

/** Over the biases that share the frequencies of the one with the highest gain. */
function errorAgainstFrequency(extraction: SmallSignalExtraction): Plot {
  const { frequency } = extraction.biases[extraction.highestGain].measured;
  const alike = extraction.biases.filter(
    ({ measured: { frequency: own } }) =>
      own.length === frequency.length && own[0] === frequency[0] && own.at(-1) === frequency.at(-1),
  );
  const pairs = spread(alike, MOST_BIASES_AVERAGED).map((fit) => {
    const measured = atMost(fit.measured, MOST_POINTS);
    const sizes = traceEnergies(measured).map((energy) =>
      Math.sqrt(energy / measured.frequency.length),
    );
    return { measured, sizes, modelled: modelledAt(extraction, fit, measured.frequency).s };
  });
  const shown = pairs[0].measured.frequency;
  const errorAt = (entry: number, point: number): number => {
    const at = 8 * point + 2 * entry;
    return mean(
      pairs.map(
        ({ measured: { s }, modelled, sizes }) =>
          Math.hypot(modelled[at] - s[at], modelled[at + 1] - s[at + 1]) / sizes[entry],
      ),
    );
  };
  return {
    kind: 'xy',
    title: 'Error against frequency, mean over the biases',
    x: FREQUENCY_AXIS,
    y: { label: 'Error', unit: '%' },
    series: [0, 1, 2, 3].map((entry) =>
      series(
        nameOf(entry),
        'line',
        shown,
        shown.map((_, point) => 100 * errorAt(entry, point)),
      ),
    ),
  };
}

function closedFormTraces({ shell }: SmallSignalExtraction, fit: BiasFit): Plot[] {
  const measured = atMost(fit.measured, MOST_POINTS);
  const { traces } = closedFormIntrinsic(measured, shell);
  return BASIC_INTRINSIC_NAMES.map((name) => {
    // At the lowest frequencies these two are all noise, which would flatten the rest.
    const first = name === 'Ri' || name === 'tau' ? Math.floor(measured.frequency.length / 8) : 0;
    const frequency = measured.frequency.subarray(first);
    const ends = [frequency[0], frequency[frequency.length - 1]];
    // The closed forms know no transcapacitance, and take it for a delay.
    const result = name === 'tau' ? transferLag(fit.intrinsic) : fit.intrinsic[name];
    return {
      kind: 'xy',
      title: `${name} against frequency, at the highest gain`,
      x: FREQUENCY_AXIS,
      y: { label: name, unit: elementUnit(name) },
      series: [
        series('closed form', 'points', frequency, traces[name].subarray(first)),
        series('result', 'line', ends, [result, result]),
      ],
    };
  });
}
