import { QUANTITIES } from '../quantities.js';
import { conversion } from './units.js';

/** Beside the table quantities, those that a reader turns into something else. */
export const UNITS = {
  ...QUANTITIES,
  vs: 'V',
  rn: 'ohm',
  nfminDb: 'dB',
  gammaOpt: '',
  sourceGamma: '',
  loadGamma: '',
  sourceImpedance: 'ohm',
  loadImpedance: 'ohm',
} as const;

export type Meaning = keyof typeof UNITS;

/** Matched against a heading in lower case, without its unit, spaces and punctuation. */
const NAMES: [Meaning, RegExp][] = [
  ['vgs', /^(vgs?q?|ugs?|vgg|vgate|gatev|gate(source)?(voltage|bias))$/],
  ['vds', /^(vds?q?|uds?|vdd|vdrain|drainv|drain(source)?(voltage|bias))$/],
  ['vbs', /^(vbs?|vsub|vbulk|vbody|(bulk|body|substrate)(v|voltage))$/],
  ['vs', /^(vs|vsource|sourcev|sourcevoltage)$/],
  ['ig', /^(igs?q?|igate|gatei|gatecurrent)$/],
  ['id', /^(ids?q?|idd|idrain|draini|draincurrent)$/],
  ['voltage', /^(v|u|va|vak|vf|vanode|anodev|voltage|vbias|bias|vdiode)$/],
  ['current', /^(i|ia|iak|if|ianode|anodei|current|idiode)$/],
  ['capacitance', /^(c|cp|cj|cap|capacitance)$/],
  ['temperature', /^(temp|temperature|tamb|tchuck|(chuck|ambient)temp(erature)?)$/],
  ['frequency', /^(f|f0|freq|frequency|frequenz|stimulus)$/],
  ['pinDbm', /^(pin|pavs?|pavail|pinavail(able)?|psource|(input|available|source)power|powerin)$/],
  ['poutDbm', /^(pout(1|f0|f1|1f0|fund)?|pload|pdel|pfund|outputpower|powerout|fundamental|h1)$/],
  ['pout2Dbm', /^((pout|p)2(f0?|nd|h)?|(pout)?hd?2|2f0|(2nd|second)harmonic|harmonic2)$/],
  ['pout3Dbm', /^((pout|p)3(f0?|rd|h)?|(pout)?hd?3|3f0|(3rd|third)harmonic|harmonic3)$/],
  ['im3Dbm', /^(pout|p)?imd?3(l|lo|low|lower)?$/],
  ['gainDb', /^(gain|gt|transducergain)$/],
  ['pae', /^(pae|poweraddedefficiency)$/],
  ['drainEfficiency', /^(de|eff|deff|eta|efficiency|draineff(iciency)?)$/],
  ['nfDb', /^(nf|nf50|f50|noisefigure)$/],
  ['enrDb', /^(enr|excessnoiseratio)$/],
  ['yDb', /^(y|yfactor)$/],
  ['hotDbm', /^([pn]?hot|hotpower|[pn]on)$/],
  ['coldDbm', /^([pn]?cold|coldpower|[pn]off)$/],
  ['receiverHotDbm', /^((receiver|rx|cal)[pn]?hot|[pn]?hot(receiver|rx|cal))$/],
  ['receiverColdDbm', /^((receiver|rx|cal)[pn]?cold|[pn]?cold(receiver|rx|cal))$/],
  ['generatorDbm', /^(generator(power|level)?|pgen)$/],
  ['noiseDbm', /^(noise(power)?|pnoise|nout|outputnoise)$/],
  ['bandwidth', /^(bandwidth|noisebandwidth|bw|rbw)$/],
  ['oip3Dbm', /^(oip3|otoi)$/],
  ['lossDb', /^(loss|insertionloss)$/],
  ['pdc', /^(pdc|dcpower|supplypower)$/],
  ['currentNoise', /^(sid?|sids|psd|currentnoise|noisecurrent|noisepsd)$/],
  ['nfminDb', /^(nfmin|fmin)$/],
  ['rn', /^(rn|noiseresistance)$/],
  ['gammaOpt', /^(sopt|gopt|gammaopt)$/],
  ['sourceGamma', /^(sourcegamma|gammas(ource|rc)?|gs|sourcereflection)$/],
  ['loadGamma', /^(loadgamma|gammal(oad|d)?|gl|loadreflection)$/],
  ['sourceImpedance', /^(zs|zsource|source(z|impedance))$/],
  ['loadImpedance', /^(zl|zload|load(z|impedance))$/],
];

