import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { reply, type Schemas } from 'pinchoff/client';
import { createContext, use } from 'react';
import { api, hasStatus, IDENTITY_KEY } from '../api/requests.js';

export type Identity = Schemas['Identity'];

export const IdentityContext = createContext<Identity | undefined>(undefined);

/** Scripts cannot see the cookie. This note of it spares a visitor a request that must fail. */
const SIGNED_IN = 'pinchoff-signed-in';

export function noteSession(exists: boolean): void {
  if (exists) localStorage.setItem(SIGNED_IN, 'yes');
  else localStorage.removeItem(SIGNED_IN);
}

/** Null where nobody is signed in. */
export function useSession(): UseQueryResult<Identity | null> {
  return useQuery({
    queryKey: IDENTITY_KEY,
    queryFn: async () => {
      if (!localStorage.getItem(SIGNED_IN)) return null;
      try {
        return await reply(api.GET('/v1/me'));
      } catch (error) {
        if (!hasStatus(error, 401)) throw error;
        noteSession(false);
        return null;
      }
    },
  });
}

export function useIdentity(): Identity {
  const identity = use(IdentityContext);
  if (!identity) throw new Error('this view needs a session');
  return identity;
}

export function useMay(scope: 'data:write' | 'libraries:write' | 'admin'): boolean {
  return useIdentity().scopes.includes(scope);
}

/** Loads the portal afresh, so that nothing of the last session stays in memory. */
export function startOver(signedIn: boolean, path: string = '/'): void {
  noteSession(signedIn);
  location.assign(location.origin + path);
}
