import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { AxeBuilder } from '@axe-core/playwright';
import { unzipSync } from 'fflate';
import { reply } from 'pinchoff/client';
import { freePort } from 'pinchoff/platform';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchBrowser, openPage, signIn } from '../support/browser.js';
import { startProvider, type TestProvider } from '../support/identity-provider.js';
import { type Server, startServer } from '../support/server.js';
import { shared } from '../support/shared.js';

const MARKUP = '<img src=x onerror=alert(1)> & <b>bold</b>';
const BAD_FILE = '# GHz S RI R 50\n1 0.1 0.2\n2 0.1 oops\n';

let server: Server;
let provider: TestProvider;
let browser: Browser;
let page: Page;
/** Console errors, uncaught exceptions, and requests to other hosts. */
const complaints: string[] = [];

async function watchedPage() {
  const opened = await openPage(browser, server.url);
  opened.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  opened.on('pageerror', ({ message }) => complaints.push(message));
  opened.on(
    'request',
    (request) => request.url().includes(server.url) || complaints.push(request.url()),
  );
  return opened;
}

const button = (name: string, within: Page | Locator = page) =>
  within.getByRole('button', { name, exact: true });
const link = (name: string, within: Page | Locator = page) =>
  within.getByRole('link', { name, exact: true });
const tab = (name: string) => link(name, page.getByRole('navigation', { name: 'Views' }));
const figure = (name: string) => page.getByRole('figure', { name, exact: true });
const fact = (name: string) => page.locator(`dt:text-is("${name}") + dd`).innerText();

/** Once `landmark` is there and nothing is loading, the page must have no serious finding. */
async function audit(landmark: Locator) {
  await landmark.first().waitFor();
  const shown = landmark.page();
  await shown.locator('.loading').first().waitFor({ state: 'hidden' });
  const { violations } = await new AxeBuilder({ page: shown }).setLegacyMode().analyze();
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary ?? ''}`);
  expect.soft(serious, shown.url()).toEqual([]);
  expect.soft(complaints.splice(0), shown.url()).toEqual([]);
}

async function downloaded(control: Locator) {
  const [download] = await Promise.all([control.page().waitForEvent('download'), control.click()]);
  return readFile(await download.path());
}

async function inDialog(opener: string, fields: Record<string, string>, submit: string) {
  await button(opener).click();
  const dialog = page.getByRole('dialog');
  for (const [label, text] of Object.entries(fields))
    await dialog.getByLabel(label, { exact: true }).fill(text);
  await button(submit, dialog).click();
  return dialog;
}

/** The page of someone who has followed the invitation that a dialog shows. */
async function joined(dialog: Locator, password = 'a long enough password') {
  const guest = await watchedPage();
  await guest.goto(await dialog.locator('code').innerText());
  await guest.getByLabel('Password').fill(password);
  await button('Join', guest).click();
  await guest.getByRole('heading', { name: 'Home' }).waitFor();
  return guest;
}

beforeAll(async () => {
  const port = String(await freePort());
  provider = await startProvider(`http://127.0.0.1:${port}`);
  const options = { args: ['--no-example', '--port', port], env: provider.env };
  [server, browser] = await Promise.all([startServer(options), launchBrowser()]);
  page = await watchedPage();
});

afterAll(async () => {
  provider.close();
  await browser.close();
  await server.close();
});

describe('serving', () => {
  it('gives the page, under a strict policy, for every path but those of the API', async () => {
    const deep = await fetch(`${server.url}/libraries/demo/gan/releases/1.0.0`);
    expect(deep.headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self';/,
    );
    expect(deep.headers.get('content-security-policy')).not.toContain('unsafe');
    const script = await fetch(server.url + /src="([^"]+)"/.exec(await deep.text())![1], {
      headers: { 'accept-encoding': 'br' },
    });
    expect(script.headers.get('content-encoding')).toBe('br');
    expect(script.headers.get('cache-control')).toContain('immutable');
    for (const path of ['/v1/nothing', '/assets/nothing.js', '/assets/..%2F.stamp']) {
      const { status, headers } = await fetch(server.url + path);
      expect([status, headers.get('content-type')], path).toEqual([
        404,
        expect.stringContaining('problem+json'),
      ]);
    }
  });
});

