import type { UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, useReply } from '../api/requests.js';
import { nameOfJob } from '../extract/jobs.js';
import { Folded, Step } from '../judge/chain.js';
import { useMay } from '../shell/identity.js';
import { usePathPart } from '../ui/address.js';
import { ChecksBadge, Status } from '../ui/badges.js';
import { FileTable } from '../ui/columns.js';
import { Copyable } from '../ui/copyable.js';
import { Page, Section, Tabs } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { errorsText, shortId, when } from '../ui/words.js';
import { Difference } from './difference.js';
import { fileUrl, LIBRARY, pageOf, RELEASE, useLibraryName } from './names.js';
import { DraftActions, Gates, obstacleTo, PublishedActions } from './sign-off.js';

type ReleaseRecord = Schemas['Release'];

export function useRelease(): UseQueryResult<ReleaseRecord> {
  const path = { ...useLibraryName(), version: usePathPart('version') };
  return useReply(['release', path], () => api.GET(RELEASE, { params: { path } }));
}

export function Release(): ReactNode {
  return <Loaded query={useRelease()}>{(release) => <ReleasePage release={release} />}</Loaded>;
}

export function Retirement({ status, statusReason }: ReleaseRecord): ReactNode {
  if (status !== 'deprecated' && status !== 'withdrawn') return null;
  return (
    <div className={status === 'withdrawn' ? 'notice bad' : 'notice warn'}>
      This release is {status}: {statusReason}
    </div>
  );
}

function ReleasePage({ release }: { release: ReleaseRecord }): ReactNode {
  const path = useLibraryName();
  const library = useReply(['library', path], () => api.GET(LIBRARY, { params: { path } })).data;
  const mayWrite = useMay('libraries:write') && library?.own === true;
  const { status, drafted, approved, published, notes, files } = release;
  const [isDraft, isServed] = [
    status === 'draft',
    status === 'published' || status === 'deprecated',
  ];
  const signatures = Object.entries({
    Drafted: drafted,
    Approved: approved,
    Published: published,
  }).flatMap(([verb, one]) => (one ? [`${verb} by ${one.by}, ${when(one.at)}`] : []));
  const obstacle = isDraft && obstacleTo(release, library);
  const actions = (
    <>
      {mayWrite && isDraft && <DraftActions {...{ release, library }} />}
      {mayWrite && isServed && <PublishedActions release={release} />}
      {isServed && (
        <a className="button primary" href={`/v1${pageOf(release)}/zip`} download>
          Download the zip
        </a>
      )}
    </>
  );
  const overview = (
    <>
      {notes && <p className="notes">{notes}</p>}
      <Section title="Models">
        <Models release={release} />
      </Section>
      <Section title="Gates">
        <Gates release={release} mayWaive={mayWrite && isDraft} />
      </Section>
      {isDraft && (
        <Section title="Difference from the last release">
          <Difference release={release} />
        </Section>
      )}
      {isServed && (
        <Section title="Use it">
          <Commands release={release} />
        </Section>
      )}
    </>
  );
  return (
    <Page
      title={`${release.library}@${release.version}`}
      trail={[
        ['Libraries', '/libraries'],
        [release.library, `/libraries/${release.library}`],
      ]}
      status={<Status of={status} />}
      lead={signatures.join(' · ')}
      actions={actions}
    >
      <Retirement {...release} />
      {obstacle && <div className="notice warn">{obstacle}</div>}
      <Tabs
        base={pageOf(release)}
        tabs={{
          overview,
          difference: isServed && <Difference release={release} />,
          files: (
            <FileTable
              label="Files"
              files={files}
              urlOf={status === 'withdrawn' ? undefined : ({ name }) => fileUrl(release, name)}
            />
          ),
          provenance: <Chain chain={release.chain} linked={library?.own === true} />,
        }}
      />
    </Page>
  );
}

function Models({ release }: { release: ReleaseRecord }): ReactNode {
  return (
    <Table
      label="Models"
      rows={release.models}
      columns={[
        {
          name: 'Model card',
          value: ({ name }) => name,
          cell: ({ name }) => (
            <Link to={`${pageOf(release)}/models/${encodeURIComponent(name)}`}>{name}</Link>
          ),
        },
        { name: 'Family', value: ({ family }) => family },
        { name: 'Subcircuit', cell: ({ subcircuit }) => <code>{subcircuit}</code> },
        { name: 'Errors', cell: ({ errors }) => errorsText(errors) || '–' },
        { name: 'Checks', cell: ({ checks }) => <ChecksBadge checks={checks} /> },
      ]}
    />
  );
}

function Commands({ release }: { release: ReleaseRecord }): ReactNode {
  const { library, version, include } = release;
  return (
    <div className="card stack">
      <Copyable
        label="Pull it, with its checksums verified"
        text={`PINCHOFF_URL=${location.origin} pinchoff pull ${library}@${version} --out cards`}
      />
      <Copyable
        label="Or fetch the zip"
        text={`curl -fo cards.zip -H "Authorization: Bearer $PINCHOFF_TOKEN" ${location.origin}/v1${pageOf(release)}/zip`}
      />
      <Copyable label="Include it in a netlist" text={`.include "cards/${include}"`} />
      <small>
        The commands read a token from <code>PINCHOFF_TOKEN</code>.{' '}
        <Link to="/settings/tokens">Make a token</Link>.
      </small>
    </div>
  );
}

/** As the release itself records it. Only its owner can follow the links. */
function Chain({
  chain: { jobs, datasets },
  linked,
}: {
  chain: Schemas['Chain'];
  linked: boolean;
}): ReactNode {
  const link = (path: string, name: string): ReactNode =>
    linked ? <Link to={path}>{name}</Link> : name;
  const from = (ids: string[]): string =>
    ids.length > 0 ? ` · from ${ids.map(shortId).join(', ')}` : '';
  return (
    <>
      {jobs.toReversed().map((job) => (
        <Step
          key={job.id}
          kind="Job"
          name={link(`/jobs/${job.id}`, nameOfJob(job))}
          detail={`Pinchoff ${job.version}${from([...job.modelIds, ...job.datasetIds])}`}
        >
          <Folded title="Options" value={job.options} />
        </Step>
      ))}
      {datasets.toReversed().map(({ id, parentIds, files, corrections }) => (
        <Step
          key={id}
          kind="Dataset"
          name={link(`/datasets/${id}`, shortId(id))}
          detail={count(files.length, 'file') + from(parentIds)}
        >
          {corrections.length > 0 && <Folded title="Corrections" value={corrections} />}
          <FileTable label={`Files of ${shortId(id)}`} files={files} />
        </Step>
      ))}
    </>
  );
}
