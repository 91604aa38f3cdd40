import { useQuery } from '@tanstack/react-query';
import { reply } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { api, useReply } from '../api/requests.js';
import { startOver } from '../shell/identity.js';
import { ActionButton } from '../ui/form.js';
import { Failure } from '../ui/states.js';
import { Door } from './door.js';

interface Purpose {
  organisation?: string;
  invitation?: string;
}

/** Kept in this tab alone, so that no other site can finish a sign-in here. */
const PENDING = 'pinchoff-single-sign-on';

type Pending = Purpose & { secret: string; path: string };

export function SingleSignOnButton(purpose: Purpose): ReactNode {
  const options = useReply(['sign-in-options'], () => api.GET('/v1/sign-in-options'));
  const leave = async (): Promise<void> => {
    const { url, secret } = await reply(api.POST('/v1/single-sign-on/start'));
    const path = purpose.invitation ? '/' : location.pathname + location.search;
    sessionStorage.setItem(PENDING, JSON.stringify({ ...purpose, secret, path } satisfies Pending));
    location.assign(url);
  };
  return (
    options.data?.singleSignOn && <ActionButton action={leave}>Use single sign-on</ActionButton>
  );
}

async function finish(): Promise<true> {
  const kept = sessionStorage.getItem(PENDING);
  if (!kept) throw new Error('This sign-in did not begin in this tab.');
  sessionStorage.removeItem(PENDING);
  const { path, ...pending } = JSON.parse(kept) as Pending;
  const body = { ...pending, query: location.search, cookie: true };
  await api.POST('/v1/single-sign-on/finish', { body });
  startOver(true, path);
  return true;
}

/** Where the identity provider sends the browser back. */
export function SingleSignOnReturn(): ReactNode {
  const { error } = useQuery({
    queryKey: [PENDING],
    queryFn: finish,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });
  return (
    <Door title="Signing in">
      {error ? <Failure error={error} /> : <p role="status">One moment…</p>}
      <a href="/">Back to the start</a>
    </Door>
  );
}
