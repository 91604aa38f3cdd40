import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, useAll, usePages } from '../api/requests.js';
import { useMay } from '../shell/identity.js';
import { useAddress } from '../ui/address.js';
import { Badge } from '../ui/badges.js';
import { timeColumn } from '../ui/columns.js';
import { Select } from '../ui/form.js';
import { Page } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';

export function useProjects(): Schemas['Project'][] {
  return useAll(['projects'], (query) => api.GET('/v1/projects', { params: { query } })).data ?? [];
}

/** The project that the address names, and the control that changes it. */
export function useProjectFilter(): [string | undefined, ReactNode] {
  const [query, change] = useAddress();
  const projects = useProjects();
  const projectId = query.get('project') ?? undefined;
  const options = [['', 'All'] as const, ...projects.map(({ id, name }) => [id, name] as const)];
  const control = projects.length > 1 && (
    <div className="filters">
      <Select
        label="Project"
        options={options}
        value={projectId ?? ''}
        onChange={({ target }) => change({ project: target.value })}
      />
    </div>
  );
  return [projectId, control];
}

export function Datasets(): ReactNode {
  const [projectId, filter] = useProjectFilter();
  const datasets = usePages(['datasets', projectId], (page) =>
    api.GET('/v1/datasets', { params: { query: { ...page, projectId } } }),
  );
  return (
    <Page
      title="Datasets"
      actions={
        useMay('data:write') && (
          <Link className="button primary" to="/upload">
            Upload measurements
          </Link>
        )
      }
    >
      {filter}
      <Paged query={datasets}>{(rows) => <DatasetTable rows={rows} />}</Paged>
    </Page>
  );
}

export function originOf({ jobId, parentIds }: Schemas['Dataset']): string {
  return jobId ? 'Made by a job' : parentIds.length > 0 ? 'Corrected' : 'Uploaded';
}

export function DatasetTable({ rows }: { rows: Schemas['Dataset'][] }): ReactNode {
  const projects = useProjects();
  return (
    <Table
      label="Datasets"
      rows={rows}
      empty={
        <Empty title="No datasets yet">Upload a folder from the probe station to make one.</Empty>
      }
      columns={[
        {
          name: 'Dataset',
          value: ({ name }) => name,
          cell: ({ id, name }) => <Link to={`/datasets/${id}`}>{name}</Link>,
        },
        {
          name: 'Project',
          value: ({ projectId }) => projects.find(({ id }) => id === projectId)?.name,
        },
        { name: 'Devices', value: ({ summary }) => summary.devices.join(', ') },
        { name: 'Files', kind: 'number', value: ({ summary }) => summary.files },
        {
          name: 'Origin',
          cell: (dataset) => (
            <>
              {originOf(dataset)}{' '}
              {dataset.summary.refused > 0 && (
                <Badge tone="bad">{dataset.summary.refused} refused</Badge>
              )}
            </>
          ),
        },
        timeColumn('Made', 'createdAt'),
      ]}
    />
  );
}
