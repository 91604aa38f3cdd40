import { extent, mean, median } from 'pinchoff/numerics';
import type { Span } from '../network/forms.js';
import { type Blueprint, blueprintOf, scalingOf } from '../network/network.js';
import type { Lesson } from '../training/lesson.js';
import { type Observations, split } from '../training/observations.js';
import { SLOPES, type SlopeName } from './admittance.js';
import { fromZeroVds } from './current-lessons.js';
import { type Grid, likeNearest, positive } from './guards.js';
import { inputsOf, type Place, type RfPoint } from './points.js';

/** A quantity at each sweep's bias, and how much the S error grows for each unit of error in it. */
export interface SlopeTargets {
  values: number[];
  weights: number[];
}

const CHARGE_SIZES = [5, 12, 26];
const FEEDBACK_SIZES = [2, 4];
const LEAST_ERROR = 1e-4;
/** Of the gate's capacitance: the least that Qgs and Qds have of their own. */
const LEAST_CAPACITANCE = 0.02;

export function slopeObservations(
  name: SlopeName,
  points: readonly RfPoint[],
  { values, weights }: SlopeTargets,
): Observations {
  const { network, by } = SLOPES[name];
  const terms = [{ network, at: inputsOf(network, points), by }];
  return { terms, target: values, weight: weights, floor: LEAST_ERROR };
}

function lessonOf(
  blueprint: Blueprint,
  points: readonly RfPoint[],
  kinds: readonly Observations[],
): Omit<Lesson, 'guards' | 'sizes'> {
  const heldOut = points.map((point) => point.heldOut);
  const parts = split(kinds.map((observations) => ({ observations, heldOut })));
  return { name: blueprint.name, blueprints: [blueprint], ...parts };
}

/** As much of Cgd as is a function of Vgd alone. */
export function feedbackLesson(
  points: readonly RfPoint[],
  cgd: readonly number[],
  covered: readonly Place[],
): Lesson {
  const vgd = inputsOf('Qgd', covered)[0];
  const usual = median(cgd.map(Math.abs));
  const scaling = { centre: 0, spread: usual * scalingOf(vgd).spread };
  const blueprint = blueprintOf('Qgd', { kind: 'charge', outer: [] }, { vgd }, scaling);
  const weights = cgd.map((value) => 1 / Math.hypot(value, usual));
  const measured = slopeObservations('cgd', points, { values: [...cgd], weights });
  const at = [vgd.filter((_, k) => k % Math.ceil(vgd.length / 100) === 0)];
  const floor = {
    terms: [{ network: 'Qgd', at, by: 0 }],
    target: at[0].map(() => Math.max(0, extent(cgd)[0] / 2)),
    weight: at[0].map(() => 1 / usual),
    atLeast: true,
    floor: 1e-2,
  };
  return { ...lessonOf(blueprint, points, [measured]), guards: [floor], sizes: FEEDBACK_SIZES };
}

/** Qgs and Qds: each is trained through its two partial derivatives. */
export function chargeLessons(
  points: readonly RfPoint[],
  targets: Readonly<Record<'cgg' | 'cgx' | 'cdg' | 'cdd', SlopeTargets>>,
  covered: readonly Place[],
  grid: Grid,
): Lesson[] {
  const cgg = median(targets.cgg.values.map(Math.abs));
  const inputs = fromZeroVds(covered);
  const spreads = Object.values(inputs).map((values) => scalingOf(values).spread);
  return (
    [
      ['cgg', 'cgx'],
      ['cdg', 'cdd'],
    ] as const
  ).map((names, own) => {
    const kinds = names.map((name) => slopeObservations(name, points, targets[name]));
    const edges = edgeValues(
      kinds[own].terms[0].at[own],
      kinds[own].target,
      LEAST_CAPACITANCE * cgg,
    );
    const outer = names.map((_, input): Span => (input === own ? edges : [0, 0]));
    const sizes = kinds.map(({ target }, k) => spreads[k] * mean(target.map(Math.abs)));
    const scaling = { centre: 0, spread: Math.hypot(...sizes, 0.1 * cgg * spreads[0]) };
    const blueprint = blueprintOf(
      SLOPES[names[0]].network,
      { kind: 'charge', outer },
      inputs,
      scaling,
    );
    const lesson = lessonOf(blueprint, points, kinds);
    const trained = points.filter(({ heldOut }) => !heldOut);
    const guards = [
      ...lesson.trained.map((kind) => likeNearest(grid, trained, kind, cgg)),
      positive(grid, blueprint.name, own, LEAST_CAPACITANCE * cgg),
    ];
    return { ...lesson, guards, sizes: CHARGE_SIZES };
  });
}

/** The usual capacitance among the lowest tenth of some voltages, and among the highest. */
function edgeValues(voltages: readonly number[], farads: readonly number[], least: number): Span {
  const ordered = [...voltages.keys()]
    .sort((a, b) => voltages[a] - voltages[b])
    .map((k) => farads[k]);
  const few = Math.ceil(ordered.length / 10);
  return [
    Math.max(least, median(ordered.slice(0, few))),
    Math.max(least, median(ordered.slice(-few))),
  ];
}
