import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import { InputError } from 'pinchoff/core';

export type Resolver = (host: string) => Promise<string[]>;

// Everything in IANA's special-purpose registries that is not globally reachable, and multicast.
const NOT_PUBLIC_V4 = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.0.2.0/24',
  '192.88.99.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '198.51.100.0/24',
  '203.0.113.0/24',
  '224.0.0.0/3',
];
// Of IPv6, only global unicast is public, less the blocks that embed IPv4 or serve as examples.
const GLOBAL_V6 = ['2000::/3'];
const NOT_PUBLIC_V6 = ['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20'];

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

function within(networks: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const network of networks) {
    const [base, prefix] = network.split('/');
    list.addSubnet(base, Number(prefix), familyOf(base));
  }
  return (address) => list.check(address, familyOf(address));
}

const isReserved = within([...NOT_PUBLIC_V4, ...NOT_PUBLIC_V6]);
const isGlobalV6 = within(GLOBAL_V6);
const isPublic = (address: string): boolean =>
  !isReserved(address) && (isIP(address) === 4 || isGlobalV6(address));

const systemResolver: Resolver = async (host) =>
  (await lookup(host, { all: true })).map(({ address }) => address);

/** Keeps webhooks from reaching into the server's own network. */
export class AddressGuard {
  private readonly isAllowed: (address: string) => boolean;

  constructor(
    allowedNetworks: readonly string[],
    private readonly resolve: Resolver = systemResolver,
  ) {
    this.isAllowed = within(allowedNetworks);
  }

  /** Connect to the address that this gives: a second look-up could give another. */
  async addressOf(url: URL): Promise<string> {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const addresses = isIP(host) ? [host] : await this.resolve(host).catch(() => []);
    if (addresses.length === 0) throw new InputError(`the host ${host} is not known`);
    if (!addresses.every((address) => isPublic(address) || this.isAllowed(address))) {
      throw new InputError(
        `${host} is a private or loopback address, which the operator has not allowed (PINCHOFF_WEBHOOK_NETWORKS)`,
      );
    }
    return addresses[0];
  }
}
