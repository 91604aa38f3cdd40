import { Complex } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { columnsOf, complexColumns } from '../findings.js';
import type { NetworkOptions } from './options.js';
import { inForm, matrixColumns, type Tabulated, termination } from './signal-columns.js';
import { type Transformed, wantedReferences } from './transform.js';

const UNITS = { ABCD: ['ohm', '', '', 'S'], Z: ['ohm'], Y: ['S'], S: [''], T: [''] };

/** The noise parameters in the admittance, impedance and reflection forms. The figures in dB come first. */
export function noiseParameterColumns(
  noise: rf.NoiseParameters,
  z0: readonly number[],
  options: NetworkOptions,
): Tabulated['columns'] {
  const points = Array.from(noise.frequency, (_, point) => rf.noiseAt(noise, point, z0[0]));
  const source = rf.gammaToAdmittance(termination(z0, 'source', options), z0[0]);
  const reference = wantedReferences(2, options)?.[0] ?? new Complex(z0[0], 0);
  const zOpt = points.map(({ yOpt }) => yOpt.inverse());
  // The reflection of a source, as power waves have it: none where the source is the reference.
  const gammaOpt = zOpt.map((z) => z.sub(reference).div(z.add(reference.conj())));
  return [
    ...columnsOf(points, [
      ['NFmin', 'dB', ({ fmin }) => rf.toDb(fmin)],
      ['Noise figure', 'dB', (point) => rf.toDb(rf.noiseFactor(point, source))],
      ['Tmin', 'K', ({ fmin }) => rf.noiseTemperature(fmin)],
      ['Rn', 'ohm', ({ rn }) => rn],
    ]),
    ...complexColumns(
      'Yopt',
      'S',
      points.map(({ yOpt }) => yOpt),
    ),
    ...columnsOf(points, [['gn', 'S', ({ rn, yOpt }) => rn * yOpt.abs2()]]),
    ...complexColumns('Zopt', 'ohm', zOpt),
    ...columnsOf(points, [['N', '', ({ rn, yOpt }) => 4 * rn * yOpt.re]]),
    ...complexColumns('Gamma opt', '', gammaOpt),
  ];
}

/** A network that is no two-port has no chain form, and gets the wave form in its place. */
export function correlationColumns(
  { frequency, ports }: NonNullable<Transformed['noise']>,
  z0: readonly number[],
  options: NetworkOptions,
): Tabulated & { form: rf.Form } {
  const form = z0.length !== 2 && options.correlation === 'ABCD' ? 'S' : options.correlation;
  const references = wantedReferences(z0.length, options) ?? z0;
  const { values, warnings } = inForm(
    frequency,
    ports,
    form,
    (noisy) => rf.toForm(noisy, form, references).correlation,
  );
  return { form, columns: matrixColumns(`C${form[0]}`, z0.length, UNITS[form], values), warnings };
}
