import { reply } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { api } from '../api/requests.js';
import { secretLink } from '../start/sign-in.js';
import { FormDialog, Secret } from '../ui/dialog.js';
import { Field, SLUG } from '../ui/form.js';
import { Section } from '../ui/page.js';

export function Server(): ReactNode {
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
          opener="Set quotas"
          title="Set an organisation’s quotas"
          description="One that is left empty goes back to the server’s default."
          submit="Set them"
          action={(field) => {
            const amount = (name: string, unit: number): number | undefined =>
              field(name) ? Math.round(unit * Number(field(name))) : undefined;
            const quotas = { storageQuota: amount('storage', 1e9), jobQuota: amount('jobs', 1) };
            return api.PUT('/v1/quotas', { body: { name: field('name'), ...quotas } });
          }}
        >
          <Field label="Organisation" name="name" {...SLUG} />
          <Field label="Storage, in GB" name="storage" type="number" min={0} step="any" />
          <Field label="Unfinished jobs" name="jobs" type="number" min={0} />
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
