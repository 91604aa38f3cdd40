import type { Tenant } from '../database/database.js';
import type { MemberRole } from '../database/generated/enums.js';
import { PlatformError } from '../errors.js';

export const SCOPES = [
  'data:read',
  'data:write',
  'libraries:read',
  'libraries:write',
  'account',
  'admin',
] as const;

export type Scope = (typeof SCOPES)[number];

export const ROLE_SCOPES: Record<MemberRole, readonly Scope[]> = {
  viewer: ['data:read', 'libraries:read', 'account'],
  engineer: ['data:read', 'data:write', 'libraries:read', 'libraries:write', 'account'],
  admin: SCOPES,
};

/** Whom a change or a download is put down to. */
export interface Actor extends Tenant {
  /** The organisation's name. */
  organisation: string;
  email: string;
}

/** Who is asking. It comes from the credentials alone, and is every service's first argument. */
export interface Caller extends Actor {
  userId: string;
  memberId: string;
  role: MemberRole;
  operator: boolean;
  tokenId: string;
  session: boolean;
  /** The token's scopes, less those that its member's role has since lost. */
  scopes: readonly Scope[];
  /** The one library that the token may touch. */
  library: string | null;
  expiresAt: Date | null;
  /** Derived from the token's secret, so that the database alone cannot give it. */
  privateKey: string;
}

/** Reads libraries: a caller, or someone without credentials. */
export type Reader = Actor & Pick<Caller, 'tokenId' | 'library' | 'scopes'>;

export const ANONYMOUS: Reader = {
  organisationId: '',
  organisation: '',
  email: 'anonymous',
  tokenId: '',
  library: null,
  scopes: ['libraries:read'],
};

export function requireScope({ scopes }: Pick<Caller, 'scopes'>, scope: Scope): void {
  if (!scopes.includes(scope))
    throw new PlatformError('forbidden', `this needs the scope ${scope}`);
}

export function requireOperator({ operator }: Caller): void {
  if (!operator)
    throw new PlatformError('forbidden', 'only an operator of this server may do this');
}
