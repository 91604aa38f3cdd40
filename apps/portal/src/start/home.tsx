import { hasEnded, type Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, usePages } from '../api/requests.js';
import { DatasetTable } from '../data/datasets.js';
import { JobTable } from '../extract/jobs.js';
import { LibraryTable } from '../release/catalogue.js';
import { useIdentity, useMay } from '../shell/identity.js';
import { Page, Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

const RECENT = 5;
/** As the server names the dataset that it makes on its first start. */
const EXAMPLE = 'Simulated 4x50 pHEMT';

export function Home(): ReactNode {
  const { organisation } = useIdentity();
  const datasets = usePages(['datasets'], (query) =>
    api.GET('/v1/datasets', { params: { query } }),
  );
  const jobs = usePages(
    ['jobs'],
    (query) => api.GET('/v1/jobs', { params: { query } }),
    (job) => !hasEnded(job),
  );
  const libraries = usePages(['libraries'], (query) =>
    api.GET('/v1/libraries', { params: { query } }),
  );
  const [only] = datasets.data?.length === 1 ? datasets.data : [undefined];
  return (
    <Page
      title="Home"
      lead={`Recent work in ${organisation}`}
      actions={
        useMay('data:write') && (
          <Link className="button primary" to="/upload">
            Upload measurements
          </Link>
        )
      }
    >
      {only?.name === EXAMPLE && (
        <Tour
          dataset={only}
          job={jobs.data?.at(-1)}
          library={libraries.data?.find(({ own, latest }) => own && latest)}
        />
      )}
      <Section title="Datasets" actions={<Link to="/datasets">All datasets</Link>}>
        <Loaded query={datasets}>{(rows) => <DatasetTable rows={rows.slice(0, RECENT)} />}</Loaded>
      </Section>
      <Section title="Jobs" actions={<Link to="/jobs">All jobs</Link>}>
        <Loaded query={jobs}>{(rows) => <JobTable rows={rows.slice(0, RECENT)} />}</Loaded>
      </Section>
      <Section title="Libraries" actions={<Link to="/libraries">The catalogue</Link>}>
        <Loaded query={libraries}>{(rows) => <LibraryTable rows={rows.slice(0, RECENT)} />}</Loaded>
      </Section>
    </Page>
  );
}

interface TourProps {
  dataset: Schemas['Dataset'];
  job?: Schemas['Job'];
  library?: Schemas['Library'];
}

function Tour({ dataset, job, library }: TourProps): ReactNode {
  const steps = [
    [
      `/datasets/${dataset.id}/plots`,
      'Look at the data',
      'S-parameters of a simulated pHEMT, bias by bias.',
    ],
    [
      job ? `/jobs/${job.id}` : '/jobs',
      'Judge the model',
      'Its fit, its circuit and its checks. Tune it with sliders.',
    ],
    [
      library ? `/libraries/${library.path}/releases/latest` : '/libraries',
      'Pull the library',
      'The published cards, as a designer sees them.',
    ],
  ];
  return (
    <Section title="Start with the example">
      <ol className="tour">
        {steps.map(([path, title, text]) => (
          <li key={title}>
            <Link to={path} className="card">
              <strong>{title}</strong>
              <span className="muted">{text}</span>
            </Link>
          </li>
        ))}
      </ol>
    </Section>
  );
}
