import { reply, type Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { byId } from '../api/records.js';
import { api, useAll } from '../api/requests.js';
import { useMay } from '../shell/identity.js';
import { secretLink } from '../start/sign-in.js';
import { timeColumn } from '../ui/columns.js';
import { Confirm, FormDialog, Secret } from '../ui/dialog.js';
import { ActionButton, Field, Select } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';

type Role = Schemas['MemberRole'];

const ROLES: [Role, string][] = [
  ['viewer', 'Viewer: reads data and pulls libraries'],
  ['engineer', 'Engineer: also uploads, extracts and publishes'],
  ['admin', 'Admin: also manages members and rules'],
];

function MemberActions({ id, email, role }: Schemas['Member']): ReactNode {
  return (
    <>
      <FormDialog
        opener="Change role"
        title={`The role of ${email}`}
        description="Their tokens gain or lose with it."
        submit="Save"
        action={(field) =>
          api.PATCH('/v1/members/{id}', { ...byId(id), body: { role: field('role') as Role } })
        }
      >
        <Select label="Role" name="role" options={ROLES} defaultValue={role} />
      </FormDialog>
      <Confirm
        verb="Remove"
        title={`Remove ${email}?`}
        description="Their tokens go too."
        action={() => api.DELETE('/v1/members/{id}', byId(id))}
      />
    </>
  );
}

export function Members(): ReactNode {
  const isAdmin = useMay('admin');
  const members = useAll(['members'], (query) => api.GET('/v1/members', { params: { query } }));
  return (
    <>
      <Section title="Members" actions={isAdmin && <Invite />}>
        <Loaded query={members}>
          {(rows) => (
            <Table
              label="Members"
              rows={rows}
              keyOf={({ id }) => id}
              columns={[
                { name: 'Email', value: ({ email }) => email },
                { name: 'Role', value: ({ role }) => role },
                timeColumn('Joined', 'createdAt'),
                {
                  name: 'Actions',
                  kind: 'action',
                  cell: (member) => isAdmin && <MemberActions {...member} />,
                },
              ]}
            />
          )}
        </Loaded>
      </Section>
      {isAdmin && <Invitations />}
    </>
  );
}

function Invite(): ReactNode {
  return (
    <FormDialog
      opener="Invite someone"
      primary
      title="Invite someone"
      description="Pinchoff sends no mail: you get a link to pass on."
      submit="Invite"
      action={async (field) => {
        const { secret } = await reply(
          api.POST('/v1/invitations', {
            body: { email: field('email'), role: field('role') as Role },
          }),
        );
        return new Secret('Invitation link', secretLink('invitation', secret));
      }}
    >
      <Field label="Email" name="email" type="email" required />
      <Select label="Role" name="role" options={ROLES} defaultValue="engineer" />
    </FormDialog>
  );
}

function Invitations(): ReactNode {
  const invitations = useAll(['invitations'], (query) =>
    api.GET('/v1/invitations', { params: { query } }),
  );
  return (
    <Section title="Open invitations">
      <Loaded query={invitations}>
        {(rows) => (
          <Table
            label="Open invitations"
            rows={rows}
            keyOf={({ id }) => id}
            empty={<Empty title="No invitation is waiting" />}
            columns={[
              { name: 'Email', value: ({ email }) => email },
              { name: 'Role', value: ({ role }) => role },
              timeColumn('Expires', 'expiresAt'),
              {
                name: 'Actions',
                kind: 'action',
                cell: ({ id }) => (
                  <ActionButton action={() => api.DELETE('/v1/invitations/{id}', byId(id))}>
                    Revoke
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
