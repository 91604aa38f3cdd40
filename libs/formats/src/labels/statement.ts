import { InputError, quote } from 'pinchoff/core';
import { BIAS_NAMES, type Bias } from 'pinchoff/rf';
import { recognise, splitUnit, wordsOf } from '../columns/headings.js';
import { conversion, guessKelvin, isAmbiguousTemperature } from '../columns/units.js';
import { type Labels, type Role, ROLES } from '../measurement.js';
import { valueOf } from '../network/bias.js';
import { parseAmount } from '../text/numbers.js';
import { isMissing } from '../tables/cells.js';

/** What one source, such as the manifest or a name, says of a file. */
export interface Statement {
  labels: Partial<Labels>;
  bias: Bias;
  extras: Record<string, string>;
  /** What had to be guessed, by the label that it concerns. */
  doubts?: Partial<Record<keyof Labels | keyof Bias, string>>;
}

const ROLE_SYNONYMS = new Map<string, Role>([
  ['match', 'load'],
  ['through', 'thru'],
  ['dut', 'other'],
  ['device', 'other'],
  ['raw', 'other'],
  ['biased', 'hot'],
  ['dc', 'iv'],
  ['switchterm', 'switch-terms'],
]);

function roleNamed(text: string): Role | undefined {
  const key = wordsOf(text).join('');
  return ROLES.find((role) => role.replaceAll('-', '') === key) ?? ROLE_SYNONYMS.get(key);
}

/** Reads a manifest row or a correction. Empty cells say nothing; unknown columns are extras. */
export function statementOf(row: Readonly<Record<string, string>>): Statement {
  const statement: Statement = { labels: {}, bias: {}, extras: {} };
  const extras: [string, string][] = [];
  for (const [column, cell] of Object.entries(row)) {
    const text = cell.trim();
    if (!isMissing(text) && !state(statement, column, text))
      extras.push([column.trim().toLowerCase(), text]);
  }
  return { ...statement, extras: Object.fromEntries(extras) };
}

/** Adds one named value to a statement, and says whether the name is known. */
export function state(statement: Statement, column: string, text: string): boolean {
  const { labels, bias } = statement;
  const bad = (expected: string): InputError =>
    new InputError(`expected ${expected} under ${quote(column)}, but found ${quote(text)}`);
  const key = wordsOf(splitUnit(column).name).join('');
  const amount = parseAmount(text.replace(',', '.'));
  // 'T' is a temperature only by its unit.
  const isTemperature =
    /^t[ac]?$/.test(key) && /[ck]\)?$/i.test(`${column}${amount?.unit ?? ''}`.slice(key.length));
  const heading = recognise(isTemperature ? column.replace(/t[ac]?/i, 'temperature') : column);
  const biasName = BIAS_NAMES.find((name) => name === heading?.meaning);
  const width = /^(?:fingerwidth|unitgatewidth|unitwidth|ugw|wf|wu)([numµμ]?m)?$/.exec(key);
  if (/^(device|devicename|devname|dut)$/.test(key)) labels.device = text;
  else if (/^(lot|wafer|die|chip)(id|no|number|name)?$/.test(key)) {
    labels[key.startsWith('l') ? 'lot' : key.startsWith('w') ? 'wafer' : 'die'] = text;
  } else if (key === 'role') {
    const role = roleNamed(text);
    if (!role) throw bad(`a role (${ROLES.join(', ')})`);
    labels.role = role;
  } else if (/^(n|num|numberof|gate)?fingers$|^(nof|ngf)$/.test(key)) {
    if (amount?.unit !== '' || !Number.isInteger(amount.value) || amount.value < 1)
      throw bad('a count');
    labels.fingers = amount.value;
  } else if (width) {
    // Without a unit: no finger is a centimetre wide, nor a hundredth of a micrometre.
    const unit =
      amount?.unit ||
      width.at(1) ||
      splitUnit(column).unit ||
      (amount && amount.value < 0.01 ? 'm' : 'um');
    const metres = amount && conversion(unit, 'm')?.(amount.value);
    if (metres === undefined || metres <= 0) throw bad('a width');
    labels.fingerWidth = metres;
  } else if (heading?.meaning === 'temperature') {
    const bare = amount?.unit === '' && heading.unit === '';
    const kelvin = bare ? guessKelvin(amount.value) : valueOf(heading, text);
    if (kelvin === undefined || kelvin <= 0) throw bad('a temperature');
    labels.temperature = kelvin;
    if (bare && isAmbiguousTemperature(amount.value)) {
      const temperature = `the temperature ${text} has no unit, and was read as degrees Celsius`;
      statement.doubts = { ...statement.doubts, temperature };
    }
  } else if (heading && biasName) {
    const value = valueOf(heading, text);
    if (value === undefined) throw bad(biasName.startsWith('v') ? 'a voltage' : 'a current');
    bias[biasName] = value;
  } else return false;
  return true;
}
