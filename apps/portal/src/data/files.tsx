import type { Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import { describeBias } from 'pinchoff/rf';
import { type ReactNode, useMemo, useState } from 'react';
import { Link } from 'react-router';
import { useMay } from '../shell/identity.js';
import { useAddress } from '../ui/address.js';
import { Badge, describeWarning, Notices, Status } from '../ui/badges.js';
import { tickColumn } from '../ui/columns.js';
import { Field, Select, Tick } from '../ui/form.js';
import { Empty } from '../ui/states.js';
import { type Column, Table } from '../ui/table.js';
import { quantity } from '../ui/words.js';
import { Corrections } from './corrections.js';
import { FileDetail, Refusal } from './file-detail.js';

type DataFile = Schemas['DataFile'];

const MOST_REFUSALS_SHOWN = 3;
/** Ticking all must not give a manifest or a licence a role. */
const CORRECTABLE = ['measurement', 'refused'];

function biasOf({ bias, sweeps, tables }: DataFile): string {
  if (sweeps > 1) return count(sweeps, 'sweep');
  if (bias && Object.keys(bias).length > 0) return describeBias(bias);
  return tables > 0 ? count(tables, 'table') : '';
}

function sizeOf({ labels: { fingers, fingerWidth } = { role: '' } }: DataFile): string | undefined {
  return fingers && fingerWidth ? `${fingers} × ${quantity(fingerWidth, 'm')}` : undefined;
}

/** A label, marked if nothing but the data or a default gave it. */
function labelColumn(name: string, label: 'device' | 'role', width: number): Column<DataFile> {
  const value = ({ labels, roles }: DataFile): string | undefined =>
    label === 'role' && roles.length > 1 ? roles.join(', ') : labels?.[label];
  return {
    name,
    width,
    value,
    cell: (file) => {
      const source = file.sources?.[label] ?? '';
      const guessed = value(file) && ['data', 'default'].includes(source);
      return (
        <span title={source && `Source: ${source}`}>
          {value(file)} {guessed && <small>guessed</small>}
        </span>
      );
    },
  };
}

function Findings({ kind, warnings }: DataFile): ReactNode {
  if (kind !== 'measurement') return <Status of={kind} />;
  return warnings.length > 0 && <Badge tone="warn">{count(warnings.length, 'warning')}</Badge>;
}

export function Files({
  dataset,
  files,
}: {
  dataset: Schemas['Dataset'];
  files: DataFile[];
}): ReactNode {
  const [query, change] = useAddress();
  const [chosen, setChosen] = useState<string[]>([]);
  const mayEdit = useMay('data:write');
  const [search, role, device, flagged] = ['search', 'role', 'device', 'flagged'].map(
    (name) => query.get(name) ?? '',
  );
  const rows = useMemo(
    () =>
      files.filter(
        (file) =>
          file.name.toLowerCase().includes(search.toLowerCase()) &&
          (!role || file.roles.includes(role)) &&
          (!device || file.labels?.device === device) &&
          (!flagged || file.problem || file.warnings.length > 0),
      ),
    [files, search, role, device, flagged],
  );
  const ticked = new Set(chosen);
  const opened = files.find(({ id }) => id === query.get('file'));
  const refused = files.filter(({ kind }) => kind === 'refused');
  const filter = (name: string, label: string, value: string, options: string[]): ReactNode => (
    <Select
      label={label}
      options={[['', 'All'], ...options]}
      value={value}
      onChange={({ target }) => change({ [name]: target.value })}
    />
  );
  const linkTo = (id: string): string => {
    const next = new URLSearchParams(query);
    next.set('file', id);
    return `?${next.toString()}`;
  };
  return (
    <>
      {refused.slice(0, MOST_REFUSALS_SHOWN).map((file) => (
        <Refusal key={file.id} file={file} />
      ))}
      {refused.length > MOST_REFUSALS_SHOWN && (
        <p>{count(refused.length, 'file')} were refused in all. Open one to see why.</p>
      )}
      <div className="filters">
        <Field
          label="Search"
          type="search"
          value={search}
          onChange={({ target }) => change({ search: target.value })}
        />
        {filter('device', 'Device', device, dataset.summary.devices)}
        {filter('role', 'Role', role, dataset.summary.roles)}
        <Tick
          label="Only with warnings"
          checked={flagged !== ''}
          onChange={({ target }) => change({ flagged: target.checked ? 'yes' : undefined })}
        />
        <span className="muted end" role="status">
          {count(rows.length, 'file')}
        </span>
        {mayEdit && (
          <Corrections
            datasetId={dataset.id}
            files={rows.filter(({ id, kind }) => ticked.has(id) && CORRECTABLE.includes(kind))}
          />
        )}
      </div>
      <div className={opened ? 'with-aside' : undefined}>
        <Table
          label="Files"
          rows={rows}
          keyOf={({ id }) => id}
          empty={<Empty title="No file matches these filters" />}
          columns={[
            ...(mayEdit ? [{ ...tickColumn(rows, chosen, setChosen), width: 36 }] : []),
            {
              name: 'File',
              width: 270,
              value: ({ name }) => name,
              cell: ({ id, name }) => (
                <Link replace to={linkTo(id)} title={name}>
                  {name}
                </Link>
              ),
            },
            labelColumn('Device', 'device', 130),
            { name: 'Size', width: 100, value: sizeOf },
            labelColumn('Role', 'role', 170),
            { name: 'Bias', width: 220, value: biasOf },
            {
              name: 'Findings',
              width: 120,
              value: ({ kind, warnings }) => (kind === 'refused' ? Infinity : warnings.length),
              cell: Findings,
            },
          ]}
        />
        {opened && <FileDetail file={opened} close={() => change({ file: undefined })} />}
      </div>
      <Notices tone="warn" title="Warnings" items={firstWarnings(rows)} />
    </>
  );
}

function firstWarnings(files: readonly DataFile[]): string[] {
  return files
    .flatMap(({ name, warnings }) => warnings.map((warning) => ({ ...warning, file: name })))
    .slice(0, 200)
    .map(describeWarning);
}
