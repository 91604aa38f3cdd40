import { reply } from 'pinchoff/client';
import type { Scope } from 'pinchoff/platform';
import type { ReactNode } from 'react';
import { byId } from '../api/records.js';
import { api, useAll } from '../api/requests.js';
import { useIdentity } from '../shell/identity.js';
import { timeColumn } from '../ui/columns.js';
import { Confirm, FormDialog, Secret } from '../ui/dialog.js';
import { Field, Ticks } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { endOfDay } from '../ui/words.js';

export function Tokens(): ReactNode {
  const tokens = useAll(['tokens'], (query) => api.GET('/v1/tokens', { params: { query } }));
  return (
    <Section title="API tokens" actions={<NewToken />}>
      <Loaded query={tokens}>
        {(rows) => (
          <Table
            label="Tokens"
            rows={rows}
            keyOf={({ id }) => id}
            empty={
              <Empty title="No tokens yet">
                The command line and CI pipelines sign in with one.
              </Empty>
            }
            columns={[
              { name: 'Name', value: ({ name }) => name },
              { name: 'Owner', value: ({ owner }) => owner },
              { name: 'Scopes', kind: 'prose', cell: ({ scopes }) => scopes.join(', ') },
              { name: 'Library', value: ({ library }) => library ?? 'Any' },
              timeColumn('Expires', 'expiresAt', 'Never'),
              {
                name: 'Actions',
                kind: 'action',
                cell: ({ id, name }) => (
                  <Confirm
                    verb="Revoke"
                    title={`Revoke ${name}?`}
                    description="Whatever uses it stops working."
                    action={() => api.DELETE('/v1/tokens/{id}', byId(id))}
                  />
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function NewToken(): ReactNode {
  return (
    <FormDialog
      opener="New token"
      primary
      title="Make a token"
      description="It can never do more than you can."
      submit="Make it"
      action={async (field, all) => {
        const body = {
          name: field('name'),
          scopes: all.getAll('scopes') as Scope[],
          library: field('library') || undefined,
          expiresAt: endOfDay(field('until')),
        };
        return new Secret('Token', (await reply(api.POST('/v1/tokens', { body }))).secret);
      }}
    >
      <Field label="Name" name="name" required maxLength={200} />
      <Ticks
        legend="Scopes"
        name="scopes"
        options={useIdentity().scopes}
        ticked={['libraries:read']}
      />
      <Field label="Only this library" name="library" placeholder="organisation/name" />
      <Field label="Until" name="until" type="date" hint="Leave it empty for no end." />
    </FormDialog>
  );
}
