import { DRIFT_NAMES } from 'pinchoff/methods';
import { Grants, isExact, isTag, LATEST, Libraries, mapPage, Releases } from 'pinchoff/platform';
import { z } from 'zod';
import { type Operation, operation } from '../operation.js';
import { instant, nothing, pageView, paging, slug, takes, text } from '../views/common.js';
import { grantView, libraryFor, libraryView, tagView, visibility } from '../views/libraries.js';

export const byLibrary = takes({ organisation: slug, library: slug });
export const exactVersion = text(100).refine(
  isExact,
  'expected a semantic version such as 1.2.0, with no build part',
);

const limit = z.number().nonnegative();
const gates = takes({
  physics: z.boolean().optional().describe("Whether a model's physics checks must pass."),
  maxErrors: z
    .record(z.string().regex(/^[a-z][A-Za-z0-9]{0,40}$/), limit)
    .optional()
    .describe('Limits on fit errors, by name: s, sWorst, current and so on.'),
  maxDrift: z
    .partialRecord(z.enum(DRIFT_NAMES), limit)
    .optional()
    .describe('Limits on the change from the release before.'),
});

export const LIBRARIES: Operation[] = [
  operation({
    name: 'libraries',
    route: 'GET /v1/libraries',
    summary:
      'Searches the catalogue: your own libraries, those granted to you, and the public ones.',
    access: 'libraries:read',
    input: takes({ search: text(200).optional(), organisation: slug.optional(), ...paging }),
    output: pageView(libraryView),
    service: Libraries,
    run: async (libraries, caller, query) =>
      mapPage(await libraries.search(caller, query), libraryFor(caller)),
  }),
  operation({
    name: 'library',
    route: 'GET /v1/libraries/{organisation}/{library}',
    summary: 'Gives a library.',
    access: 'reader',
    input: byLibrary,
    output: libraryView,
    service: Libraries,
    run: (libraries, reader, name) => libraries.get(reader, name).then(libraryFor(reader)),
  }),
  operation({
    name: 'configureLibrary',
    route: 'PUT /v1/libraries/{organisation}/{library}',
    summary:
      'Makes a library if it is new, and changes the settings given. All but the description take an admin.',
    access: 'libraries:write',
    input: byLibrary.extend({
      description: text(2000).optional(),
      visibility: visibility.optional(),
      gates: gates.optional(),
      requireApproval: z.boolean().optional(),
    }),
    output: libraryView,
    service: Libraries,
    run: (libraries, caller, input) =>
      libraries.configure(caller, input, input).then(libraryFor(caller)),
  }),
  operation({
    name: 'grants',
    route: 'GET /v1/libraries/{organisation}/{library}/grants',
    summary: 'Lists the organisations that may pull a library.',
    access: 'libraries:write',
    input: byLibrary.extend(paging),
    output: pageView(grantView),
    service: Grants,
    run: (grants, caller, input) => grants.list(caller, input, input),
  }),
  operation({
    name: 'grant',
    route: 'PUT /v1/libraries/{organisation}/{library}/grants/{grantee}',
    summary: "Lets another organisation pull a library's releases, and see nothing else.",
    access: 'libraries:write',
    input: byLibrary.extend({ grantee: slug, expiresAt: instant.optional() }),
    output: grantView,
    service: Grants,
    run: (grants, caller, input) =>
      grants.grant(caller, input, input.grantee, input.expiresAt ?? null),
  }),
  operation({
    name: 'revokeGrant',
    route: 'DELETE /v1/libraries/{organisation}/{library}/grants/{grantee}',
    summary: 'Revokes a grant.',
    access: 'libraries:write',
    input: byLibrary.extend({ grantee: slug }),
    output: nothing,
    service: Grants,
    run: (grants, caller, input) => grants.revoke(caller, input, input.grantee),
  }),
  operation({
    name: 'tags',
    route: 'GET /v1/libraries/{organisation}/{library}/tags',
    summary: "Lists a library's tags.",
    access: 'reader',
    input: byLibrary,
    output: z.array(tagView),
    service: Releases,
    run: (releases, reader, name) => releases.tags(reader, name),
  }),
  operation({
    name: 'setTag',
    route: 'PUT /v1/libraries/{organisation}/{library}/tags/{tag}',
    summary: 'Points a tag at a release. The tag `latest` looks after itself.',
    access: 'libraries:write',
    input: byLibrary.extend({
      tag: z
        .string()
        .refine(
          (tag) => isTag(tag) && tag !== LATEST,
          'expected a lower-case word that is neither "latest" nor a range',
        ),
      version: exactVersion,
    }),
    output: tagView,
    service: Releases,
    run: (releases, caller, input) => releases.setTag(caller, input, input.tag),
  }),
  operation({
    name: 'removeTag',
    route: 'DELETE /v1/libraries/{organisation}/{library}/tags/{tag}',
    summary: 'Removes a tag.',
    access: 'libraries:write',
    input: byLibrary.extend({ tag: slug }),
    output: nothing,
    service: Releases,
    run: (releases, caller, input) => releases.removeTag(caller, input, input.tag),
  }),
];
