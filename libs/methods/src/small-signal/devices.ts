import { type DeviceData, DUMMY_ROLES } from 'pinchoff/fet';
import { type Measurement, type Role, UNNAMED_DEVICE } from 'pinchoff/formats';
import { groupBy } from 'pinchoff/numerics';

const PLACES = ['lot', 'wafer', 'die'] as const;

/**
 * One entry for each transistor that has a measurement in one of the roles, in order of first
 * appearance. It holds all its measurements, whatever their role, and the dummies that serve it.
 * Transistors of one name on different dies are different transistors, and so, if
 * `byTemperature`, is one at different temperatures.
 */
export function groupByDevice(
  measurements: readonly Measurement[],
  roles: readonly Role[],
  { byTemperature = false }: { byTemperature?: boolean } = {},
): DeviceData[] {
  const dummies = measurements.filter(isDummyFile);
  const groups = [
    ...groupBy(
      measurements.filter((one) => !isDummyFile(one)),
      nameOf,
    ),
  ]
    .flatMap(([name, own]) => split({ name, own }, placeOf))
    .flatMap((group) => (byTemperature ? split(group, temperatureTag) : group))
    .filter(({ own }) => own.some((one) => rolesOf(one).some((role) => roles.includes(role))));
  const names = new Set(groups.map(({ own }) => nameOf(own[0])));
  const devices = groups.map(({ name, own }) => ({
    name,
    measurements: [...dummiesFor(own[0], dummies, names), ...own],
    fingers: own.find(({ labels }) => labels.fingers)?.labels.fingers,
    fingerWidth: own.find(({ labels }) => labels.fingerWidth)?.labels.fingerWidth,
  }));
  const sized = devices.flatMap(({ fingers, fingerWidth, measurements: all }, index) =>
    fingers && fingerWidth
      ? [{ width: fingers * fingerWidth, measurements: all, place: placeOf(groups[index].own[0]) }]
      : [],
  );
  const byPlace = groupBy(sized, ({ place }) => place);
  return devices.map((device, index) => ({
    ...device,
    sizes: byPlace.get(placeOf(groups[index].own[0])),
  }));
}

function rolesOf({ sweeps, tables }: Measurement): Role[] {
  return [...sweeps, ...tables].map(({ role }) => role);
}

function isDummyFile(measurement: Measurement): boolean {
  const dummyRoles: readonly Role[] = DUMMY_ROLES;
  const { sweeps } = measurement;
  return sweeps.length > 0 && sweeps.every(({ role }) => dummyRoles.includes(role));
}

function nameOf({ labels }: Measurement): string {
  return labels.device ?? UNNAMED_DEVICE;
}

function placeOf({ labels }: Measurement): string {
  return PLACES.flatMap((key) => labels[key] ?? []).join('_');
}

function temperatureTag({ labels }: Measurement): string {
  return labels.temperature === undefined ? '' : `${Math.round(labels.temperature)}K`;
}

interface Group {
  name: string;
  own: Measurement[];
}

/** Files that lack the label belong to the others, if those all agree. */
function split(group: Group, tagOf: (measurement: Measurement) => string): Group[] {
  const parts = groupBy(group.own, tagOf);
  if ([...parts.keys()].filter(Boolean).length <= 1) return [group];
  return Array.from(parts, ([tag, own]) => ({
    name: tag ? `${group.name}_${tag}` : group.name,
    own,
  }));
}

/** Of each kind, the dummies that are nearest: the device's own, then its die's, wafer's or lot's. */
function dummiesFor(
  device: Measurement,
  dummies: readonly Measurement[],
  deviceNames: ReadonlySet<string>,
): Measurement[] {
  const nearness = ({ labels }: Measurement): number => {
    const places = PLACES.map(
      (key) => labels[key] && (labels[key] === device.labels[key] ? 1 : -1),
    );
    const own = labels.device === nameOf(device) ? PLACES.length * 3 : 0;
    return places.reduce<number>((total, match) => total + Number(match ?? 0), own);
  };
  const usable = dummies.filter(
    ({ labels }) =>
      labels.device === undefined ||
      labels.device === nameOf(device) ||
      !deviceNames.has(labels.device),
  );
  return [...groupBy(usable, ({ sweeps }) => sweeps[0].role).values()].flatMap((kind) => {
    const nearest = kind.reduce((best, dummy) => Math.max(best, nearness(dummy)), -Infinity);
    return kind.filter((dummy) => nearness(dummy) === nearest);
  });
}
