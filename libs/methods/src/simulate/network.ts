import {
  describeConditions,
  noiseParameters,
  operatingPoint,
  type PortConditions,
  sParameters,
} from 'pinchoff/circuit';
import { checkLimit } from 'pinchoff/core';
import { writeTouchstone } from 'pinchoff/formats';
import { complex } from 'pinchoff/numerics';
import {
  maximumAvailableGain,
  maximumStableGain,
  type Network,
  noiseAt,
  noiseFactor,
  type NoiseParameters,
  rollettK,
  sAt,
  stabilityMu,
  STANDARD_IMPEDANCE,
  toDb,
} from 'pinchoff/rf';
import { columnsOf, curves, drawnPoints, fullTable, shortTable } from '../measurement/findings.js';
import { sPlots } from '../measurement/network-plots.js';
import type { MethodContext, MethodOutput } from '../method.js';
import { complexSeries, type Plot } from '../plot.js';
import { stepsOf } from './options.js';
import { simulatedFile } from './points.js';
import type { Subject } from './subject.js';

/** The S-parameters at one bias, with the noise parameters if they are wanted. */
export function simulateNetwork(
  subject: Subject,
  conditions: PortConditions,
  withNoise: boolean,
  { limits, progress }: Pick<MethodContext, 'limits' | 'progress'>,
): MethodOutput {
  const { model, name, options, band } = subject;
  checkLimit(limits, 'frequencies', options.band.points ?? 0);
  const usual = { from: band[0] || band[1] / 100, to: band[1], points: 100 };
  const frequency = stepsOf(options.band, usual).filter((hertz) => hertz > 0);
  const section = `${name}: S-parameters`;
  const watched = { ...conditions, progress };
  const network = sParameters(model.circuit, frequency, watched);
  const noise = withNoise ? noiseParameters(model.circuit, frequency, watched) : undefined;
  const currents = subject.kind === 'fet' && operatingPoint(model.circuit, conditions).currents;
  const bias = { ...conditions.bias, ...(currents && { ig: currents.g, id: currents.d }) };
  const comment = `Simulated from the model of ${model.device}, at ${describeConditions(conditions)}`;
  const text = writeTouchstone({ ...network, noise, bias, variables: {} }, [comment]);
  const thermalOnly = `${name}: the model has no noise sources, so its noise is that of its resistors alone, and too low; the noise method adds them`;
  const found = noise && noiseFindings(`${name}: noise`, noise);
  return {
    warnings: [
      ...subject.beyondValidity('the band', {
        frequency: [frequency[0], frequency[frequency.length - 1]],
      }),
      ...(withNoise && !subject.hasNoiseSources ? [{ message: thermalOnly }] : []),
    ],
    plots: [...sPlots(section, network), ...gainPlots(section, network), ...(found?.plots ?? [])],
    tables: found?.tables,
    files: [simulatedFile(name, `.s${network.z0.length}p`, text)],
  };
}

function gainPlots(section: string, network: Network): Plot[] {
  if (network.z0.length !== 2) return [];
  const points = drawnPoints(network.frequency.length).map((k) => ({
    hertz: network.frequency[k],
    s: sAt(network, k),
  }));
  const [frequency, gain, k, mu] = columnsOf(points, [
    ['Frequency', 'Hz', ({ hertz }) => hertz],
    ['MAG, or else MSG', 'dB', ({ s }) => toDb(maximumAvailableGain(s) ?? maximumStableGain(s))],
    ['K', '', ({ s }) => rollettK(s)],
    ['mu', '', ({ s }) => stabilityMu(s)],
  ]);
  return [
    ...curves('Maximum gain', section, frequency, { label: 'Gain', unit: 'dB' }, [gain], true),
    ...curves('Stability', section, frequency, { label: 'Stability factor', unit: '' }, [k, mu]),
  ];
}

function noiseFindings(section: string, noise: NoiseParameters): MethodOutput {
  const points = drawnPoints(noise.frequency.length);
  const gammaAt = (k: number): ReturnType<typeof complex> =>
    complex(noise.gammaOpt[2 * k], noise.gammaOpt[2 * k + 1]);
  const matched = complex(1 / STANDARD_IMPEDANCE);
  const columns = columnsOf(points, [
    ['Frequency', 'Hz', (k) => noise.frequency[k]],
    ['NFmin', 'dB', (k) => noise.nfminDb[k]],
    ['NF50', 'dB', (k) => toDb(noiseFactor(noiseAt(noise, k, STANDARD_IMPEDANCE), matched))],
    ['Rn', 'ohm', (k) => noise.rn[k]],
    ['|Gamma opt|', '', (k) => gammaAt(k).abs()],
    ['Angle of Gamma opt', 'deg', (k) => (gammaAt(k).arg() * 180) / Math.PI],
  ]);
  const [frequency, least, fifty, rn] = columns;
  const optimum = complexSeries('Gamma opt', 'line', points.map(gammaAt));
  return {
    tables: [shortTable(fullTable('Noise parameters', section, columns))],
    plots: [
      ...curves('Noise figure', section, frequency, { label: 'NF', unit: 'dB' }, [least, fifty]),
      ...curves('Noise resistance', section, frequency, { label: 'Rn', unit: 'ohm' }, [rn]),
      { kind: 'smith', title: 'The best source for noise', section, series: [optimum] },
    ],
  };
}
