import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../api/requests.js';
import { useIdentity } from '../shell/identity.js';
import { Status } from '../ui/badges.js';
import { Confirm, FormDialog } from '../ui/dialog.js';
import { ActionButton, TextArea } from '../ui/form.js';
import { Table } from '../ui/table.js';
import { when } from '../ui/words.js';
import { GrantDialog } from './library.js';
import { nameOf, RELEASE } from './names.js';

type Release = Schemas['Release'];
type Gate = Schemas['Gate'];

const GATES: Record<Gate['gate'], [name: string, meaning: string]> = {
  simulator: ['Simulator', 'ngspice ran the exported cards, and agreed with the fit.'],
  physics: ['Physics', 'Every model passed its checks.'],
  'fit-error': ['Fit error', 'No fit failed, and no error is over the library’s limit.'],
  drift: ['Drift', 'No change from the release before is over the library’s limit.'],
};

export function Gates({ release, mayWaive }: { release: Release; mayWaive: boolean }): ReactNode {
  const { gates, blockers, waivers, digest } = release;
  const blocks = ({ gate }: Gate): boolean => blockers.some((one) => one.gate === gate);
  const findings = ({ gate, failures }: Gate): ReactNode => (
    <>
      {failures.length === 0 ? GATES[gate][1] : failures.map((text) => <p key={text}>{text}</p>)}
      {waivers
        .filter((waiver) => waiver.gate === gate)
        .map(({ by, at, reason }) => (
          <p key={at} className="muted">
            Waived by {by}, {when(at)}: {reason}
          </p>
        ))}
    </>
  );
  const waive = ({ gate }: Gate): ReactNode => (
    <FormDialog
      opener="Waive"
      title={`Waive the ${gate} gate`}
      description="Your name and your reason ship in the release, where every designer can read them."
      submit="Waive"
      danger
      action={(field) =>
        api.POST(`${RELEASE}/waivers`, {
          params: { path: nameOf(release) },
          body: { gate, digest, reason: field('reason') },
        })
      }
    >
      <TextArea label="Reason" name="reason" required maxLength={2000} />
    </FormDialog>
  );
  return (
    <Table
      label="Gates"
      rows={gates}
      columns={[
        { name: 'Gate', cell: ({ gate }) => GATES[gate][0] },
        {
          name: 'Verdict',
          cell: (gate) => (
            <Status of={blocks(gate) ? 'failed' : gate.failures.length > 0 ? 'waived' : 'passed'} />
          ),
        },
        { name: 'What was found', kind: 'prose', cell: findings },
        {
          name: 'Actions',
          kind: 'action',
          cell: (gate) => mayWaive && blocks(gate) && waive(gate),
        },
      ]}
    />
  );
}

/** Why a draft cannot be published yet, if it cannot. */
export function obstacleTo(
  { blockers, approved }: Release,
  library?: Schemas['Library'],
): string | undefined {
  if (blockers.length > 0)
    return 'A gate has failed. Release a better model, or waive the gate with a reason.';
  return library?.requireApproval && !approved
    ? 'Someone other than its author must approve this draft before it is published.'
    : undefined;
}

/** Each request names the digest on the screen, so that nobody signs a draft that they have not seen. */
export function DraftActions({
  release,
  library,
}: {
  release: Release;
  library?: Schemas['Library'];
}): ReactNode {
  const { email } = useIdentity();
  const navigate = useNavigate();
  const params = { path: nameOf(release) };
  const signed = { params, body: { digest: release.digest } };
  const name = `${release.library}@${release.version}`;
  const discard = async (): Promise<void> => {
    await api.DELETE(RELEASE, { params });
    await navigate(`/libraries/${release.library}`);
  };
  return (
    <>
      <Confirm
        verb="Discard"
        title={`Discard the draft ${name}?`}
        description="Its models stay; its notes and waivers go."
        action={discard}
      />
      {!release.approved && release.drafted.by !== email && (
        <ActionButton action={() => api.POST(`${RELEASE}/approval`, signed)}>Approve</ActionButton>
      )}
      <FormDialog
        opener="Publish"
        primary
        disabled={obstacleTo(release, library) !== undefined}
        title={`Publish ${name}?`}
        description="Its files never change afterwards, and its version can never be used again."
        submit="Publish"
        action={() => api.POST(`${RELEASE}/publish`, signed)}
      />
    </>
  );
}

export function PublishedActions({ release }: { release: Release }): ReactNode {
  const path = nameOf(release);
  const set = (
    status: 'published' | 'deprecated' | 'withdrawn',
    reason?: string,
  ): Promise<unknown> => api.PATCH(RELEASE, { params: { path }, body: { status, reason } });
  const retire = (
    verb: string,
    status: 'deprecated' | 'withdrawn',
    description: string,
  ): ReactNode => (
    <FormDialog
      opener={verb}
      submit={verb}
      danger
      title={`${verb} ${release.version}?`}
      description={description}
      action={(field) => set(status, field('reason'))}
    >
      <TextArea
        label="Reason"
        name="reason"
        required
        maxLength={2000}
        hint="Those who pull it are shown this."
      />
    </FormDialog>
  );
  return (
    <>
      {retire(
        'Withdraw',
        'withdrawn',
        'It will no longer be served, to anyone. This cannot be undone.',
      )}
      {release.status === 'deprecated' ? (
        <ActionButton action={() => set('published')}>Restore</ActionButton>
      ) : (
        retire(
          'Deprecate',
          'deprecated',
          'It can still be pulled, but ranges will prefer other releases.',
        )
      )}
      <GrantDialog path={path} />
    </>
  );
}
