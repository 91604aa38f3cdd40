import type { ReactNode } from 'react';
import { api, usePages } from '../api/requests.js';
import { useIdentity, useMay } from '../shell/identity.js';
import { NewPassword } from '../start/sign-in.js';
import { useAddress } from '../ui/address.js';
import { timeColumn } from '../ui/columns.js';
import { Field, Form } from '../ui/form.js';
import { Page, Tabs } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Members } from './members.js';
import { Server } from './server.js';
import { Tokens } from './tokens.js';
import { Usage } from './usage.js';
import { Webhooks } from './webhooks.js';

export function Settings(): ReactNode {
  const { organisation, operator } = useIdentity();
  const isAdmin = useMay('admin');
  return (
    <Page title="Settings" lead={`Of ${organisation}`}>
      <Tabs
        base="/settings"
        tabs={{
          members: <Members />,
          tokens: <Tokens />,
          webhooks: isAdmin && <Webhooks />,
          usage: isAdmin && <Usage />,
          'audit-log': isAdmin && <AuditLog />,
          password: <Password />,
          server: operator && isAdmin && <Server />,
        }}
      />
    </Page>
  );
}

function AuditLog(): ReactNode {
  const [query, change] = useAddress();
  const typed = query.get('action') ?? '';
  const action = typed.trim() || undefined;
  const entries = usePages(['audit', action], (page) =>
    api.GET('/v1/audit-log', { params: { query: { ...page, action } } }),
  );
  const describe = (detail: Record<string, unknown>): string =>
    Object.entries(detail)
      .map(
        ([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
      )
      .join(', ');
  return (
    <>
      <div className="filters">
        <Field
          label="Action starts with"
          type="search"
          placeholder="release."
          value={typed}
          onChange={({ target }) => change({ action: target.value })}
        />
      </div>
      <Paged query={entries}>
        {(rows) => (
          <Table
            label="Audit log"
            rows={rows}
            empty={<Empty title="Nothing matches" />}
            columns={[
              timeColumn('When', 'createdAt'),
              { name: 'Who', value: ({ actor }) => actor },
              { name: 'Action', value: (entry) => entry.action },
              { name: 'Subject', value: ({ subject }) => subject },
              {
                name: 'Detail',
                kind: 'prose',
                cell: ({ detail }) => <small>{describe(detail)}</small>,
              },
            ]}
          />
        )}
      </Paged>
    </>
  );
}

function Password(): ReactNode {
  return (
    <div className="card slim">
      <Form
        submit="Change the password"
        done="Changed. Your other sessions have ended."
        action={(field) =>
          api.PUT('/v1/me/password', {
            body: { current: field('current'), password: field('password') },
          })
        }
      >
        <Field
          label="Current password"
          name="current"
          type="password"
          autoComplete="current-password"
          required
        />
        <NewPassword />
      </Form>
    </div>
  );
}
