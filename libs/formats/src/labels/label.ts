import type { Warning } from 'pinchoff/core';
import { maxBy } from 'pinchoff/numerics';
import { BIAS_NAMES, type Bias, type BiasName } from 'pinchoff/rf';
import type { Contents, Sweep, Table } from '../contents.js';
import {
  type LabelledSweep,
  type LabelledTable,
  type Labels,
  type LabelSource,
  type Measurement,
  type Role,
  UNNAMED_DEVICE,
} from '../measurement.js';
import { lowBand, sweepRole, tableRole } from './from-data.js';
import { fromAttributes } from './from-file.js';
import { fromName, sizeIn, wordsInName } from './from-name.js';
import type { Statement } from './statement.js';
import { varies } from '../columns/rows.js';

/** What the user and the manifest say of a file. */
export interface Stated {
  user?: Statement;
  manifest?: Statement;
}

type Layer = [LabelSource, Statement];
type Labelled = Omit<Measurement, 'sha256'>;

const TRANSISTOR_STATES: readonly Role[] = ['hot', 'pinchoff', 'forward'];
const LABEL_NAMES = [
  'device',
  'role',
  'fingers',
  'fingerWidth',
  'temperature',
  'lot',
  'wafer',
  'die',
] as const;

/** The roles of what serves every device. */
export const SHARED_ROLES: readonly Role[] = [
  'open',
  'short',
  'load',
  'thru',
  'line',
  'reflect',
  'switch-terms',
  'error-terms',
  'input-network',
  'output-network',
  'enr',
];

/** Labels a file from the user, the manifest, its own header, its name and its data, in that order. */
export function label(file: string, contents: Contents, stated: Stated): Labelled {
  return new Labeller(file, contents, stated).result();
}

class Labeller {
  private readonly layers: Layer[];
  private readonly labels: Partial<Labels> = {};
  private readonly sources: Measurement['sources'] = {};
  private readonly warnings: Warning[];

  constructor(
    private readonly file: string,
    private readonly contents: Contents,
    { user, manifest }: Stated,
  ) {
    const named = fromName(file);
    // The words for dummies and states say nothing of a table: 'load_pull.csv', 'hot_cold.csv'.
    if (contents.sweeps.length === 0) delete named.labels.role;
    const layers: [LabelSource, Statement | undefined][] = [
      ['user', user],
      ['manifest', manifest],
      ['file', fromAttributes(contents.attributes)],
      ['name', named],
    ];
    this.layers = layers.filter((layer): layer is Layer => layer[1] !== undefined);
    this.warnings = [...contents.warnings];
  }

  result(): Labelled {
    const { file, contents, labels, sources } = this;
    this.takeLabels();
    const sweeps = this.labelSweeps();
    const tables = contents.tables.map((table) => this.labelTable(table));
    const roles = (sweeps.length > 0 ? sweeps : tables).map(({ role }) => role);
    const commonest = maxBy([...new Set(roles)], (role) => roles.filter((r) => r === role).length);
    sources.role ??= 'data';
    const role = labels.role ?? (roles.includes('hot') ? 'hot' : commonest);
    this.settleDevice(role);
    const extras = Object.fromEntries(
      this.layers.toReversed().flatMap(([, said]) => Object.entries(said.extras)),
    );
    const { format, attributes } = contents;
    const { warnings } = this;
    return {
      file,
      format,
      labels: { ...labels, role },
      sources,
      extras,
      attributes,
      warnings,
      sweeps,
      tables,
    };
  }

  private warn(message: string | undefined): void {
    if (message && !this.warnings.some((known) => known.message === message)) {
      this.warnings.push({ file: this.file, message });
    }
  }

  private takeLabels(): void {
    for (const [source, { labels, doubts }] of this.layers) {
      // A device called '4x50' has that size.
      const { device, ...size } = sizeIn(labels.device ?? '');
      const said: Partial<Labels> = { ...(device ? size : {}), ...labels };
      for (const name of LABEL_NAMES) {
        if (said[name] === undefined || name in this.labels) continue;
        Object.assign(this.labels, { [name]: said[name] });
        this.sources[name] = source;
        this.warn(doubts?.[name]);
      }
    }
  }

  private settleDevice(role: Role): void {
    const { labels, sources } = this;
    if (SHARED_ROLES.includes(role)) {
      // A header names the device that a dummy was measured beside, which does not make it that device's alone.
      if (sources.device !== 'file' || this.contents.attributes.role) return;
      delete labels.device;
      delete sources.device;
    } else if (labels.device === undefined) {
      const { fingers, fingerWidth } = labels;
      const size =
        fingers && fingerWidth && `${fingers}x${Number((fingerWidth * 1e6).toPrecision(6))}`;
      labels.device = size || UNNAMED_DEVICE;
      sources.device = size ? sources.fingers : 'default';
    }
  }

