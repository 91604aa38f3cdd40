import { useQuery } from '@tanstack/react-query';
import { followJob, hasEnded, type Schemas } from 'pinchoff/client';
import { percent } from 'pinchoff/core';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'react-router';
import {
  byId,
  datasetQuery,
  jobFileUrl,
  jobQuery,
  methodsQuery,
  resultQuery,
} from '../api/records.js';
import { api, cache, useAll } from '../api/requests.js';
import { DatasetTable } from '../data/datasets.js';
import { JobChain } from '../judge/chain.js';
import { ModelTable } from '../judge/models.js';
import { ResultPlots, ResultTables } from '../judge/results.js';
import type { Chart } from '../plots/chart.js';
import { Figures } from '../plots/figure.js';
import { useMay } from '../shell/identity.js';
import { usePathPart } from '../ui/address.js';
import { describeWarning, JobStatus, Notices } from '../ui/badges.js';
import { FileTable } from '../ui/columns.js';
import { ActionButton } from '../ui/form.js';
import { Page, Section, Tabs } from '../ui/page.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { capitalised, quantity, when } from '../ui/words.js';
import { nameOfJob } from './jobs.js';
import { OptionsForm } from './run.js';

type JobRecord = Schemas['Job'];

export function Job(): ReactNode {
  const job = useQuery(jobQuery(usePathPart('id')));
  return <Loaded query={job}>{(found) => <JobPage key={found.id} job={found} />}</Loaded>;
}

function JobPage({ job }: { job: JobRecord }): ReactNode {
  const { id, outcome, createdAt, createdBy, datasetIds } = job;
  const result = useQuery({ ...resultQuery(id), enabled: outcome !== null });
  const dataset = useQuery({ ...datasetQuery(datasetIds[0]), enabled: datasetIds.length > 0 }).data;
  const [mayRun, mayRelease] = [useMay('data:write'), useMay('libraries:write')];
  const took = outcome ? ` · took ${quantity(outcome.seconds.total, 's', 2)}` : '';
  const actions = (
    <>
      {outcome && (
        <a className="button" href={jobFileUrl(id, 'report.html')} download>
          Report
        </a>
      )}
      {mayRelease && Boolean(result.data?.models.length) && (
        <Link className="button primary" to={`/draft?job=${id}`}>
          Draft a release
        </Link>
      )}
      {mayRun && !hasEnded(job) && (
        <ActionButton action={() => api.POST('/v1/jobs/{id}/cancel', byId(id))}>
          Cancel the job
        </ActionButton>
      )}
    </>
  );
  return (
    <Page
      title={nameOfJob(job)}
      trail={
        dataset
          ? [
              ['Datasets', '/datasets'],
              [dataset.name, `/datasets/${dataset.id}`],
            ]
          : [['Jobs', '/jobs']]
      }
      status={
        <span role="status">
          <JobStatus job={job} />
        </span>
      }
      lead={`${when(createdAt)} · ${createdBy}${took}`}
      actions={actions}
    >
      <Tabs
        base={`/jobs/${id}`}
        tabs={{
          summary: hasEnded(job) ? <Summary job={job} /> : <Running job={job} />,
          plots: outcome && (
            <Loaded query={result}>{(found) => <ResultPlots plots={found.plots} />}</Loaded>
          ),
          tables: outcome && (
            <Loaded query={result}>{(found) => <ResultTables tables={found.tables} />}</Loaded>
          ),
          files: outcome && (
            <FileTable
              label="Files"
              files={outcome.files}
              urlOf={({ name }) => jobFileUrl(id, name)}
            />
          ),
          provenance: <JobChain id={id} />,
          'run-again': mayRun && <RunAgain job={job} />,
        }}
      />
      {!hasEnded(job) && <Follower id={id} />}
    </Page>
  );
}

/** Keeps the cached job in step with the server's events. */
function Follower({ id }: { id: string }): ReactNode {
  const [error, setError] = useState<Error>();
  useEffect(() => {
    if (error) return undefined;
    const control = new AbortController();
    let ended = false;
    const keep = (job: JobRecord): void => {
      ended = hasEnded(job);
      cache.setQueryData(jobQuery(id).queryKey, job);
    };
    followJob(api, id, keep, control.signal).catch((cause: unknown) => {
      if (!control.signal.aborted && cause instanceof Error) setError(cause);
    });
    return () => {
      if (!ended) control.abort();
    };
  }, [id, error]);
  return error && <Failure error={error} retry={() => setError(undefined)} />;
}

function lossCharts({ progress }: JobRecord): Chart[] {
  return progress.curves.map(({ name, x, y }) => ({
    kind: 'xy',
    title: capitalised(name),
    x: { label: 'Step', unit: '' },
    y: { label: 'Loss', unit: '', log: y.every((value) => value > 0) },
    series: [{ name: 'Loss', style: 'line', x, y }],
  }));
}

function Running({ job }: { job: JobRecord }): ReactNode {
  const { fraction, message } = job.progress;
  return (
    <>
      <div className="card stack">
        <div className="row spread">
          <span>{capitalised(message)}</span>
          <span className="muted">{percent(Math.floor(100 * fraction) / 100)}</span>
        </div>
        <progress aria-label="Progress" value={job.status === 'queued' ? undefined : fraction} />
      </div>
      <Figures charts={lossCharts(job)} />
    </>
  );
}

function Summary({ job }: { job: JobRecord }): ReactNode {
  const { id: jobId, outcome, error } = job;
  const models = useAll(['models', jobId], (page) =>
    api.GET('/v1/models', { params: { query: { ...page, jobId } } }),
  );
  const made =
    useAll(['datasets', jobId], (page) =>
      api.GET('/v1/datasets', { params: { query: { ...page, jobId } } }),
    ).data ?? [];
  if (!outcome) {
    return (
      <>
        {error && <Failure error={new Error(error)} />}
        <Empty
          title={`This job ${job.status === 'failed' ? 'failed' : 'was cancelled'}, and has no result`}
        >
          <Link to={`/jobs/${jobId}/run-again`}>Run it again, with changes</Link>
        </Empty>
      </>
    );
  }
  const { faults, warnings, warningCount, notes } = outcome;
  return (
    <>
      <Notices tone="bad" title="Faults: do not use these models as they stand" items={faults} />
      <Loaded query={models}>
        {(rows) =>
          rows.length > 0 ? (
            <Section title="Models">
              <ModelTable rows={rows.toReversed()} />
            </Section>
          ) : (
            <p>
              This job made no model. See its <Link to={`/jobs/${jobId}/plots`}>plots</Link> and{' '}
              <Link to={`/jobs/${jobId}/tables`}>tables</Link>.
            </p>
          )
        }
      </Loaded>
      {made.length > 0 && (
        <Section title="Datasets that it made">
          <DatasetTable rows={made} />
        </Section>
      )}
      <Notices
        tone="warn"
        title={
          warningCount > warnings.length ? `The first of ${warningCount} warnings` : 'Warnings'
        }
        items={warnings.map(describeWarning)}
      />
      <Notices tone="plain" title="What the method did" items={notes} />
      <Figures charts={lossCharts(job)} />
    </>
  );
}

function RunAgain({ job }: { job: JobRecord }): ReactNode {
  return (
    <Loaded query={useQuery(methodsQuery)}>
      {(methods) => {
        const method = methods.find(({ name }) => name === job.method);
        return method ? (
          <div className="card">
            <OptionsForm method={method} inputs={job} earlier={job.options} />
          </div>
        ) : (
          <Empty title="This server no longer has that method" />
        );
      }}
    </Loaded>
  );
}
