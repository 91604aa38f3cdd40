import { reply } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { api, usePages, useReply } from '../api/requests.js';
import { useIdentity, useMay } from '../shell/identity.js';
import { NewPassword, secretLink } from '../start/sign-in.js';
import { useAddress } from '../ui/address.js';
import { timeColumn } from '../ui/columns.js';
import { FormDialog, Secret } from '../ui/dialog.js';
import { Field, Form, SLUG } from '../ui/form.js';
import { Page, Section, Tabs } from '../ui/page.js';
import { Empty, Loaded, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { fileSize, quantity } from '../ui/words.js';
import { Members } from './members.js';
import { Tokens } from './tokens.js';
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

function Usage(): ReactNode {
  return (
    <Loaded query={useReply(['usage'], () => api.GET('/v1/usage'))}>
      {(usage) => (
        <dl className="totals">
          {Object.entries({
            Members: usage.members,
            Datasets: usage.datasets,
            Files: usage.files,
            Uploaded: fileSize(usage.uploadedBytes),
            Jobs: usage.jobs,
            'Unfinished jobs': usage.unfinishedJobs,
            'Time in jobs': `${quantity(usage.jobSeconds / 60, '', 3)} min`,
            Releases: usage.releases,
          }).map(([name, value]) => (
            <div key={name} className="card">
              <dt>{name}</dt>
              <dd>{value.toLocaleString()}</dd>
            </div>
          ))}
        </dl>
      )}
    </Loaded>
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

function Server(): ReactNode {
  return (
    <Section title="For operators of this server">
      <div className="row">
        <FormDialog
          opener="New organisation"
          title="Make an organisation"
          description="You get a link to pass on to its first admin."
          submit="Make it"
          action={async (field) => {
            const { secret } = await reply(
              api.POST('/v1/organisations', {
                body: { name: field('name'), adminEmail: field('email') },
              }),
            );
            return new Secret('Invitation link', secretLink('invitation', secret));
          }}
        >
          <Field label="Name" name="name" {...SLUG} />
          <Field label="Email of its admin" name="email" type="email" required />
        </FormDialog>
        <FormDialog
          opener="Reset a password"
          title="Reset a password"
          description="You get a link with which they can choose a new one."
          submit="Make the link"
          action={async (field) => {
            const { secret } = await reply(
              api.POST('/v1/password-resets', { body: { email: field('email') } }),
            );
            return new Secret('Reset link', secretLink('reset', secret));
          }}
        >
          <Field label="Email" name="email" type="email" required />
        </FormDialog>
      </div>
    </Section>
  );
}
