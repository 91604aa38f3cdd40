import { scaleLinear } from 'd3-scale';
import { expect, test } from 'vitest';
import { NETWORK_VIEWS, networkOf } from '../src/look/network-charts.js';
import { type DataTable, tableCharts } from '../src/look/table-charts.js';
import { readOut } from '../src/plots/chart.js';
import { rulerOf } from '../src/plots/frame.js';

const chartsOf = (role: DataTable['role'], rows: Record<string, number>[]) => {
  const columns = Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]),
  );
  return tableCharts([{ name: '', style: 'line', table: { role, bias: {}, columns } }]);
};

test.for([
  [[0, 2.5e10], 'Hz', 'X (GHz)', 1e9],
  [[-3e-6, 9e-6], 'A', 'X (µA)', 1e-6],
  [[0, 4000], 'ohm', 'X (kΩ)', 1e3],
  [[-270, 90], 'deg', 'X (°)', 1],
  [[0, 3e-7], '', 'X', 1],
] as const)('the ticks of %j %s mean what they say', ([domain, unit, caption, size]) => {
  const ruler = rulerOf(scaleLinear(domain, [0, 1]), { label: 'X', unit }, 5);
  expect(ruler.caption).toBe(caption);
  for (const [at, label] of ruler.ticks) expect(Number(label)).toBeCloseTo(at / size, 12);
});

test('gm is the slope of each transfer curve, in whatever order the rows come', () => {
  const rows = [2, 1].flatMap((vds) =>
    [0.2, 0, 0.4, 0.1, 0.3].map((vgs) => ({ vgs, vds, id: vds * vgs ** 2 })),
  );
  const { series } = chartsOf('iv', rows).find(({ title }) => title === 'Transconductance')!;
  expect(series.map(({ name }) => name)).toEqual(['Vds = 2 V', 'Vds = 1 V']);
  expect(series[0].y[3]).toBeCloseTo(2 * 2 * 0.3);
});

test('load-pull contours circle the peak', () => {
  const steps = [-0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6];
  const rows = steps.flatMap((re) =>
    steps.map((im) => ({
      loadGammaRe: re,
      loadGammaIm: im,
      poutDbm: 30 - 8 * ((re - 0.1) ** 2 + (im + 0.2) ** 2),
    })),
  );
  const { x, y } = chartsOf('load-pull', rows)[0].series.find(({ name }) => name === '29.5 dBm')!;
  for (const [k, re] of x.entries()) expect(Math.hypot(re - 0.1, y[k] + 0.2)).toBeCloseTo(0.25, 1);
});

test('each S-parameter is on its own chart, and a reflection reads as its impedance', () => {
  const s: [number, number][][] = [
    [
      [0, 1],
      [0.1, 0],
    ],
    [
      [-3, 4],
      [0.5, 0],
    ],
  ];
  const network = networkOf({
    role: 'hot',
    bias: {},
    variables: {},
    frequency: [2e9],
    z0: [50, 75],
    s: [s],
  });
  const charts = NETWORK_VIEWS['Smith and polar']([{ name: 'a', style: 'line', network }]);
  const read = charts.map((chart) => [
    chart.title,
    ...readOut(chart, { curve: chart.series[0], index: 0 }),
  ]);
  expect(read[0]).toEqual(['S11', '2 GHz', '1 ∠ 90°', 'Z = 0 + j50 Ω']);
  expect(read[2]).toEqual(['S21', '2 GHz', '5 ∠ 126.9°']);
  expect(read[3].at(-1)).toBe('Z = 225 + j0 Ω');
});
