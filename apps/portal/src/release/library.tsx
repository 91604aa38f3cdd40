import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, useAll, usePages, useReply } from '../api/requests.js';
import { useMay } from '../shell/identity.js';
import { Badge, Status } from '../ui/badges.js';
import { timeColumn } from '../ui/columns.js';
import { Confirm, FormDialog } from '../ui/dialog.js';
import { ActionButton, Field, SLUG } from '../ui/form.js';
import { Page, Section, Tabs } from '../ui/page.js';
import { Empty, Loaded, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { endOfDay, when } from '../ui/words.js';
import { Access } from './catalogue.js';
import { LibrarySettings } from './library-settings.js';
import { LIBRARY, type LibraryName, pageOf, useLibraryName } from './names.js';

export function Library(): ReactNode {
  const path = useLibraryName();
  const library = useReply(['library', path], () => api.GET(LIBRARY, { params: { path } }));
  const mayWrite = useMay('libraries:write') && library.data?.own;
  return (
    <Loaded query={library}>
      {(found) => (
        <Page
          title={found.path}
          trail={[['Libraries', '/libraries']]}
          status={<Access {...found} />}
          lead={found.description}
          actions={
            mayWrite && (
              <Link className="button primary" to={`/draft?library=${path.library}`}>
                Draft a release
              </Link>
            )
          }
        >
          <Tabs
            base={`/libraries/${found.path}`}
            tabs={{
              releases: <Releases path={path} />,
              grants: mayWrite && <Grants path={path} />,
              tags: mayWrite && <Tags path={path} />,
              settings: mayWrite && <LibrarySettings path={path} library={found} />,
            }}
          />
        </Page>
      )}
    </Loaded>
  );
}

function useTags(path: LibraryName): ReturnType<typeof useReply<Schemas['Tag'][]>> {
  return useReply(['tags', path], () => api.GET(`${LIBRARY}/tags`, { params: { path } }));
}

function Releases({ path }: { path: LibraryName }): ReactNode {
  const releases = usePages(['releases', path], (query) =>
    api.GET(`${LIBRARY}/releases`, { params: { path, query } }),
  );
  const tags = useTags(path).data ?? [];
  return (
    <Paged query={releases}>
      {(rows) => (
        <Table
          label="Releases"
          rows={rows}
          empty={<Empty title="No releases yet" />}
          columns={[
            {
              name: 'Version',
              cell: (release) => <Link to={pageOf(release)}>{release.version}</Link>,
            },
            { name: 'Status', cell: ({ status }) => <Status of={status} /> },
            {
              name: 'Tags',
              cell: ({ version }) =>
                tags
                  .filter((tag) => tag.version === version)
                  .map(({ name }) => <Badge key={name}>{name}</Badge>),
            },
            { name: 'Published', cell: ({ published }) => when(published?.at) },
            { name: 'Notes', cell: ({ statusReason, notes }) => statusReason ?? notes },
          ]}
        />
      )}
    </Paged>
  );
}

export function GrantDialog({ path: { organisation, library } }: { path: LibraryName }): ReactNode {
  return (
    <FormDialog
      opener="Grant access"
      title={`Grant ${organisation}/${library}`}
      description="They can then pull its published releases, and see nothing else of yours."
      submit="Grant"
      action={(field) =>
        api.PUT(`${LIBRARY}/grants/{grantee}`, {
          params: { path: { organisation, library, grantee: field('grantee') } },
          body: { expiresAt: endOfDay(field('until')) },
        })
      }
    >
      <Field label="Organisation" name="grantee" {...SLUG} />
      <Field label="Until" name="until" type="date" hint="Leave it empty for no end." />
    </FormDialog>
  );
}

function Grants({ path }: { path: LibraryName }): ReactNode {
  const grants = useAll(['grants', path], (query) =>
    api.GET(`${LIBRARY}/grants`, { params: { path, query } }),
  );
  const revoke = ({ granteeName: grantee }: Schemas['Grant']): ReactNode => (
    <Confirm
      verb="Revoke"
      title={`Revoke the grant to ${grantee}?`}
      description="They keep what they have pulled, and can pull no more."
      action={() =>
        api.DELETE(`${LIBRARY}/grants/{grantee}`, { params: { path: { ...path, grantee } } })
      }
    />
  );
  return (
    <Section title="Who may pull it" actions={<GrantDialog path={path} />}>
      <Loaded query={grants}>
        {(rows) => (
          <Table
            label="Grants"
            rows={rows}
            keyOf={({ id }) => id}
            empty={<Empty title="No other organisation has a grant" />}
            columns={[
              { name: 'Organisation', value: ({ granteeName }) => granteeName },
              timeColumn('Since', 'createdAt'),
              timeColumn('Until', 'expiresAt', 'No end'),
              { name: 'Actions', kind: 'action', cell: revoke },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function Tags({ path }: { path: LibraryName }): ReactNode {
  const at = (tag: string): { params: { path: LibraryName & { tag: string } } } => ({
    params: { path: { ...path, tag } },
  });
  const set = (
    <FormDialog
      opener="Set a tag"
      title="Point a tag at a release"
      description="Designers can pull a tag in place of a version."
      submit="Set"
      action={(field) =>
        api.PUT(`${LIBRARY}/tags/{tag}`, {
          ...at(field('tag')),
          body: { version: field('version') },
        })
      }
    >
      <Field label="Tag" name="tag" {...SLUG} placeholder="stable" />
      <Field label="Version" name="version" required />
    </FormDialog>
  );
  return (
    <Section title="Tags" actions={set}>
      <Loaded query={useTags(path)}>
        {(rows) => (
          <Table
            label="Tags"
            rows={rows}
            keyOf={({ name }) => name}
            empty={<Empty title="No tags yet" />}
            columns={[
              { name: 'Tag', value: ({ name }) => name },
              { name: 'Version', cell: ({ version }) => version },
              {
                name: 'Actions',
                kind: 'action',
                cell: ({ name }) =>
                  name !== 'latest' && (
                    <ActionButton action={() => api.DELETE(`${LIBRARY}/tags/{tag}`, at(name))}>
                      Remove
                    </ActionButton>
                  ),
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
