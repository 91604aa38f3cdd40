import { Drafts, Publisher, Releases } from 'pinchoff/platform';
import { z } from 'zod';
import { type Operation, operation } from '../operation.js';
import { nothing, text } from '../views/common.js';
import { jobView } from '../views/jobs.js';
import { gateName, releaseView, shown } from '../views/libraries.js';
import { ids } from './jobs.js';
import { byLibrary, exactVersion } from './libraries.js';

export const RELEASE = '/v1/libraries/{organisation}/{library}/releases/{version}';

const byVersion = byLibrary.extend({ version: exactVersion });
const byDraft = byVersion.extend({
  digest: text(64)
    .optional()
    .describe('Refuse if the draft is no longer the one with this digest.'),
});
const reason = text(2000).trim().min(1);

export const RELEASING: Operation[] = [
  operation({
    name: 'draftRelease',
    route: 'POST /v1/libraries/{organisation}/{library}/releases',
    summary:
      'Assembles a draft and judges its gates. It replaces a draft of that version, and makes the library if it is new.',
    access: 'libraries:write',
    kind: 'creates',
    input: byVersion.extend({
      jobIds: ids.describe('Every model of each of these.'),
      modelIds: ids,
      notes: text(20_000).optional(),
    }),
    output: releaseView,
    service: Drafts,
    run: (drafts, caller, input) => drafts.save(caller, input, input, input.notes).then(shown),
  }),
  operation({
    name: 'discardDraft',
    route: `DELETE ${RELEASE}`,
    summary: 'Discards a draft.',
    access: 'libraries:write',
    input: byVersion,
    output: nothing,
    service: Drafts,
    run: (drafts, caller, name) => drafts.discard(caller, name),
  }),
  operation({
    name: 'waiveGate',
    route: `POST ${RELEASE}/waivers`,
    summary: "Waives a gate's present failures. The reason ships in the release.",
    access: 'libraries:write',
    kind: 'creates',
    input: byDraft.extend({ gate: gateName, reason }),
    output: releaseView,
    service: Drafts,
    run: (drafts, caller, input) =>
      drafts.waive(caller, input, input.gate, input.reason).then(shown),
  }),
  operation({
    name: 'approveRelease',
    route: `POST ${RELEASE}/approval`,
    summary: 'Approves a draft that someone else has made.',
    access: 'libraries:write',
    kind: 'creates',
    input: byDraft,
    output: releaseView,
    service: Drafts,
    run: (drafts, caller, name) => drafts.approve(caller, name).then(shown),
  }),
  operation({
    name: 'publishRelease',
    route: `POST ${RELEASE}/publish`,
    summary:
      'Publishes a draft, if its gates and approval allow. Its bytes never change afterwards.',
    access: 'libraries:write',
    kind: 'creates',
    input: byDraft,
    output: releaseView,
    service: Publisher,
    run: (publisher, caller, name) => publisher.publish(caller, name).then(shown),
  }),
  operation({
    name: 'setReleaseStatus',
    route: `PATCH ${RELEASE}`,
    summary: 'Deprecates a release, restores a deprecated one, or withdraws one for good.',
    access: 'libraries:write',
    input: byVersion.extend({
      status: z.enum(['published', 'deprecated', 'withdrawn']),
      reason: reason.optional(),
    }),
    output: releaseView,
    service: Releases,
    run: (releases, caller, input) =>
      releases.setStatus(caller, input, input.status, input.reason).then(shown),
  }),
  operation({
    name: 'rerunRelease',
    route: `POST ${RELEASE}/reruns`,
    summary:
      "Runs each job of the release's chain again from the raw files. Compare their files' hashes with the chain's outputs.",
    access: 'data:write',
    kind: 'creates',
    input: byVersion,
    output: z.array(jobView),
    service: Publisher,
    run: (publisher, caller, name) => publisher.rerun(caller, name),
  }),
];
