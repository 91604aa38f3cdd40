import { type Api, followJob, reply } from 'pinchoff/client';
import { simulatedPhemt } from '../../../../examples/simulated-phemt.js';
import { Failure } from '../exit.js';
import { saveAll } from '../files.js';
import { RELEASES } from '../remote/names.js';
import { progressLine, say } from '../terminal.js';

const NOTES = 'An example, from simulated data. It is not a model of any real device.';

export async function writeExample(folder: string): Promise<void> {
  const files = simulatedPhemt();
  await saveAll(folder, files);
  say(`Wrote ${files.length} files of simulated data to ${folder}`);
}

/** Through the API, as any user's data would go. Gives the name of the release. */
export async function publishExample(api: Api): Promise<string> {
  const { organisation } = await reply(api.GET('/v1/me'));
  const [library, version] = ['example', '1.0.0'];
  const body = { project: 'Example', name: 'Simulated 4x50 pHEMT', files: simulatedPhemt() };
  const dataset = await reply(api.POST('/v1/datasets/inline', { body }));
  const { id } = await reply(
    api.POST('/v1/jobs', { body: { method: 'small-signal', datasetIds: [dataset.id] } }),
  );
  const show = progressLine();
  const { error } = await followJob(api, id, ({ progress }) => show(progress));
  if (error) throw new Failure(error);
  const params = { path: { organisation, library } };
  await api.PUT('/v1/libraries/{organisation}/{library}', { params, body: { description: NOTES } });
  await api.POST(RELEASES, { params, body: { version, jobIds: [id], notes: NOTES } });
  await api.POST(`${RELEASES}/{version}/publish`, {
    params: { path: { organisation, library, version } },
    body: {},
  });
  return `${organisation}/${library}@${version}`;
}
