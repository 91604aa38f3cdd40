import { extent, linspace, maxBy, median, spread } from 'pinchoff/numerics';
import { junctionBlueprint, noiseFloorOf, rising } from '../junction.js';
import { type Blueprint, blueprintOf } from '../network/network.js';
import type { Lesson } from '../training/lesson.js';
import { type Observations, split } from '../training/observations.js';
import { type DcPoint, inputsOf, namedInputsOf, type Place } from './points.js';

export type ChannelPoint = DcPoint & { id: number };

export const CHANNEL_SIZES = [8, 18, 40];
const GATE_SIZES = [3, 6];
const MOST_GATE_POINTS = 300;
/** Of the largest current: the channel's network turns from exponential to linear about here. */
const CHANNEL_UNIT = 0.05;
const LEAST_CURRENT_ERROR = 1e-4;

/** The channel's form, with its scales from the I-V. `others` are further places that it must cover. */
export function channelBlueprint(dc: readonly ChannelPoint[], others: readonly Place[]): Blueprint {
  const [, top] = extent(dc.map(({ id }) => id));
  const [lowest, highest] = extent([...dc, ...others].map(({ vds }) => vds));
  const open = dc.filter(({ vds, id }) => vds > 0 && id > top / 20);
  const steepest = maxBy(open, ({ vds, id }) => id / vds);
  // Data that are all in saturation do not show the knee, which is then well below them.
  const knee = Math.min((top * steepest.vds) / steepest.id, highest / 6);
  const form = {
    kind: 'channel',
    unit: CHANNEL_UNIT * top,
    knee,
    mirrored: lowest > -knee / 2,
  } as const;
  const scaling = { centre: 0, spread: 0.5 / CHANNEL_UNIT };
  return blueprintOf('Ids', form, fromZeroVds([...dc, ...others]), scaling);
}

/** A device passes through Vds = 0 in use, whether or not it was measured there. */
export function fromZeroVds(places: readonly Place[]): Record<string, number[]> {
  return namedInputsOf('Ids', [...places, { vgs: places[0].vgs, vds: 0 }]);
}

/** Errors count against the largest current; and a little in decades, for the sake of pinch-off. */
export function channelCurrents(dc: readonly ChannelPoint[], worth: number): Observations {
  const [, top] = extent(dc.map(({ id }) => Math.abs(id)));
  return {
    terms: [{ network: 'Ids', at: inputsOf('Ids', dc) }],
    target: dc.map(({ id }) => id),
    weight: dc.map(() => 1),
    compression: [
      { knee: 0.3 * top, share: 0.5 },
      { knee: 3e-4 * top, share: 2e-3 },
    ],
    floor: LEAST_CURRENT_ERROR,
    outlier: 5 * LEAST_CURRENT_ERROR,
    worth,
  };
}

/** Only the sum of the two gate currents is measured, so they are alike unless the data differ. */
export function gateLesson(dc: readonly DcPoint[], others: readonly Place[]): Lesson | undefined {
  const all = dc.filter((point): point is DcPoint & { ig: number } => Boolean(point.ig));
  if (all.length < 6) return undefined;
  // The few points at which the gate conducts are the ones that matter most.
  const usual = median(all.map(({ ig }) => Math.abs(ig)));
  const points = [true, false].flatMap((large) =>
    spread(
      all.filter(({ ig }) => Math.abs(ig) > 10 * usual === large).sort((a, b) => a.vgs - b.vgs),
      MOST_GATE_POINTS,
    ),
  );
  const ig = points.map((point) => point.ig);
  // Where the junctions are biased alike, the sign of the current is known.
  const drive = points.map(({ vgs, vds }) => (vgs * (vgs - vds) > 0 ? vgs : 0));
  const floor = Math.max(noiseFloorOf(drive, ig), usual / 10);
  const voltages = [...dc, ...others].flatMap(({ vgs, vds }) => [vgs, vgs - vds]);
  const outer = points.map(({ vgs, vds, ig }) => (ig > 0 ? vgs : vgs - vds));
  const blueprints = Object.entries({ Igs: 'vgs', Igd: 'vgd' }).map(([name, input]) =>
    junctionBlueprint(name, { [input]: voltages }, outer, ig, floor),
  );
  const inDecades = { compression: [{ knee: floor, share: 1 }] };
  const terms = (['Igs', 'Igd'] as const).map((network) => ({
    network,
    at: inputsOf(network, points),
  }));
  const observations = { terms, target: ig, weight: ig.map(() => 1), ...inDecades, floor: 3e-3 };
  return {
    name: 'Igs and Igd',
    blueprints,
    ...split([{ observations, heldOut: points.map(({ heldOut }) => heldOut) }]),
    guards: [alike(blueprints[0]), ...blueprints.map((each) => rising(each, outer, ig, floor))],
    sizes: GATE_SIZES,
  };
}

function alike({ ranges: [range] }: Blueprint): Observations {
  const at = [Array.from(linspace(...range, 80)).filter((volts) => volts !== 0)];
  const terms = [
    { network: 'Igs', at, logarithm: true },
    { network: 'Igd', at, logarithm: true, factor: -1 },
  ];
  return { terms, target: at[0].map(() => 0), weight: at[0].map(() => 1), floor: 0.3 };
}
