import type { Progress } from 'pinchoff/core';

export interface Curve {
  name: string;
  x: number[];
  y: number[];
}

export interface JobProgress {
  fraction: number;
  message: string;
  curves: Curve[];
  /** The fraction that a waiting job will have reached when its parts are done. */
  partsEndAt?: number;
}

interface Node {
  id: string;
  parentId: string | null;
  round: number;
  status: string;
  progress: JobProgress;
}

export const NOT_STARTED: JobProgress = { fraction: 0, message: 'queued', curves: [] };
const MOST_CURVES = 24;
const MOST_POINTS = 200;

/** Takes in one report. A curve that grows too long is thinned by half. */
export function advance(progress: JobProgress, { fraction, message, point }: Progress): void {
  if (Number.isFinite(fraction))
    progress.fraction = Math.max(progress.fraction, Math.min(fraction, 1));
  progress.message = message;
  if (!point || !Number.isFinite(point.x + point.y)) return;
  let curve = progress.curves.find(({ name }) => name === point.curve);
  if (!curve) {
    curve = { name: point.curve, x: [], y: [] };
    progress.curves = [...progress.curves, curve].slice(-MOST_CURVES);
  }
  if (curve.x.length >= MOST_POINTS) {
    const even = (_: number, index: number): boolean => index % 2 === 0;
    [curve.x, curve.y] = [curve.x.filter(even), curve.y.filter(even)];
  }
  curve.x.push(point.x);
  curve.y.push(point.y);
}

/** A job's progress together with that of its parts, and theirs. */
export function withParts(job: Node, descendants: readonly Node[]): JobProgress {
  const parts = descendants.filter(({ parentId }) => parentId === job.id);
  const shown = new Map(parts.map((part) => [part, withParts(part, descendants)]));
  const curves = [job.progress, ...shown.values()].flatMap((one) => one.curves).slice(-MOST_CURVES);
  if (job.status !== 'waiting' || parts.length === 0) return { ...job.progress, curves };

  const latest = Math.max(...parts.map(({ round }) => round));
  const current = [...shown].filter(([{ round }]) => round === latest);
  const done = current.reduce((sum, [, { fraction }]) => sum + fraction, 0) / current.length;
  const active = current.find(([{ status }]) => status === 'running' || status === 'waiting');
  const { fraction, partsEndAt = fraction, message } = job.progress;
  return {
    fraction: fraction + (partsEndAt - fraction) * done,
    message: active?.[1].message ?? message,
    curves,
  };
}
