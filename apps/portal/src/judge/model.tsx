import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { jobFileUrl, methodsQuery } from '../api/records.js';
import { nameOfJob } from '../extract/jobs.js';
import { OptionsForm } from '../extract/run.js';
import { useMay } from '../shell/identity.js';
import { usePathPart } from '../ui/address.js';
import { ChecksBadge, describeWarning, Notices, Status } from '../ui/badges.js';
import { CheckTable, FileTable } from '../ui/columns.js';
import { Page, Tabs } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { capitalised, errorsText } from '../ui/words.js';
import { ModelChain } from './chain.js';
import { type Evidence, evidenceQuery } from './evidence.js';
import { Fit } from './fit.js';
import { Parameters } from './parameters.js';
import { ResultPlots } from './results.js';

export function Model(): ReactNode {
  const evidence = useQuery(evidenceQuery(usePathPart('id')));
  return (
    <Loaded query={evidence}>
      {(found) => <ModelPage key={found.record.id} evidence={found} />}
    </Loaded>
  );
}

function ModelPage({ evidence }: { evidence: Evidence }): ReactNode {
  const { record, model, job, result, device } = evidence;
  const { id, name, errors, checks, files } = record;
  const own = result.plots.filter(
    ({ section = '' }) => section.split(':')[0] === (device?.name ?? name),
  );
  return (
    <Page
      title={name}
      trail={[
        ['Models', '/models'],
        [nameOfJob(job), `/jobs/${job.id}`],
      ]}
      status={
        <>
          <ChecksBadge checks={checks} />
          {device && device.status !== 'converged' && <Status of={device.status} />}
        </>
      }
      lead={[capitalised(model.title), errorsText(errors) && `Errors: ${errorsText(errors)}`]
        .filter(Boolean)
        .join(' · ')}
      actions={
        useMay('libraries:write') && (
          <Link className="button primary" to={`/draft?model=${id}`}>
            Draft a release
          </Link>
        )
      }
    >
      <Tabs
        base={`/models/${id}`}
        search={useLocation().search}
        tabs={{
          fit: <Fit evidence={evidence} />,
          parameters: <Parameters evidence={evidence} />,
          checks: (
            <>
              <CheckTable checks={checks} />
              <Notices
                tone="warn"
                title="Warnings of its job"
                items={result.warnings.map(describeWarning)}
              />
            </>
          ),
          'report-plots': <ResultPlots plots={own.length > 0 ? own : result.plots} />,
          files: (
            <FileTable
              label="Files"
              files={files}
              urlOf={(file) => jobFileUrl(job.id, file.name)}
            />
          ),
          provenance: <ModelChain id={id} />,
          simulate: useMay('data:write') && <Simulate evidence={evidence} />,
        }}
      />
    </Page>
  );
}

function Simulate({ evidence: { record, datasetIds } }: { evidence: Evidence }): ReactNode {
  const inputs = { modelIds: [record.id], datasetIds };
  return (
    <Loaded query={useQuery(methodsQuery)}>
      {(methods) =>
        methods
          .filter(({ name }) => name === 'simulate')
          .map((method) => (
            <div key={method.name} className="card">
              <OptionsForm {...{ method, inputs }} />
            </div>
          ))
      }
    </Loaded>
  );
}
