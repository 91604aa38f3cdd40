import { reply, type Schemas } from 'pinchoff/client';
import type { EventName } from 'pinchoff/platform';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { byId } from '../api/records.js';
import { api, useAll, usePages } from '../api/requests.js';
import { useAddress } from '../ui/address.js';
import { Status } from '../ui/badges.js';
import { timeColumn } from '../ui/columns.js';
import { Confirm, FormDialog, Secret } from '../ui/dialog.js';
import { Field, Ticks } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded, Paged } from '../ui/states.js';
import { Table } from '../ui/table.js';

/** Whether each is ticked at first. */
const EVENTS: Record<EventName, boolean> = {
  'dataset.created': false,
  'job.succeeded': false,
  'job.failed': false,
  'job.cancelled': false,
  'release.drafted': false,
  'release.published': true,
  'release.deprecated': true,
  'release.withdrawn': true,
};

export function Webhooks(): ReactNode {
  const webhooks = useAll(['webhooks'], (query) => api.GET('/v1/webhooks', { params: { query } }));
  const wanted = useAddress()[0].get('webhook');
  const opened = webhooks.data?.find(({ id }) => id === wanted);
  return (
    <>
      <Section title="Webhooks" actions={<NewWebhook />}>
        <Loaded query={webhooks}>
          {(rows) => (
            <Table
              label="Webhooks"
              rows={rows}
              keyOf={({ id }) => id}
              empty={
                <Empty title="No webhooks yet">
                  A webhook tells another system when a job ends or a release is published.
                </Empty>
              }
              columns={[
                { name: 'Address', value: ({ url }) => url },
                { name: 'Events', kind: 'prose', cell: ({ events }) => events.join(', ') },
                {
                  name: 'History',
                  cell: ({ id }) => <Link to={`?webhook=${id}`}>Deliveries</Link>,
                },
                {
                  name: 'Actions',
                  kind: 'action',
                  cell: ({ id, url }) => (
                    <Confirm
                      verb="Remove"
                      title="Remove this webhook?"
                      description={url}
                      action={() => api.DELETE('/v1/webhooks/{id}', byId(id))}
                    />
                  ),
                },
              ]}
            />
          )}
        </Loaded>
      </Section>
      {opened && <Deliveries {...opened} />}
    </>
  );
}

function NewWebhook(): ReactNode {
  const names = Object.keys(EVENTS) as EventName[];
  return (
    <FormDialog
      opener="New webhook"
      primary
      title="Add a webhook"
      description="Events are posted to it, signed as Standard Webhooks."
      submit="Add it"
      action={async (field, all) => {
        const body = { url: field('url'), events: all.getAll('events') as EventName[] };
        return new Secret(
          'Signing secret',
          (await reply(api.POST('/v1/webhooks', { body }))).secret,
        );
      }}
    >
      <Field label="Address" name="url" type="url" required placeholder="https://" />
      <Ticks
        legend="Events"
        name="events"
        options={names}
        ticked={names.filter((name) => EVENTS[name])}
      />
    </FormDialog>
  );
}

function Deliveries({ id, url }: Schemas['Webhook']): ReactNode {
  const deliveries = usePages(['deliveries', id], (query) =>
    api.GET('/v1/webhooks/{id}/deliveries', { params: { path: { id }, query } }),
  );
  return (
    <Section title={`Deliveries to ${url}`}>
      <Paged query={deliveries}>
        {(rows) => (
          <Table
            label="Deliveries"
            rows={rows}
            empty={<Empty title="Nothing has been sent yet" />}
            columns={[
              timeColumn('When', 'createdAt'),
              { name: 'Event', value: ({ event }) => event },
              { name: 'Status', cell: ({ status }) => <Status of={status} /> },
              { name: 'Attempts', kind: 'number', value: ({ attempts }) => attempts.length },
              {
                name: 'Last answer',
                cell: ({ attempts }) => attempts.at(-1)?.error ?? attempts.at(-1)?.status,
              },
            ]}
          />
        )}
      </Paged>
    </Section>
  );
}