// Each step starts where the one before ended.
describe('from a folder of measurements to a customer', () => {
  it('signs in, with a cookie that scripts cannot read', async () => {
    await page.goto('/');
    await audit(button('Sign in'));
    await signIn(page, server);
    await audit(page.getByText('No datasets yet'));
    expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: 'Strict' }]);
  });

  it('uploads a folder, and corrects a label', async () => {
    await link('Upload measurements').click();
    await page.locator('input[webkitdirectory]').setInputFiles(shared('measured/gan-multibias'));
    await page.getByLabel('Project').fill('GaN');
    await audit(page.getByRole('table'));
    await page.getByRole('button', { name: /^Upload 2 files/ }).click();
    await page.getByLabel('Select gan-multibias/FP1.mdif').check();
    await audit(page.getByRole('cell', { name: '79 sweeps' }));
    await inDialog('Edit 1 file', { Device: 'gan1' }, 'Save as a new dataset');
    await page.getByRole('cell', { name: 'gan1' }).waitFor();
  });

  it('plots it, with read-outs, zoom, overlays and exports', async () => {
    await tab('Plots').click();
    const chart = figure('S21').getByRole('application');
    await audit(chart);
    await chart.press('ArrowRight');
    expect(await chart.getByRole('status').innerText()).toMatch(/Hz\n[\d.]+ ∠ /);
    await chart.press('+');
    await button('Reset zoom').click();
    await button('Keep as an overlay').click();
    await page.getByLabel('Bias', { exact: true }).selectOption({ index: 10 });
    await page.reload();
    await figure('S11').locator('.legend button').nth(1).waitFor();
    const rows = (await downloaded(button('Save S11 as CSV'))).toString().trim().split('\n');
    expect(rows[0]).toBe('Series,Style,Real,Imaginary,Frequency (Hz)');
    expect(new Set(rows.slice(1).map((row) => row.split(',line,')[0])).size).toBe(2);
    expect((await downloaded(button('Save S11 as SVG'))).toString()).toMatch(
      /^<svg xmlns.*stroke="rgb/,
    );
  });

  it('extracts a model in one click', async () => {
    await link('Extract a model').click();
    await button('Options of small-signal').click();
    await audit(page.getByLabel('weighting'));
    await button('Options of small-signal').click();
    await button('Run small-signal').click();
    await audit(link('gan1'));
  });

  it('draws in the browser what the fit found, and saves a tuned model with the error that it showed', async () => {
    await link('gan1').click();
    await audit(figure('S error over bias, as stored').getByRole('application'));
    const errorsAt = async (jobId: string, place: number) => {
      const call = server.api.GET('/v1/jobs/{id}/files/{file}', {
        params: { path: { id: jobId, file: 'result.json' } },
        parseAs: 'text',
      });
      const { devices } = JSON.parse(await reply(call)) as {
        devices: { biases: { errors: { s: number } }[] }[];
      };
      return 100 * devices[0].biases[place].errors.s;
    };
    const latestJob = async () => (await reply(server.api.GET('/v1/jobs'))).items[0].id;
    await page.getByLabel('Bias', { exact: true }).selectOption({ index: 40 });
    await page.waitForURL(/bias=40/);
    const stored = parseFloat(await fact('S error here'));
    expect(stored / (await errorsAt(await latestJob(), 40))).toBeCloseTo(1, 1);

    await page.getByLabel('Tune Cgs').fill('40');
    await page.getByLabel('Tune Rg', { exact: true }).fill('-20');
    await page.waitForURL(/set=Rg.*Cgs/);
    const tuned = parseFloat(await fact('When tuned'));
    expect(tuned).toBeGreaterThan(1.5 * stored);
    await button('Save as a new model').click();
    await page.getByRole('heading', { name: /^tune/ }).waitFor();
    await link('gan1').click();
    expect(tuned / (await errorsAt(await latestJob(), 40))).toBeCloseTo(1, 2);
    await tab('Provenance').click();
    await audit(link('gan-multibias/FP1.mdif'));
  });

  it('shows the circuit, and the two models side by side, in the dark theme too', async () => {
    await page.emulateMedia({ colorScheme: 'dark' });
    await tab('Parameters').click();
    await audit(page.getByRole('img', { name: /equivalent circuit/ }));
    await link('Models', page.getByRole('navigation', { name: 'Sections' })).click();
    await page.getByLabel('Select all').check();
    await button('Compare').click();
    await audit(figure('S11').getByRole('application'));
    expect(await figure('S11').locator('.legend button').count()).toBe(3);
    await page.emulateMedia({ colorScheme: 'light' });
  });

  it('drafts a release, and publishes it only once it is waived and approved', async () => {
    await server.api.PUT('/v1/libraries/{organisation}/{library}', {
      params: { path: { organisation: 'demo', library: 'gan' } },
      body: { gates: { maxErrors: { s: 1e-4 } }, requireApproval: true },
    });
    await page.goBack();
    await page.getByLabel('Select gan1').last().check();
    await button('Draft a release').click();
    await page.getByLabel('Library').fill('gan');
    await page.getByLabel('Release notes').fill(MARKUP);
    await audit(button('Assemble the draft'));
    await button('Assemble the draft').click();
    await audit(button('Waive'));
    expect(await button('Publish').isDisabled()).toBe(true);
    await (
      await inDialog('Waive', { Reason: 'The limit is for another process.' }, 'Waive')
    ).waitFor({ state: 'hidden' });
    await page.getByText('must approve this draft').waitFor();
    const draft = page.url();
    await page.goto('/settings');
    const colleague = await joined(
      await inDialog('Invite someone', { Email: 'bo@demo.example' }, 'Invite'),
    );
    await colleague.goto(draft);
    await button('Approve', colleague).click();
    await colleague.getByText('Approved by bo@demo.example').waitFor();
    await colleague.close();
    await page.goto(draft);
    await inDialog('Publish', {}, 'Publish');
    await audit(link('Download the zip'));
    expect(await page.locator('.notes').innerText()).toBe(MARKUP);
  });

  it('lets a second organisation, once granted, download the very cards', async () => {
    const release = page.url();
    await page.goto('/settings/server');
    const made = await inDialog(
      'New organisation',
      { Name: 'acme', 'Email of its admin': 'ann@acme.example' },
      'Make it',
    );
    await audit(made.locator('code'));
    const designer = await joined(made);
    await designer.getByText('No libraries yet').waitFor();

    await page.goto(release);
    await (
      await inDialog('Grant access', { Organisation: 'acme' }, 'Grant')
    ).waitFor({ state: 'hidden' });
    await link('Libraries', designer).click();
    await link('1.0.0', designer).click();
    const zip = unzipSync(await downloaded(link('Download the zip', designer)));
    const [, card] = Object.entries(zip).find(([name]) => name.endsWith('gan1.lib'))!;
    const fitted = (await reply(server.api.GET('/v1/models'))).items.at(-1)!;
    expect(createHash('sha256').update(card).digest('hex')).toBe(
      fitted.files.find(({ name }) => name === 'gan1.lib')!.sha256,
    );
    expect(await button('Withdraw', designer).count()).toBe(0);
    await link('gan1', designer).click();
    await audit(designer.getByRole('application'));
    await designer.close();
  });
});

