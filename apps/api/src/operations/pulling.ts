import { Electrical, mapPage, Pulls, Releases } from 'pinchoff/platform';
import { FILE, type Operation, operation } from '../operation.js';
import { pageView, paging, slug, text } from '../views/common.js';
import { comparisonView, evaluationView, operatingPoint } from '../views/electrical.js';
import { releaseSummaryView, releaseView, shown } from '../views/libraries.js';
import { byLibrary } from './libraries.js';
import { RELEASE } from './releasing.js';

const selector = text(200)
  .min(1)
  .describe('An exact version, a range such as ^1.2, or a tag such as latest.');
const byRelease = byLibrary.extend({ version: selector });

export const RELEASE_FILE: Operation = operation({
  name: 'releaseFile',
  route: `GET ${RELEASE}/files/{file}`,
  summary: 'Downloads a file of a release. Its ETag is its SHA-256.',
  access: 'reader',
  input: byRelease.extend({ file: text(1000) }),
  output: FILE,
  service: Pulls,
  run: (pulls, reader, input) => pulls.download(reader, input, input.file),
});

export const PULLING: Operation[] = [
  operation({
    name: 'releases',
    route: 'GET /v1/libraries/{organisation}/{library}/releases',
    summary: "Lists a library's releases, newest first.",
    access: 'reader',
    input: byLibrary.extend(paging),
    output: pageView(releaseSummaryView),
    service: Releases,
    run: async (releases, reader, input) =>
      mapPage(await releases.list(reader, input, input), shown),
  }),
  operation({
    name: 'release',
    route: `GET ${RELEASE}`,
    summary: 'Gives a release, with the hash of each file.',
    access: 'reader',
    input: byRelease,
    output: releaseView,
    service: Releases,
    run: (releases, reader, name) => releases.resolve(reader, name).then(shown),
  }),
  RELEASE_FILE,
  operation({
    name: 'releaseZip',
    route: `GET ${RELEASE}/zip`,
    summary: 'Downloads a published release as a zip.',
    access: 'reader',
    input: byRelease,
    output: FILE,
    service: Pulls,
    run: (pulls, reader, name) => pulls.download(reader, name),
  }),
  operation({
    name: 'evaluateRelease',
    route: `GET ${RELEASE}/models/{model}/response`,
    summary: "Gives a released model's S-parameters and noise at a bias and size.",
    access: 'libraries:read',
    kind: 'costly',
    input: byRelease.extend({ model: text(200), ...operatingPoint }),
    output: evaluationView,
    service: Electrical,
    run: (electrical, caller, { organisation, library, version, model, ...request }) =>
      electrical.evaluateReleased(caller, { organisation, library, version }, model, request),
  }),
  operation({
    name: 'compareReleases',
    route: `GET ${RELEASE}/comparison`,
    summary: 'Compares a release or a draft with an earlier one: Id, gm, fT, fmax, NFmin and S.',
    access: 'libraries:read',
    kind: 'costly',
    input: byRelease.extend({
      against: selector,
      againstOrganisation: slug.optional(),
      againstLibrary: slug.optional().describe('By default, the same library.'),
    }),
    output: comparisonView,
    service: Electrical,
    run: (electrical, caller, after) => {
      const {
        againstOrganisation: organisation = after.organisation,
        againstLibrary: library = after.library,
      } = after;
      return electrical.compareReleases(
        caller,
        { organisation, library, version: after.against },
        after,
      );
    },
  }),
];
