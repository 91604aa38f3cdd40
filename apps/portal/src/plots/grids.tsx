import { line } from 'd3-shape';
import { type Axis, smithCurves } from 'pinchoff/methods';
import type { ReactNode } from 'react';
import { quantity } from '../ui/words.js';
import { type Frame, rulerOf } from './frame.js';

export function CartesianGrid({
  frame,
  across,
  up,
}: {
  frame: Frame;
  across: Axis;
  up: Axis;
}): ReactNode {
  const { x, y, height } = frame;
  const { left, right, top, bottom } = frame.box;
  const [columns, rows] = [
    rulerOf(x, across, (right - left) / 55),
    rulerOf(y, up, (bottom - top) / 45),
  ];
  const rules = [
    ...columns.ticks.map(([tick]) => `M${Math.round(x(tick)) + 0.5},${top}V${bottom}`),
    ...rows.ticks.map(([tick]) => `M${left},${Math.round(y(tick)) + 0.5}H${right}`),
  ];
  return (
    <g>
      <path className="grid" d={rules.join('')} />
      <path className="rim" d={`M${left + 0.5},${top}V${bottom + 0.5}H${right}`} />
      {columns.ticks.map(([tick, label]) => (
        <text key={tick} x={x(tick)} y={bottom + 15} textAnchor="middle">
          {label}
        </text>
      ))}
      {rows.ticks.map(([tick, label]) => (
        <text key={tick} x={left - 6} y={y(tick) + 4} textAnchor="end">
          {label}
        </text>
      ))}
      <text x={(left + right) / 2} y={height - 5} textAnchor="middle">
        {columns.caption}
      </text>
      <text transform={`translate(12,${(top + bottom) / 2})rotate(-90)`} textAnchor="middle">
        {rows.caption}
      </text>
    </g>
  );
}

const SMITH = smithCurves();
const RESISTANCES = [0.2, 0.5, 1, 2, 5];

export function RoundGrid({ frame, kind }: { frame: Frame; kind: 'smith' | 'polar' }): ReactNode {
  const { x, y, rim = 1 } = frame;
  const path = line<number[]>(
    ([re]) => x(re),
    ([, im]) => y(im),
  ).digits(1);
  const circle = (className: string, radius: number): ReactNode => (
    <circle key={radius} className={className} cx={x(0)} cy={y(0)} r={x(radius) - x(0)} />
  );
  const spokes = [0, 30, 60, 90, 120, 150].map((degrees) => {
    const angle = (degrees * Math.PI) / 180;
    return [-rim, rim].map((radius) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
  });
  const labels =
    kind === 'smith'
      ? RESISTANCES.map((r) => [(r - 1) / (r + 1), r])
      : [rim / 2, rim].map((radius) => [radius, radius]);
  return (
    <g>
      <path
        className="grid"
        d={(kind === 'smith' ? SMITH.slice(1) : spokes).map((curve) => path(curve)).join('')}
      />
      {kind === 'polar' && [1, 2, 3].map((k) => circle('grid', (rim * k) / 4))}
      {circle('rim', rim)}
      {labels.map(([at, value]) => (
        <text key={at} x={x(at) - 2} y={y(0) - 3} textAnchor="end">
          {quantity(value, '')}
        </text>
      ))}
    </g>
  );
}
