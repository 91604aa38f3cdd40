import {
  BASIC_INTRINSIC_NAMES,
  byName,
  DISPERSION_NAMES,
  type ElementName,
  type ElementValues,
  INDUCTANCE_NAMES,
  LINE_NAMES,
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

export type Part =
  OptionalPart | 'coldLeakage' | 'coldLoss' | 'coldGain' | 'dummyOffsets' | 'noDelay';

/** The parts that a circuit has beyond the basic sixteen elements. */
export type Structure = ReadonlySet<Part>;

type Names = readonly ElementName[];

interface PartDefinition {
  description: string;
  elements: Partial<Record<SampleRole | 'shell', Names>>;
  /**
   * The S error that it must take away. It is high for parts that trade against the parasitics, as
   * these can take up any smooth misfit at the price of wrong elements.
   */
  price: number;
}

const [HARMLESS, MODEST, HIGH] = [1e-4, 1e-3, 4e-3];

export const PARTS: Record<Part, PartDefinition> = {
  gateConductance: {
    description: 'gate conductances',
    elements: { hot: ['Gfs', 'Gfd'] },
    price: HARMLESS,
  },
  rgd: { description: 'Rgd', elements: { hot: ['Rgd'] }, price: MODEST },
  transcapacitance: {
    description: 'a transcapacitance',
    elements: { hot: ['Cm'] },
    price: HIGH,
  },
  noDelay: { description: 'no delay', elements: {}, price: HARMLESS },
  dispersion: {
    description: 'low-frequency dispersion (traps or impact ionisation)',
    elements: { hot: DISPERSION_NAMES },
    price: MODEST,
  },
  coldLeakage: {
    description: 'leakage at pinch-off',
    elements: { pinchoff: ['gds', 'Gfs', 'Gfd'] },
    price: MODEST,
  },
  coldLoss: {
    description: 'Ri and Rgd at pinch-off',
    elements: { pinchoff: ['Ri', 'Rgd'] },
    price: HIGH,
  },
  coldGain: {
    description: 'some gain in the sweeps marked as cold',
    elements: { pinchoff: ['gm', 'tau', 'gds'], forward: ['gm', 'tau'] },
    price: HIGH,
  },
  dummyOffsets: {
    description: "pads and feeds that differ from the dummies'",
    elements: { open: PAD_NAMES, short: [...PAD_NAMES, ...INDUCTANCE_NAMES] },
    price: HIGH,
  },
  substrate: {
    description: 'a substrate branch',
    elements: { shell: SUBSTRATE_NAMES },
    price: MODEST,
  },
  bondWires: {
    description: 'inductance outside the pads',
    elements: { shell: WIRE_NAMES },
    price: HIGH,
  },
  portLines: { description: 'a line at each port', elements: { shell: LINE_NAMES }, price: HIGH },
  package: {
    description: 'a package',
    elements: { shell: [...WIRE_NAMES, ...PACKAGE_NAMES] },
    price: HIGH,
  },
};

export const PART_NAMES = Object.keys(PARTS) as Part[];

const CAPACITANCES: Names = ['Cgs', 'Cgd', 'Cds'];
const BASIC: Record<SampleRole | 'shell', Names> = {
  shell: PARASITIC_NAMES,
  hot: BASIC_INTRINSIC_NAMES,
  pinchoff: CAPACITANCES,
  // A distributed channel puts a sixth of its resistance in series with each half of the gate.
  forward: [...CAPACITANCES, 'gds', 'Gfs', 'Gfd', 'Ri', 'Rgd'],
  open: [],
  // The feeds' resistance, which is not the device's.
  short: RESISTANCE_NAMES,
};

/** What a sweep cannot show unless the gate drives a current. */
const LAGS: Names = ['tau', 'Cm'];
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

export function isConstrained(name: ElementName, { fix, bounds }: SmallSignalSettings): boolean {
  return fix[name] !== undefined || bounds[name] !== undefined;
}

function namesFor(
  holder: SampleRole | 'shell',
  structure: Structure,
  settings: SmallSignalSettings,
): ElementName[] {
  const added = [...structure].flatMap((part) => PARTS[part].elements[holder] ?? []);
  const refused: Names = [
    ...(settings.rgd === false ? (['Rgd'] as const) : []),
    ...(settings.gateConductance === false ? (['Gfs', 'Gfd'] as const) : []),
  ];
  const basic = BASIC[holder].filter((name) => name !== 'tau' || !structure.has('noDelay'));
  return [...new Set([...basic, ...added.filter((name) => !refused.includes(name))])];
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
  const names = namesFor(sample.role, structure, settings).filter(
    (name) => !(sample.passive && LAGS.includes(name) && !isConstrained(name, settings)),
  );
  const { values, free } = elementSet(
    names,
    isDummy(sample) ? { ...shell, ...start } : start,
    sample.role === 'hot' ? settings.fix : {},
  );
  return { values: { ...INSIDE_DUMMY[sample.role], ...values }, free };
}

/** The same fit with other parts, from its own values where `start` gives no others. */
export function restructured(
  joint: Joint,
  structure: Structure,
  settings: SmallSignalSettings,
  start: ElementValues = {},
): Joint {
  const shell = { ...joint.shell.values, ...start };
  const member = ({ sample, weights, values }: Member): Member => ({
    sample,
    weights,
    ...ownElements(sample, shell, structure, settings, { tauLow: start.tauLow, ...values }),
  });
  return { shell: shellFrom(shell, structure, settings), members: joint.members.map(member) };
}

export function held({ values }: ElementSet): ElementSet {
  return { values, free: [] };
}

function elementSet(names: Names, start: ElementValues, fix: ElementValues): ElementSet {
  return {
    values: byName(names, (name) => fix[name] ?? start[name] ?? 0),
    free: names.filter((name) => fix[name] === undefined),
  };
}

export function directStart(sample: Sample, shell: ElementValues): ElementValues {
  if (isDummy(sample)) return { Rg: 0, Rd: 0, Rs: 0 };
  const { values } = closedFormIntrinsic(thinned(sample, POINTS_FOR_A_START), shell);
  // Series resistances that are too great turn an open channel's conductance negative.
  return sample.ohmic ? { ...values, gds: Math.abs(values.gds) } : values;
}
