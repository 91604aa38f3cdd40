import { useQuery } from '@tanstack/react-query';
import type { Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import { lazy, type ReactNode } from 'react';
import { Link } from 'react-router';
import { datasetQuery, filesQuery } from '../api/records.js';
import { JobList } from '../extract/jobs.js';
import { DatasetChain } from '../judge/chain.js';
import { useMay } from '../shell/identity.js';
import { usePathPart } from '../ui/address.js';
import { Page, Tabs } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { fileSize, when } from '../ui/words.js';
import { originOf } from './datasets.js';
import { Files } from './files.js';

const Explorer = lazy(() => import('../look/explorer.js'));
const Extract = lazy(() => import('../extract/extract.js'));

export function Dataset(): ReactNode {
  const dataset = useQuery(datasetQuery(usePathPart('id')));
  return (
    <Loaded query={dataset}>{(found) => <DatasetPage key={found.id} dataset={found} />}</Loaded>
  );
}

function DatasetPage({ dataset }: { dataset: Schemas['Dataset'] }): ReactNode {
  const { id, name, summary, createdAt, createdBy } = dataset;
  const files = useQuery(filesQuery(id));
  const mayRun = useMay('data:write') && summary.measurements > 0;
  const tab = usePathPart('tab');
  return (
    <Page
      title={name}
      trail={[['Datasets', '/datasets']]}
      lead={`${count(summary.files, 'file')}, ${fileSize(summary.bytes)} · ${originOf(dataset)} · ${when(createdAt)} · ${createdBy}`}
      actions={
        mayRun &&
        tab !== 'extract' && (
          <Link className="button primary" to={`/datasets/${id}/extract`}>
            Extract a model
          </Link>
        )
      }
    >
      <Tabs
        base={`/datasets/${id}`}
        tabs={{
          files: <Loaded query={files}>{(all) => <Files dataset={dataset} files={all} />}</Loaded>,
          plots: <Loaded query={files}>{(all) => <Explorer files={all} />}</Loaded>,
          extract: mayRun && <Extract dataset={dataset} />,
          jobs: <JobList datasetId={id} />,
          provenance: <DatasetChain id={id} />,
        }}
      />
    </Page>
  );
}
