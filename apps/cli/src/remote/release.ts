import { type Api, reply, type Schemas } from 'pinchoff/client';
import { describe, InputError, messageOf } from 'pinchoff/core';
import semver from 'semver';
import type { JsonFlag } from '../commands/options.js';
import { save } from '../files.js';
import { say } from '../terminal.js';
import { awaitJob, checkSucceeded } from './jobs.js';
import { type TestCase, writeJunit } from './junit.js';
import { checkUnblocked, draftOf, showRelease } from './libraries.js';
import { LIBRARY, RELEASE, type ReleaseName, releaseNamed } from './names.js';
import { checkUpload, upload } from './push.js';
import { type Recipe, readRecipe } from './recipe.js';
import { server } from './server.js';

type Release = Schemas['Release'];

interface ReleaseFlags extends JsonFlag {
  recipe: string;
  version?: string;
  junit?: string;
  draft?: boolean;
}

export async function release(paths: string[], flags: ReleaseFlags): Promise<void> {
  const cases: TestCase[] = [];
  try {
    const recipe = await readRecipe(flags.recipe);
    const version = semver.valid(flags.version ?? recipe.version);
    if (!version)
      throw new InputError('give a version such as 1.2.0, in the recipe or with --version');
    const pipeline = new Pipeline(server(), recipe, releaseNamed(recipe.library, version), cases);
    const draft = await pipeline.draft(await pipeline.extract(await pipeline.upload(paths)));
    showRelease(
      flags.draft || draft.blockers.length > 0 ? draft : await pipeline.publish(draft),
      flags,
    );
    checkUnblocked(draft);
  } catch (error) {
    cases.push({ group: 'release', name: 'completed', failure: messageOf(error) });
    throw error;
  } finally {
    if (flags.junit) await save(flags.junit, writeJunit('pinchoff release', cases));
  }
}

/** The steps from files to a release. Each notes what it found as test cases. */
class Pipeline {
  constructor(
    private readonly api: Api,
    private readonly recipe: Recipe,
    private readonly name: ReleaseName,
    private readonly cases: TestCase[],
  ) {}

  async upload(paths: string[]): Promise<string> {
    const { project = this.name.library, strict } = this.recipe;
    const dataset = await upload(this.api, paths, { project });
    for (const { name, kind, problem } of dataset.files) {
      const verdict = kind === 'refused' && strict ? 'failure' : 'skipped';
      this.cases.push({ group: 'files', name, ...(problem && { [verdict]: describe(problem) }) });
    }
    checkUpload(dataset, strict);
    return dataset.id;
  }

  async extract(datasetId: string): Promise<string[]> {
    const jobs = [];
    for (const job of this.recipe.jobs) {
      jobs.push(
        await reply(this.api.POST('/v1/jobs', { body: { ...job, datasetIds: [datasetId] } })),
      );
    }
    for (const job of jobs) {
      const ended = await awaitJob(this.api, job);
      this.cases.push({
        group: 'jobs',
        name: job.method,
        failure: ended.outcome ? undefined : (ended.error ?? ended.status),
      });
      checkSucceeded(ended);
    }
    return jobs.map(({ id }) => id);
  }

  async draft(jobIds: string[]): Promise<Release> {
    const { notes, waivers } = this.recipe;
    let draft = await draftOf(this.api, this.name, { jobIds, notes });
    for (const { gate } of draft.blockers) {
      const reason = waivers[gate];
      if (reason === undefined) continue;
      const request = { params: { path: this.name }, body: { gate, reason, digest: draft.digest } };
      draft = await reply(this.api.POST(`${RELEASE}/waivers`, request));
    }
    for (const { gate, failures } of draft.gates) {
      const blocked = draft.blockers.some((blocker) => blocker.gate === gate);
      const verdict = blocked
        ? { failure: failures.join('\n') }
        : { skipped: `waived: ${failures.join('\n')}` };
      this.cases.push({ group: 'gates', name: gate, ...(failures.length > 0 && verdict) });
    }
    return draft;
  }

  /** A wait for approval is the library's way, and no failure. */
  async publish(draft: Release): Promise<Release> {
    const { version, ...library } = this.name;
    const { requireApproval } = await reply(this.api.GET(LIBRARY, { params: { path: library } }));
    if (requireApproval && !draft.approved) {
      this.cases.push({ group: 'release', name: 'published', skipped: 'waits for approval' });
      say(`The draft waits for a second person: pinchoff approve ${draft.library}@${version}`);
      return draft;
    }
    const published = await reply(
      this.api.POST(`${RELEASE}/publish`, {
        params: { path: this.name },
        body: { digest: draft.digest },
      }),
    );
    const { tag } = this.recipe;
    if (tag)
      await this.api.PUT(`${LIBRARY}/tags/{tag}`, {
        params: { path: { ...library, tag } },
        body: { version },
      });
    this.cases.push({ group: 'release', name: 'published' });
    return published;
  }
}
