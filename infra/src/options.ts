export interface SingleSignOn {
  issuer: string;
  clientId: string;
  /** The full ARN of a secret that holds the client's secret as plain text. */
  secretArn?: string;
}

export interface Options {
  domain: string;
  certificateArn: string;
  operatorEmail: string;
  /** For each queue. */
  maxWorkers: number;
  singleSignOn?: SingleSignOn;
}

/** The context values that docs/deployment.md describes, checked before anything is made. */
export function optionsFrom(context: (name: string) => unknown): Options {
  const given = (name: string): boolean => context(name) !== undefined;
  const read = (name: string, form: RegExp, expected: string): string => {
    const value = context(name);
    const text = typeof value === 'number' ? String(value) : value;
    if (typeof text === 'string' && form.test(text)) return text;
    throw new Error(`${name} must be ${expected}: pass -c ${name}=...`);
  };
  const singleSignOn = (): SingleSignOn => ({
    issuer: read('oidcIssuer', /^https:\/\/\S+$/, 'an https URL'),
    clientId: read('oidcClientId', /^\S+$/, "the client's id"),
    secretArn: given('oidcSecretArn')
      ? read('oidcSecretArn', /^arn:[\w-]+:secretsmanager:\S+-\w{6}$/, "a secret's full ARN")
      : undefined,
  });
  return {
    domain: read('domain', /^[a-z\d-]+(\.[a-z\d-]+)+$/i, 'a host name'),
    certificateArn: read('certificateArn', /^arn:[\w-]+:acm:\S+$/, "an ACM certificate's ARN"),
    operatorEmail: read('operatorEmail', /^[^@\s]+@[^@\s]+$/, 'an email address'),
    maxWorkers: given('maxWorkers')
      ? Number(read('maxWorkers', /^[1-9]\d*$/, 'a positive whole number'))
      : 8,
    singleSignOn: ['oidcIssuer', 'oidcClientId', 'oidcSecretArn'].some(given)
      ? singleSignOn()
      : undefined,
  };
}
