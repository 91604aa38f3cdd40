import { useQuery } from '@tanstack/react-query';
import { reply, type Schemas } from 'pinchoff/client';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { modelQuery } from '../api/records.js';
import { api, cache, everyItem, useAll, usePages } from '../api/requests.js';
import { ModelTable } from '../judge/models.js';
import { useIdentity } from '../shell/identity.js';
import { useAddress } from '../ui/address.js';
import { tickColumn } from '../ui/columns.js';
import { Field, Form, SLUG, TextArea } from '../ui/form.js';
import { Page, Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { LIBRARY, pageOf } from './names.js';

type Model = Schemas['Model'];

export function NewDraft(): ReactNode {
  const [query] = useAddress();
  const [ids, jobId] = [query.getAll('model'), query.get('job')];
  const given = useQuery({
    queryKey: ['drafted', ids, jobId],
    queryFn: () =>
      jobId
        ? everyItem((page) => api.GET('/v1/models', { params: { query: { ...page, jobId } } }))
        : Promise.all(ids.map((id) => cache.query(modelQuery(id)))),
  });
  return (
    <Page
      title="Draft a release"
      trail={[['Libraries', '/libraries']]}
      lead="Nobody outside your organisation sees a draft. Its gates are judged before you publish it."
    >
      <Loaded query={given}>
        {(models) => <DraftForm given={models} into={query.get('library') ?? ''} />}
      </Loaded>
    </Page>
  );
}

function nextVersion(latest?: string | null): string {
  const [major, minor] = (latest ?? '').split('.').map(Number);
  return latest ? `${major}.${minor + 1}.0` : '1.0.0';
}

function DraftForm({ given, into }: { given: Model[]; into: string }): ReactNode {
  const { organisation } = useIdentity();
  const navigate = useNavigate();
  const [modelIds, setModelIds] = useState(given.map(({ id }) => id));
  const [library, setLibrary] = useState(into);
  const [typedVersion, setVersion] = useState<string>();
  const recent = usePages(['models'], (query) => api.GET('/v1/models', { params: { query } }));
  const own =
    useAll(['libraries', organisation], (page) =>
      api.GET('/v1/libraries', { params: { query: { ...page, organisation } } }),
    ).data ?? [];
  const latest = own.find(({ path }) => path === `${organisation}/${library}`)?.latest;
  const version = typedVersion ?? nextVersion(latest);
  const rows = [
    ...new Map([...given, ...(recent.data ?? [])].map((model) => [model.id, model])).values(),
  ];
  const assemble = async (field: (name: string) => string): Promise<void> => {
    const body = { version, modelIds, notes: field('notes') };
    await navigate(
      pageOf(
        await reply(
          api.POST(`${LIBRARY}/releases`, { params: { path: { organisation, library } }, body }),
        ),
      ),
    );
  };
  return (
    <Form submit="Assemble the draft" disabled={modelIds.length === 0} action={assemble}>
      <div className="fields">
        <Field
          label="Library"
          {...SLUG}
          list="libraries"
          autoComplete="off"
          value={library}
          onChange={({ target }) => setLibrary(target.value)}
          hint={`Within ${organisation}. It is made if it is new.`}
        />
        <Field
          label="Version"
          required
          value={version}
          onChange={({ target }) => setVersion(target.value)}
          hint={latest ? `The latest is ${latest}.` : 'A semantic version.'}
        />
      </div>
      <datalist id="libraries">
        {own.map(({ id, path }) => (
          <option key={id} value={path.split('/')[1]} />
        ))}
      </datalist>
      <TextArea label="Release notes" name="notes" />
      <Section
        title={`Models (${modelIds.length} ticked)`}
        actions={
          recent.hasNextPage && (
            <button type="button" onClick={() => void recent.fetchNextPage()}>
              Show older ones
            </button>
          )
        }
      >
        <div className="short">
          <ModelTable rows={rows} ticks={tickColumn(rows, modelIds, setModelIds)} />
        </div>
      </Section>
    </Form>
  );
}