describe('administering', () => {
  it('makes a token that works, and shows it in the audit log', async () => {
    await page.goto('/settings/tokens');
    const made = await inDialog('New token', { Name: 'pipeline' }, 'Make it');
    const { api } = server.as(await made.locator('code').innerText());
    expect((await reply(api.GET('/v1/me'))).scopes).toEqual(['libraries:read']);
    await button('Done').click();
    await tab('Webhooks').click();
    await audit(page.getByText('No webhooks yet'));
    await tab('Usage').click();
    expect(await fact('Releases')).toBe('1');
    await tab('Audit log').click();
    await audit(page.getByRole('cell', { name: 'pipeline' }));
  });

  it('switches organisation by keyboard, and shows nothing of the other', async () => {
    await tab('Server').click();
    const fields = { Name: 'second', 'Email of its admin': server.email };
    const both = await joined(
      await inDialog('New organisation', fields, 'Make it'),
      server.password,
    );
    await both.getByText('No datasets yet').waitFor();
    await both.getByRole('button', { name: /^second/ }).press('Enter');
    await both.getByRole('menuitemradio', { name: 'demo' }).press('Enter');
    await audit(link('gan-multibias', both));
    await both.close();
  });

  it('lets an admin join by single sign-on, export the organisation, and delete it', async () => {
    await button('Done').click();
    const email = 'cy@third.example';
    const made = await inDialog(
      'New organisation',
      { Name: 'third', 'Email of its admin': email },
      'Make it',
    );
    provider.expect({ sub: 'cy', email, email_verified: true });
    const guest = await openPage(browser, server.url);
    await guest.goto(await made.locator('code').innerText());
    await button('Use single sign-on', guest).click();
    await guest.getByRole('heading', { name: 'Home' }).waitFor();
    await guest.context().clearCookies();
    await guest.goto('/settings/usage');
    await button('Use single sign-on', guest).click();
    await audit(link('Export everything', guest));
    expect(gunzipSync(await downloaded(link('Export everything', guest))).toString()).toContain(
      email,
    );
    await button('Delete the organisation', guest).click();
    await guest.getByLabel('Its name, to confirm').fill('third');
    await button('Delete for good', guest).click();
    await button('Sign in', guest).waitFor();
    await guest.close();
  });
});

