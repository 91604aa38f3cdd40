import { type ComponentType, lazy, type ReactNode } from 'react';
import { Link, Route, Routes } from 'react-router';
import { Datasets } from './data/datasets.js';
import { Jobs } from './extract/jobs.js';
import { Catalogue } from './release/catalogue.js';
import { Shell } from './shell/shell.js';
import { Home } from './start/home.js';
import { AcceptInvitation, ResetPassword } from './start/sign-in.js';
import { SingleSignOnReturn } from './start/single-sign-on.js';
import { Page } from './ui/page.js';
import { Empty } from './ui/states.js';

/** Each page's code is fetched when it is first shown. */
function later(load: () => Promise<ComponentType>): ReactNode {
  const Loaded = lazy(async () => ({ default: await load() }));
  return <Loaded />;
}

const LIBRARY = 'libraries/:organisation/:library';

const PAGES: Record<string, ReactNode> = {
  upload: later(async () => (await import('./data/upload.js')).Upload),
  datasets: <Datasets />,
  'datasets/:id/:tab?': later(async () => (await import('./data/dataset.js')).Dataset),
  jobs: <Jobs />,
  'jobs/:id/:tab?': later(async () => (await import('./extract/job.js')).Job),
  models: later(async () => (await import('./judge/models.js')).Models),
  'models/:id/:tab?': later(async () => (await import('./judge/model.js')).Model),
  compare: later(async () => (await import('./judge/compare.js')).Compare),
  draft: later(async () => (await import('./release/new-draft.js')).NewDraft),
  libraries: <Catalogue />,
  [`${LIBRARY}/:tab?`]: later(async () => (await import('./release/library.js')).Library),
  [`${LIBRARY}/releases/:version/:tab?`]: later(
    async () => (await import('./release/release.js')).Release,
  ),
  [`${LIBRARY}/releases/:version/models/:model`]: later(
    async () => (await import('./release/model-card.js')).ModelCard,
  ),
  'settings/:tab?': later(async () => (await import('./admin/settings.js')).Settings),
};

export function Pages(): ReactNode {
  return (
    <Routes>
      <Route path="invitation" element={<AcceptInvitation />} />
      <Route path="reset" element={<ResetPassword />} />
      <Route path="single-sign-on" element={<SingleSignOnReturn />} />
      <Route element={<Shell />}>
        <Route index element={<Home />} />
        {Object.entries(PAGES).map(([path, element]) => (
          <Route key={path} path={path} element={element} />
        ))}
        <Route path="*" element={<NotFound />} />
      </Route>
    </Routes>
  );
}

function NotFound(): ReactNode {
  return (
    <Page title="No such page">
      <Empty title="This address leads nowhere">
        <Link to="/">Go to the home page</Link>
      </Empty>
    </Page>
  );
}
