import type { ReactNode } from 'react';
import { api, useReply } from '../api/requests.js';
import { startOver, useIdentity } from '../shell/identity.js';
import { FormDialog } from '../ui/dialog.js';
import { Field } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { fileSize } from '../ui/words.js';

export function Usage(): ReactNode {
  const { organisation } = useIdentity();
  return (
    <>
      <Totals />
      <Section title="All of this organisation’s data">
        <div className="row">
          <a className="button" href="/v1/organisation/export" download>
            Export everything
          </a>
          <FormDialog
            opener="Delete the organisation"
            title={`Delete ${organisation}`}
            description="Its measurements, models and published releases go for good, also for those who pull them."
            submit="Delete for good"
            danger
            action={async (field) => {
              await api.DELETE('/v1/organisation', { params: { query: { name: field('name') } } });
              startOver(false);
            }}
          >
            <Field label="Its name, to confirm" name="name" autoComplete="off" required />
          </FormDialog>
        </div>
      </Section>
    </>
  );
}

function Totals(): ReactNode {
  return (
    <Loaded query={useReply(['usage'], () => api.GET('/v1/usage'))}>
      {(usage) => (
        <dl className="totals">
          {Object.entries({
            Members: usage.members,
            Datasets: usage.datasets,
            Files: usage.files,
            Uploaded: fileSize(usage.uploadedBytes),
            [`Stored, of ${fileSize(usage.storageQuota)}`]: fileSize(usage.storedBytes),
            Jobs: usage.jobs,
            [`Unfinished jobs, of ${usage.jobQuota.toLocaleString()}`]: usage.unfinishedJobs,
            'Time in jobs': `${Math.ceil(usage.jobSeconds / 60).toLocaleString()} min`,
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
