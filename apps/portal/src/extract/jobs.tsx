import { hasEnded, type Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, usePages } from '../api/requests.js';
import { useProjectFilter } from '../data/datasets.js';
import { JobStatus } from '../ui/badges.js';
import { timeColumn } from '../ui/columns.js';
import { Page } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { errorsText, shortId } from '../ui/words.js';

type Job = Schemas['Job'];

export function Jobs(): ReactNode {
  const [projectId, filter] = useProjectFilter();
  return (
    <Page title="Jobs">
      {filter}
      <JobList projectId={projectId} />
    </Page>
  );
}

export function JobList(filter: { projectId?: string; datasetId?: string }): ReactNode {
  const jobs = usePages(
    ['jobs', filter],
    (page) => api.GET('/v1/jobs', { params: { query: { ...page, ...filter } } }),
    (job) => !hasEnded(job),
  );
  return <Paged query={jobs}>{(rows) => <JobTable rows={rows} />}</Paged>;
}

export function nameOfJob({ method, id }: Pick<Job, 'method' | 'id'>): string {
  return `${method} ${shortId(id)}`;
}

function gistOf({ outcome, error, progress, status }: Job): string {
  if (!outcome) return error ?? (status === 'cancelled' ? '' : progress.message);
  const { devices } = outcome;
  if (devices.length === 1) return `${devices[0].name}: ${errorsText(devices[0].errors)}`;
  return devices.length > 0 ? count(devices.length, 'device') : count(outcome.files.length, 'file');
}

export function JobTable({ rows }: { rows: Job[] }): ReactNode {
  return (
    <Table
      label="Jobs"
      rows={rows}
      empty={<Empty title="No jobs yet">Open a dataset and extract a model from it.</Empty>}
      columns={[
        {
          name: 'Job',
          value: nameOfJob,
          cell: (job) => <Link to={`/jobs/${job.id}`}>{nameOfJob(job)}</Link>,
        },
        { name: 'Status', value: ({ status }) => status, cell: (job) => <JobStatus job={job} /> },
        { name: 'Result', cell: gistOf },
        { name: 'By', value: ({ createdBy }) => createdBy },
        timeColumn('Started', 'createdAt'),
      ]}
    />
  );
}
