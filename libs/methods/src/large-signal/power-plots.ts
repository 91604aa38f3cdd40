import { engineering } from 'pinchoff/core';
import type { Role } from 'pinchoff/formats';
import { groupBy } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import { type Plot, series } from '../plot.js';
import { type Drive, type Line, LINE_NAMES, LINES, misses, setupKey } from './drives.js';

export const SECTION = 'Power';
const MOST_SWEEPS_PLOTTED = 4;

export function plotsOf(name: string, role: Role, drives: readonly Drive[]): Plot[] {
  if (role === 'load-pull' || role === 'source-pull')
    return pullPlots(name, role === 'load-pull' ? 'load' : 'source', drives);
  return [...groupBy(drives, setupKey).values()]
    .slice(0, MOST_SWEEPS_PLOTTED)
    .flatMap((sweep): Plot[] => {
      const pin = sweep.map(({ pinDbm }) => pinDbm);
      const pair = (line: Line | 'pae', label: string, scale: number = 1): Plot['series'] =>
        sweep.some(({ measured }) => measured[line] !== undefined)
          ? [
              series(
                label,
                'points',
                pin,
                sweep.map(({ measured }) => scale * (measured[line] ?? NaN)),
              ),
              series(
                label,
                'line',
                pin,
                sweep.map(({ modelled }) => scale * (modelled?.[line] ?? NaN)),
              ),
            ]
          : [];
      const where = `${name}, ${engineering(sweep[0].tones[0], 'Hz')}, ${describeBias(sweep[0])}`;
      const frame = {
        kind: 'xy',
        section: SECTION,
        x: { label: 'Available power', unit: 'dBm' },
      } as const;
      return [
        {
          ...frame,
          title: `${where}: output`,
          y: { label: 'Output power', unit: 'dBm' },
          series: LINE_NAMES.flatMap((line) => pair(line, LINES[line])),
        },
        {
          ...frame,
          title: `${where}: efficiency`,
          y: { label: 'PAE', unit: '%' },
          series: pair('pae', 'PAE', 100),
        },
      ].filter((plot) => plot.series.length > 0);
    });
}

function pullPlots(name: string, side: 'load' | 'source', drives: readonly Drive[]): Plot[] {
  const compared = drives.filter((drive) => misses([drive], 'poutDbm').length > 0);
  if (compared.length === 0) return [];
  const [x, y] = (['re', 'im'] as const).map((part) => compared.map((drive) => drive[side][part]));
  return [
    {
      ...{ kind: 'map', section: SECTION, title: `${name}: the model's output less the measured` },
      x: { label: `Real part of the ${side}'s reflection`, unit: '' },
      y: { label: 'Imaginary part', unit: '' },
      z: { label: 'Difference', unit: 'dB' },
      series: [{ name: 'Difference', style: 'points', x, y, z: misses(compared, 'poutDbm') }],
    },
  ];
}
