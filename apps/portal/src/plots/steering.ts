import { clamp } from 'pinchoff/numerics';
import { type DOMAttributes, type MouseEvent, useState } from 'react';
import type { Curve, Spot } from './chart.js';
import { type Frame, type Point, type View, viewBetween, zoomed } from './frame.js';
import { nearest, placeOf } from './marks.js';

const LEAST_DRAG = 8;
const ZOOM_STEP = 0.6;

interface Steering {
  /** The point that is being read. */
  spot?: Spot;
  /** The corners of a box that is being dragged out. */
  drag?: [Point, Point];
  handlers: DOMAttributes<HTMLElement>;
}

/** Reading, picking and zooming, by pointer and by keyboard. */
export function useSteering(
  curves: Curve[],
  frame: Frame,
  setView: (view: View | undefined) => void,
  onPick?: (index: number) => void,
): Steering {
  const [last, setSpot] = useState<Spot>();
  const [drag, setDrag] = useState<[Point, Point]>();
  const spot = last && curves.includes(last.curve) ? last : undefined;

  const step = (along: number, across: number): void => {
    const curve = curves.at(((spot ? curves.indexOf(spot.curve) : 0) + across) % curves.length);
    if (!curve?.x.length) return;
    setSpot({ curve, index: clamp(spot ? spot.index + along : 0, 0, curve.x.length - 1) });
  };
  const zoom = (factor: number): void =>
    setView(
      zoomed(frame, spot ? placeOf(frame, spot) : [frame.width / 2, frame.height / 2], factor),
    );
  const keys: Partial<Record<string, () => void>> = {
    ArrowRight: () => step(1, 0),
    ArrowLeft: () => step(-1, 0),
    ArrowDown: () => step(0, 1),
    ArrowUp: () => step(0, -1),
    '+': () => zoom(ZOOM_STEP),
    '=': () => zoom(ZOOM_STEP),
    '-': () => zoom(1 / ZOOM_STEP),
    '0': () => setView(undefined),
    Enter: () => spot && onPick?.(spot.index),
  };

  const handlers: DOMAttributes<HTMLElement> = {
    onPointerDown(event) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      setDrag([pointOf(event), pointOf(event)]);
    },
    onPointerMove(event) {
      if (drag) setDrag([drag[0], pointOf(event)]);
      else setSpot(nearest(curves, frame, pointOf(event)));
    },
    onPointerUp(event) {
      if (!drag) return;
      const [from, to] = [drag[0], pointOf(event)];
      setDrag(undefined);
      if (from.every((start, axis) => Math.abs(to[axis] - start) > LEAST_DRAG)) {
        setSpot(undefined);
        setView(viewBetween(frame, from, to));
        return;
      }
      const picked = nearest(curves, frame, to);
      setSpot(picked);
      if (picked) onPick?.(picked.index);
    },
    onPointerCancel: () => setDrag(undefined),
    onPointerLeave: ({ pointerType }) => pointerType === 'mouse' && setSpot(undefined),
    onBlur: () => setSpot(undefined),
    onDoubleClick: () => setView(undefined),
    onKeyDown(event) {
      const act = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
      if (!act) return;
      event.preventDefault();
      act();
    },
  };
  return { spot, drag, handlers };
}

function pointOf({ clientX, clientY, currentTarget }: MouseEvent): Point {
  const { left, top } = currentTarget.getBoundingClientRect();
  return [clientX - left, clientY - top];
}
