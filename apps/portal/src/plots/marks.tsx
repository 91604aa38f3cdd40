import { line } from 'd3-shape';
import { clamp } from 'pinchoff/numerics';
import { memo, type ReactNode } from 'react';
import type { Curve, Spot } from './chart.js';
import type { Palette } from './colours.js';
import type { Frame, Point } from './frame.js';

/** In pixels. Dots any closer would hide the line that they are compared with. */
const DOT_SPACING = 6;

export function placeOf({ x, y }: Frame, { curve, index }: Spot): Point {
  return [x(curve.x[index]), y(curve.y[index])];
}

/** The points of a curve in pixels, less those that fall within `spacing` of the one before. */
function pixelsOf({ x, y }: Frame, curve: Curve, spacing: number): Point[] {
  const kept: Point[] = [];
  let last: Point = [Infinity, Infinity];
  curve.x.forEach((value, k) => {
    const point: Point = [x(value), y(curve.y[k])];
    if (!Number.isFinite(point[0] + point[1])) return;
    if (k === curve.x.length - 1 || Math.hypot(point[0] - last[0], point[1] - last[1]) >= spacing) {
      kept.push((last = point));
    }
  });
  return kept;
}

const pathThrough = line().digits(1);

interface MarksProps {
  curves: Curve[];
  frame: Frame;
  palette: Palette;
}

export const Marks = memo(function Marks({ curves, frame, palette }: MarksProps): ReactNode {
  return curves.map((curve, key) => {
    const { name, style, x, z } = curve;
    if (z) {
      const radius = clamp(70 / Math.sqrt(z.length), 3, 7);
      return z.map((value, index) => {
        const [cx, cy] = placeOf(frame, { curve, index });
        return (
          Number.isFinite(cx + cy) && (
            <circle
              key={`${key} ${index}`}
              cx={cx}
              cy={cy}
              r={radius}
              fill={palette.ofValue(value)}
            />
          )
        );
      });
    }
    const dotted = style === 'points' || x.length === 1;
    const points = pixelsOf(frame, curve, dotted ? DOT_SPACING : 0.5);
    const path = dotted
      ? points.map(([across, up]) => `M${across.toFixed(1)},${up.toFixed(1)}h0`).join('')
      : (pathThrough(points) ?? '');
    const look = dotted ? (x.length <= 12 ? 'points few' : 'points') : style;
    return <path key={key} className={look} d={path} style={{ stroke: palette.ofName(name) }} />;
  });
});

/** The point that is nearest to a place, if any is within reach. */
export function nearest(curves: Curve[], frame: Frame, [across, up]: Point): Spot | undefined {
  let [best, least]: [Spot | undefined, number] = [undefined, 40];
  for (const curve of curves) {
    for (let index = 0; index < curve.x.length; index++) {
      const distance = Math.hypot(frame.x(curve.x[index]) - across, frame.y(curve.y[index]) - up);
      if (distance < least) [best, least] = [{ curve, index }, distance];
    }
  }
  return best;
}
