import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import type { GraphqlReply } from './platform.js';

/** Every reply of a GraphQL subscription. */
export async function subscribe(
  url: string,
  token: string | undefined,
  query: string,
  variables = {},
): Promise<GraphqlReply[]> {
  const client = createClient({
    url: `${url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    connectionParams: token ? { authorization: `Bearer ${token}` } : {},
  });
  const replies: GraphqlReply[] = [];
  try {
    for await (const one of client.iterate({ query, variables })) replies.push(one as GraphqlReply);
  } catch (errors) {
    if (!Array.isArray(errors)) throw errors;
    replies.push({ errors: errors as GraphqlReply['errors'] });
  } finally {
    await client.dispose();
  }
  return replies;
}
