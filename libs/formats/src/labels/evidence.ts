import { BIAS_NAMES, type Bias, type BiasName } from 'pinchoff/rf';
import type { Labels, LabelSource, Measurement } from '../measurement.js';
import { sizeIn } from './from-name.js';
import type { Statement } from './statement.js';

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

/** What is said of one file, weighed by who says it; and which source each label was taken from. */
export class Evidence {
  readonly labels: Partial<Labels> = {};
  readonly sources: Measurement['sources'] = {};
  readonly warnings = new Set<string>();

  /** The layers come in order of rank, highest first. */
  constructor(private readonly layers: [LabelSource, Statement][]) {
    for (const name of LABEL_NAMES) {
      const claims = layers.flatMap(([source, { labels, doubts }]) => {
        // A device called '4x50' has that size.
        const value = labels[name] ?? sizeIn(labels.device ?? '')[name];
        return value === undefined ? [] : [{ source, value, doubt: doubts?.[name] }];
      });
      // A header's 'TEMP 77' gives way to a name's '77K'.
      const claim = claims.find(({ doubt, source }) => !doubt || source !== 'file') ?? claims.at(0);
      if (!claim) continue;
      this.set(name, claim.value, claim.source);
      if (claim.doubt) this.warnings.add(claim.doubt);
    }
  }

  set<Name extends keyof Labels>(name: Name, value: Labels[Name], source: LabelSource): void {
    this.labels[name] = value;
    this.sources[name] = source;
  }

  forget(name: keyof Labels): void {
    Reflect.deleteProperty(this.labels, name);
    Reflect.deleteProperty(this.sources, name);
  }

  extras(): Record<string, string> {
    return Object.fromEntries(
      this.layers.toReversed().flatMap(([, { extras }]) => Object.entries(extras)),
    );
  }

  /** The bias of a sweep or table. One value for the file cannot replace one that changes within it. */
  biasOver(own: Bias, changes: (name: BiasName) => boolean): Bias {
    const bias: Bias = {};
    for (const name of BIAS_NAMES) {
      for (const [source, said] of this.layers) {
        const value = source === 'file' ? own[name] : said.bias[name];
        if (value === undefined) continue;
        if (source === 'file' || !changes(name)) {
          bias[name] = value;
          this.sources[name] ??= source;
          if (said.doubts?.[name]) this.warnings.add(said.doubts[name]);
          break;
        }
        if (source !== 'name')
          this.warnings.add(`${name} changes within the file, so the stated value is not used`);
      }
    }
    return bias;
  }
}