/** Names that give way to those above, such as those by port and not by terminal. */
const SECOND_CHOICES = new Map<string, Meaning>([
  ['v1', 'vgs'],
  ['v2', 'vds'],
  ['i1', 'ig'],
  ['i2', 'id'],
  ['im3upper', 'im3Dbm'],
  ['imd3upper', 'im3Dbm'],
]);

export const LONGEST_HEADING = 80;
const FILLERS = new Set(['meas', 'measured', 'set', 'dc', 'value', 'smu', 'forced', 'real']);

/** Names whose values are text, even where they look like numbers. */
export const SAMPLE_NAME = /^(device|dut|lot|wafer|die)$/i;

export interface Heading {
  meaning: Meaning;
  /** As written; empty if none was. */
  unit: string;
  /** Of two headings with one meaning, the higher stands. */
  rank: number;
  /** Whether a voltage is that of a node (Vg), and not one against the source (Vgs). */
  toGround: boolean;
}

const recent = new Map<string, Readonly<Heading> | undefined>();

/** What a column or a variable holds, going by its name: 'Id (mA)', 'Id/mA', 'id_ma', 'DrainI'. */
export function recognise(heading: string): Heading | undefined {
  if (heading.length > LONGEST_HEADING) return undefined;
  // Every block of a file asks about the same few names.
  if (!recent.has(heading)) {
    if (recent.size === 1000) recent.clear();
    recent.set(heading, parseHeading(heading));
  }
  return recent.get(heading);
}

function parseHeading(heading: string): Heading | undefined {
  const { name, unit } = splitUnit(heading);
  // 'nf[1]' and 'DrainI(2)' are one of several.
  if (/^\d+$/.test(unit)) return undefined;
  const words = wordsOf(name).filter((word) => !FILLERS.has(word));
  const whole = lookUp(wordsOf(name).join(''), unit) ?? lookUp(words.join(''), unit);
  if (whole || unit !== '') return whole;
  // A unit may be the last word, as in 'Id in mA', or even touch the name, as in 'poutDbm'.
  const splits = [
    /^(.+) in (\S+)$/.exec(words.join(' ')),
    /^(.+) (\S+)$/.exec(words.join(' ')),
    /^(.+?)(dbm?|[kmg]?hz)$/.exec(words.join('')),
  ];
  return (
    splits
      .map((split) => split && lookUp(split[1].replaceAll(' ', ''), split[2]))
      .find(
        (found) => found && (found.unit === 'dbc' || conversion(found.unit, UNITS[found.meaning])),
      ) ?? undefined
  );
}

export function splitUnit(heading: string): { name: string; unit: string } {
  const text = heading.slice(0, LONGEST_HEADING).trim();
  const match = /^(.+?)[([{](.*)[)\]}]$/.exec(text) ?? /^([^/]+)\/(.+)$/.exec(text);
  if (!match) return { name: text, unit: '' };
  const [name, unit] = [match[1].trim(), match[2].trim()];
  return { name, unit: FILLERS.has(unit.toLowerCase()) ? '' : unit };
}

export function wordsOf(name: string): string[] {
  return name
    .toLowerCase()
    .replaceAll('γ', 'gamma')
    .split(/[^\p{L}\p{N}%°]+/u)
    .filter(Boolean);
}

function lookUp(key: string, unit: string): Heading | undefined {
  const byTerminal = NAMES.find(([, pattern]) => pattern.test(key))?.[0];
  const meaning = byTerminal ?? SECOND_CHOICES.get(key);
  if (!meaning) return undefined;
  return { meaning, unit, rank: byTerminal ? 1 : 0, toGround: !/^[uv][gdb]sq?$|source/.test(key) };
}
