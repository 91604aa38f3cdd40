import type { Sweep } from 'pinchoff/formats';
import { cutoffFrequencies, sAt, toForm } from 'pinchoff/rf';

export const FIGURE_UNITS = { id: 'A', gm: 'S', ft: 'Hz', fmax: 'Hz', nfminDb: 'dB' } as const;
export type FigureName = keyof typeof FIGURE_UNITS;

/** What a designer looks at first. One that the model cannot give is absent. */
export type Figures = Partial<Record<FigureName, number>>;

/** gm is Re Y21 at the pins at the lowest frequency, and NFmin is at the middle of the band. */
export function figuresOf(sweep: Sweep): Figures {
  const { ft, fmax } = cutoffFrequencies(sweep);
  const y = toForm({ form: 'S', signal: sAt(sweep, 0) }, 'Y').signal;
  return {
    id: sweep.bias.id,
    gm: y.at(1, 0).re,
    ft: ft?.frequency,
    fmax: fmax?.frequency,
    nfminDb: sweep.noise?.nfminDb[sweep.frequency.length >> 1],
  };
}