describe('when things go wrong', () => {
  it('keeps refused options in their form, and cancels a job', async () => {
    await page.goto(
      `/jobs/${(await reply(server.api.GET('/v1/jobs'))).items.at(-1)!.id}/run-again`,
    );
    const run = button('Run small-signal with these options');
    await page.getByLabel('band', { exact: true }).fill('9G, 2G');
    await run.click();
    expect(await page.getByRole('alert').innerText()).toContain('option band');
    expect(await page.getByLabel('band', { exact: true }).inputValue()).toBe('9G, 2G');
    await page.getByLabel('band', { exact: true }).fill('0, 9G');
    await run.click();
    await button('Cancel the job').click();
    await page.getByText('This job was cancelled').waitFor();
    expect((await reply(server.api.GET('/v1/jobs'))).items[0].options).toEqual({ band: [0, 9e9] });
    expect(complaints.splice(0).filter((text) => !text.includes('400'))).toEqual([]);
  });

  it('keeps the files and the form through an ended session, and shows the bad line of a file', async () => {
    await page.goto('/upload');
    await page.getByText('Drop files').waitFor();
    await page.evaluate(`{
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([${JSON.stringify(BAD_FILE)}], 'bad.s1p'));
      dispatchEvent(new DragEvent('drop', { dataTransfer }));
    }`);
    await page.getByLabel('Project').fill('Typed once');
    await page.context().clearCookies();
    await page.getByRole('button', { name: /^Upload 1 file/ }).click();
    const prompt = page.getByRole('dialog', { name: 'Your session has ended' });
    await prompt.getByLabel('Password').fill(server.password);
    await button('Sign in', prompt).click();
    await prompt.waitFor({ state: 'hidden' });
    expect(await page.getByLabel('Project').inputValue()).toBe('Typed once');
    await page.getByRole('button', { name: /^Upload 1 file/ }).click();
    expect(await page.locator('pre').innerText()).toMatch(/line 3.*2 0.1 oops/);
    expect(complaints.splice(0).filter((text) => !text.includes('401'))).toEqual([]);
  });

  it('says that a job does not exist', async () => {
    await page.goto('/jobs/00000000-0000-7000-8000-000000000000');
    expect(await page.getByRole('alert').innerText()).toMatch(/job[\s\S]*Try again/i);
  });
});
