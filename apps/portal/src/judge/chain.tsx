import { useQuery } from '@tanstack/react-query';
import { count } from 'pinchoff/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { datasetQuery, filesQuery, jobQuery, modelQuery } from '../api/records.js';
import { originOf } from '../data/datasets.js';
import { nameOfJob } from '../extract/jobs.js';
import { FileTable } from '../ui/columns.js';
import { Hash } from '../ui/copyable.js';
import { Loaded } from '../ui/states.js';
import { when } from '../ui/words.js';

interface StepProps {
  kind: string;
  name: ReactNode;
  detail: ReactNode;
  children?: ReactNode;
}

/** One link of a chain. What it came from is set in under it. */
export function Step({ kind, name, detail, children }: StepProps): ReactNode {
  return (
    <div className="step">
      <div className="row">
        <small>{kind}</small>
        <strong>{name}</strong>
        <span className="muted">{detail}</span>
      </div>
      <div className="stack">{children}</div>
    </div>
  );
}

export function Folded({ title, value }: { title: string; value: unknown }): ReactNode {
  return (
    <details>
      <summary>{title}</summary>
      <pre>{JSON.stringify(value, null, 2)}</pre>
    </details>
  );
}

export function ModelChain({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(modelQuery(id))}>
      {({ name, family, jobId, files }) => (
        <Step
          kind="Model"
          name={<Link to={`/models/${id}`}>{name}</Link>}
          detail={
            <>
              {family}; its SPICE card has the SHA-256 <Hash of={files[0].sha256} />
            </>
          }
        >
          <JobChain id={jobId} />
        </Step>
      )}
    </Loaded>
  );
}

export function JobChain({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(jobQuery(id))}>
      {(job) => (
        <Step
          kind="Job"
          name={<Link to={`/jobs/${id}`}>{nameOfJob(job)}</Link>}
          detail={[
            job.outcome && `Pinchoff ${job.outcome.version}`,
            when(job.createdAt),
            job.createdBy,
          ]
            .filter(Boolean)
            .join(' · ')}
        >
          <Folded title="Options" value={job.outcome?.options ?? job.options} />
          {job.modelIds.map((one) => (
            <ModelChain key={one} id={one} />
          ))}
          {job.datasetIds.map((one) => (
            <DatasetChain key={one} id={one} />
          ))}
        </Step>
      )}
    </Loaded>
  );
}

export function DatasetChain({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(datasetQuery(id))}>
      {(dataset) => {
        const { name, jobId, parentIds, corrections, summary, createdAt, createdBy } = dataset;
        return (
          <Step
            kind="Dataset"
            name={<Link to={`/datasets/${id}`}>{name}</Link>}
            detail={[
              count(summary.files, 'file'),
              originOf(dataset),
              when(createdAt),
              createdBy,
            ].join(' · ')}
          >
            {corrections.length > 0 && <Folded title="Corrections" value={corrections} />}
            {jobId ? (
              <JobChain id={jobId} />
            ) : (
              parentIds.map((one) => <DatasetChain key={one} id={one} />)
            )}
            {!jobId && parentIds.length === 0 && <RawFiles datasetId={id} />}
          </Step>
        );
      }}
    </Loaded>
  );
}

function RawFiles({ datasetId }: { datasetId: string }): ReactNode {
  return (
    <Loaded query={useQuery(filesQuery(datasetId))}>
      {(files) => (
        <FileTable label="Raw files" files={files} urlOf={({ id }) => `/v1/files/${id}/original`} />
      )}
    </Loaded>
  );
}