  /** One value for the whole file cannot replace a bias that changes within it. */
  private biasOver(own: Bias, changes: (name: BiasName) => boolean): Bias {
    const bias: Bias = {};
    for (const name of BIAS_NAMES) {
      for (const [source, said] of this.layers) {
        const value = source === 'file' ? own[name] : said.bias[name];
        if (source !== 'file' && value !== undefined && changes(name)) {
          if (source !== 'name')
            this.warn(`${name} changes within the file, so the stated value is not used`);
        } else if (value !== undefined) {
          bias[name] = value;
          this.sources[name] ??= source;
          this.warn(said.doubts?.[name]);
          break;
        }
      }
    }
    return bias;
  }

  private labelSweeps(): LabelledSweep[] {
    const { labels, sources } = this;
    const given = this.contents.sweeps;
    const varying = BIAS_NAMES.filter((name) =>
      given.some(({ bias }) => bias[name] !== given[0].bias[name]),
    );
    const sweeps: Sweep[] = given.map((sweep) => ({
      ...sweep,
      bias: this.biasOver(sweep.bias, (name) => varying.includes(name)),
    }));
    if (
      sources.role === 'name' &&
      labels.role &&
      sweeps.some((sweep) => belies(sweep, labels.role))
    ) {
      this.warn(`its name suggests "${labels.role}", but it is of a biased transistor`);
      delete labels.role;
      delete sources.role;
    }
    const { role } = labels;
    const eachItsOwn = sweeps.length > 1 && role === 'hot';
    const isDevice =
      labels.device !== undefined || eachItsOwn || /\bcold\b/.test(wordsInName(this.file));
    return sweeps.map((sweep) => {
      if (role && !eachItsOwn) return { ...sweep, role };
      const inferred = sweepRole(sweep, isDevice);
      const guessed = !isDevice && Object.keys(sweep.bias).length === 0;
      if (guessed && ['open', 'short', 'pinchoff'].includes(inferred)) {
        this.warn(`nothing names its role; going by its data alone, it was taken as "${inferred}"`);
      }
      return {
        ...sweep,
        role: eachItsOwn && !TRANSISTOR_STATES.includes(inferred) ? role : inferred,
      };
    });
  }

  private labelTable({ columns }: Table): LabelledTable {
    const { labels, sources } = this;
    const changes = (name: string): boolean => varies(columns[name]);
    const constant = BIAS_NAMES.filter((name) => name in columns && !changes(name));
    const bias = this.biasOver(
      Object.fromEntries(constant.map((name) => [name, columns[name][0]])),
      changes,
    );
    if ('temperature' in columns && !changes('temperature') && labels.temperature === undefined) {
      labels.temperature = columns.temperature[0];
      sources.temperature = 'file';
    }
    // A curve is of use only with both its voltages.
    const [rows] = Object.values(columns);
    const isCurve = ('id' in columns || 'ig' in columns) && ('vgs' in columns || 'vds' in columns);
    const voltages = (isCurve ? (['vgs', 'vds'] as const) : []).flatMap((name) => {
      const volts = bias[name];
      return volts === undefined ? [] : [[name, rows.map(() => volts)] as const];
    });
    const table = { columns: { ...columns, ...Object.fromEntries(voltages) } };
    const stated = this.contents.sweeps.length === 0 ? labels.role : undefined;
    const role = stated ?? tableRole(table, wordsInName(this.file));
    if (role === 'other' && !stated) {
      this.warn(`no method knows a table of ${Object.keys(columns).slice(0, 8).join(', ')}`);
    }
    const unknown =
      role === 'iv' ? ['vgs', 'vds'].find((name) => !(name in table.columns)) : undefined;
    if (unknown)
      this.warn(`nothing gives the ${unknown} of these curves: state it in the manifest`);
    return { ...table, role, bias };
  }
}

/** No dummy or cold FET has a drain voltage, and no standard amplifies, whatever its name. */
function belies(sweep: Sweep, role: Role | undefined): boolean {
  if (role === 'hot' || role === 'other') return false;
  if (Math.abs(sweep.bias.vds ?? 0) > 0.1) return true;
  if (sweep.z0.length !== 2 || role === 'switch-terms') return false;
  const { s21, s12 } = lowBand(sweep);
  return s21 > 1.2 && s21 > 10 * s12 && !role?.endsWith('network');
}
