import {
  BASIC_INTRINSIC_NAMES,
  byName,
  type ElementName,
  type ElementValues,
  INDUCTANCE_NAMES,
  isShellName,
  LINE_NAMES,
  namesIn,
  PACKAGE_NAMES,
  PAD_NAMES,
  PARASITIC_NAMES,
  RESISTANCE_NAMES,
  SUBSTRATE_NAMES,
  WIRE_NAMES,
} from '../elements.js';
import { closedFormIntrinsic } from '../direct/intrinsic.js';
import { isDummy, type Sample, type SampleRole, thinned } from '../samples.js';
import type { OptionalPart, SmallSignalSettings } from '../settings.js';
import type { ElementSet, Joint, Member } from './joint.js';

export type Part = OptionalPart | 'coldLeakage' | 'coldLoss' | 'coldGain' | 'dummyOffsets';

/** The parts that a circuit has beyond the basic sixteen elements. */
export type Structure = ReadonlySet<Part>;

type Names = readonly ElementName[];

interface PartDefinition {
  description: string;
  elements: Partial<Record<SampleRole | 'shell', Names>>;
}

export const PARTS: Record<Part, PartDefinition> = {
  gateConductance: { description: 'Gfs and Gfd', elements: { hot: ['Gfs', 'Gfd'] } },
  rgd: { description: 'Rgd', elements: { hot: ['Rgd'] } },
  coldLeakage: {
    description: 'leakage at pinch-off',
    elements: { pinchoff: ['gds', 'Gfs', 'Gfd'] },
  },
  coldLoss: {
    description: 'Ri and Rgd in the cold device',
    elements: { pinchoff: ['Ri', 'Rgd'], forward: ['Ri', 'Rgd'] },
  },
  coldGain: {
    description: 'some gain in the sweeps marked as cold',
    elements: { pinchoff: ['gm', 'tau', 'gds'], forward: ['gm', 'tau'] },
  },
  dummyOffsets: {
    description: "values of the dummies' own, as they differ from the device's pads and feeds",
    elements: { open: PAD_NAMES, short: [...PAD_NAMES, ...INDUCTANCE_NAMES] },
  },
  substrate: { description: 'a substrate branch', elements: { shell: SUBSTRATE_NAMES } },
  bondWires: { description: 'inductance outside the pads', elements: { shell: WIRE_NAMES } },
  portLines: { description: 'a line at each port', elements: { shell: LINE_NAMES } },
  package: { description: 'a package', elements: { shell: [...WIRE_NAMES, ...PACKAGE_NAMES] } },
};

export const PART_NAMES = Object.keys(PARTS) as Part[];

const CAPACITANCES: Names = ['Cgs', 'Cgd', 'Cds'];
const BASIC: Record<SampleRole | 'shell', Names> = {
  shell: PARASITIC_NAMES,
  hot: BASIC_INTRINSIC_NAMES,
  pinchoff: CAPACITANCES,
  forward: [...CAPACITANCES, 'gds', 'Gfs', 'Gfd'],
  open: [],
  // The feeds' resistance, which is not the device's.
  short: RESISTANCE_NAMES,
};

const SHORT_CIRCUIT = 1e7;
const INSIDE_DUMMY: Partial<Record<SampleRole, ElementValues>> = {
  open: { Csub: 0 },
  short: { Csub: 0, Gfs: SHORT_CIRCUIT, gds: SHORT_CIRCUIT },
};
const POINTS_FOR_A_START = 15;

/** What the user said of a part. To fix or bound one of its elements is to ask for it. */
export function wishFor(part: Part, settings: SmallSignalSettings): boolean | 'auto' {
  const wish = (settings as Partial<Record<Part, boolean | 'auto'>>)[part];
  if (wish !== 'auto') return wish ?? 'auto';
  const { shell = [], hot = [] } = PARTS[part].elements;
  const own: Names = part === 'package' ? PACKAGE_NAMES : [...shell, ...hot];
  return own.some((name) => settings.fix[name] || settings.bounds[name]) || 'auto';
}

export function namesFor(
  holder: SampleRole | 'shell',
  structure: Structure,
  settings: SmallSignalSettings,
): ElementName[] {
  const added = [...structure].flatMap((part) => PARTS[part].elements[holder] ?? []);
  const refused: Names = [
    ...(settings.rgd === false ? (['Rgd'] as const) : []),
    ...(settings.gateConductance === false ? (['Gfs', 'Gfd'] as const) : []),
  ];
  return [...new Set([...BASIC[holder], ...added.filter((name) => !refused.includes(name))])];
}

export function shellFrom(
  start: ElementValues,
  structure: Structure,
  settings: SmallSignalSettings,
): ElementSet {
  return elementSet(namesFor('shell', structure, settings), start, settings.fix);
}

/** A sweep's own elements, from the given values or else in closed form. */
export function ownElements(
  sample: Sample,
  shell: ElementValues,
  structure: Structure,
  settings: SmallSignalSettings,
  start: ElementValues = directStart(sample, shell),
): ElementSet {
  const names = namesFor(sample.role, structure, settings);
  const { values, free } = elementSet(
    names,
    isDummy(sample) ? { ...shell, ...start } : start,
    sample.role === 'hot' ? settings.fix : {},
  );
  return { values: { ...INSIDE_DUMMY[sample.role], ...values }, free };
}

/** The same fit with other parts. Elements that are new start from `shell`, or else from zero. */
export function restructured(
  joint: Joint,
  structure: Structure,
  settings: SmallSignalSettings,
  shell: ElementValues = joint.shell.values,
): Joint {
  const member = ({ sample, weights, values }: Member): Member => ({
    sample,
    weights,
    ...ownElements(sample, shell, structure, settings, values),
  });
  return { shell: shellFrom(shell, structure, settings), members: joint.members.map(member) };
}

export function held({ values }: ElementSet): ElementSet {
  return { values, free: [] };
}

export function shellPart(values: ElementValues): ElementValues {
  return byName(namesIn(values).filter(isShellName), (name) => values[name]);
}

function elementSet(names: Names, start: ElementValues, fix: ElementValues): ElementSet {
  return {
    values: byName(names, (name) => fix[name] ?? start[name] ?? 0),
    free: names.filter((name) => fix[name] === undefined),
  };
}

function directStart(sample: Sample, shell: ElementValues): ElementValues {
  if (isDummy(sample)) return { Rg: 0, Rd: 0, Rs: 0 };
  const { values } = closedFormIntrinsic(thinned(sample, POINTS_FOR_A_START), shell);
  // Series resistances that are too great turn a large conductance into a negative one.
  return { ...values, gds: Math.abs(values.gds) };
}
