import { groupBy, maxBy } from 'pinchoff/numerics';
import type { Contents } from '../contents.js';
import {
  type LabelSource,
  type Measurement,
  type Role,
  SHARED_ROLES,
  UNNAMED_DEVICE,
} from '../measurement.js';
import { Evidence } from './evidence.js';
import { fromAttributes } from './from-file.js';
import { fromName, wordsInName } from './from-name.js';
import type { Statement } from './statement.js';
import { labelSweeps } from './sweeps.js';
import { labelTable } from './tables.js';

/** What the user and the manifest say of a file. */
export interface Stated {
  user?: Statement;
  manifest?: Statement;
}

/** Labels a file from the user, the manifest, its own header, its name and its data, in that order. */
export function label(
  file: string,
  contents: Contents,
  stated: Stated,
): Omit<Measurement, 'sha256'> {
  const evidence = gather(file, contents, stated);
  const words = wordsInName(file);
  const sweeps = labelSweeps(contents.sweeps, words, evidence);
  const tableRole = sweeps.length === 0 ? evidence.labels.role : undefined;
  const tables = contents.tables.map((table) => labelTable(table, words, tableRole, evidence));
  const role =
    evidence.labels.role ??
    overallRole((sweeps.length > 0 ? sweeps : tables).map((part) => part.role));
  evidence.sources.role ??= 'data';
  settleDevice(role, evidence);
  return {
    file,
    format: contents.format,
    labels: { ...evidence.labels, role },
    sources: evidence.sources,
    extras: evidence.extras(),
    attributes: contents.attributes,
    warnings: [
      ...contents.warnings,
      ...[...evidence.warnings].map((message) => ({ file, message })),
    ],
    sweeps,
    tables,
  };
}

function gather(file: string, contents: Contents, { user, manifest }: Stated): Evidence {
  const named = fromName(file);
  // The words for dummies and states say nothing of a table: 'load_pull.csv', 'hot_cold.csv'.
  if (contents.sweeps.length === 0) delete named.labels.role;
  const layers: [LabelSource, Statement | undefined][] = [
    ['user', user],
    ['manifest', manifest],
    ['file', fromAttributes(contents.attributes)],
    ['name', named],
  ];
  return new Evidence(layers.flatMap(([source, said]) => (said ? [[source, said]] : [])));
}

function overallRole(roles: Role[]): Role {
  if (roles.includes('hot')) return 'hot';
  return maxBy([...groupBy(roles, (role) => role).values()], ({ length }) => length)[0];
}

function settleDevice(role: Role, evidence: Evidence): void {
  const { labels, sources } = evidence;
  if (SHARED_ROLES.some((shared) => shared === role)) {
    // A lab's header names the device that a dummy was measured beside, though it serves others too.
    if (sources.device === 'file' && sources.role !== 'file') evidence.forget('device');
  } else if (labels.device === undefined && labels.fingers && labels.fingerWidth) {
    const size = `${labels.fingers}x${Number((labels.fingerWidth * 1e6).toPrecision(6))}`;
    evidence.set('device', size, sources.fingers ?? 'default');
  } else if (labels.device === undefined) evidence.set('device', UNNAMED_DEVICE, 'default');
}
