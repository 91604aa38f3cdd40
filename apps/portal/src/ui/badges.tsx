import type { Schemas } from 'pinchoff/client';
import { count } from 'pinchoff/core';
import type { ReactNode } from 'react';
import { capitalised } from './words.js';

export type Tone = 'good' | 'warn' | 'bad' | 'busy' | 'plain';

export function Badge({
  tone = 'plain',
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

const TONES: Partial<Record<string, Tone>> = {
  succeeded: 'good',
  converged: 'good',
  published: 'good',
  delivered: 'good',
  passed: 'good',
  running: 'busy',
  waiting: 'busy',
  draft: 'busy',
  'out of budget': 'warn',
  deprecated: 'warn',
  waived: 'warn',
  changed: 'warn',
  removed: 'bad',
  failed: 'bad',
  refused: 'bad',
  withdrawn: 'bad',
};

export function Status({ of }: { of: string }): ReactNode {
  return <Badge tone={TONES[of]}>{capitalised(of)}</Badge>;
}

/** A job that ran to its end is not thereby a good one. */
export function JobStatus({ job }: { job: Schemas['Job'] }): ReactNode {
  if (job.outcome?.faults.length) return <Badge tone="bad">Has faults</Badge>;
  return <Status of={job.status === 'waiting' ? 'running' : job.status} />;
}

export function ChecksBadge({ checks }: { checks: Schemas['Check'][] }): ReactNode {
  const failed = checks.filter(({ passed }) => !passed).length;
  return failed > 0 ? (
    <Badge tone="bad">{`${failed} of ${count(checks.length, 'check')} failed`}</Badge>
  ) : (
    <Badge tone="good">{`${count(checks.length, 'check')} passed`}</Badge>
  );
}

const MOST_UNFOLDED = 5;

/** Sentences of one tone. A long list is folded. */
export function Notices({
  tone,
  title,
  items,
}: {
  tone: Tone;
  title: string;
  items: readonly string[];
}): ReactNode {
  if (items.length === 0) return null;
  return (
    <details className={`notice ${tone}`} open={tone === 'bad' || items.length <= MOST_UNFOLDED}>
      <summary>
        {title} ({items.length})
      </summary>
      <ul>
        {items.map((item, index) => (
          <li key={index}>{item}</li>
        ))}
      </ul>
    </details>
  );
}

export function describeWarning({ file, line, message }: Schemas['Warning']): string {
  const place = [file, line !== undefined && `line ${line}`].filter(Boolean).join(', ');
  return place ? `${place}: ${message}` : message;
}
