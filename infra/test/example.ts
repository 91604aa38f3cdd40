import { join } from 'node:path';
import { REPOSITORY } from '../src/repository.js';

export const ASSEMBLY: string = join(REPOSITORY, 'infra/generated/example');

export const REQUIRED_CONTEXT = {
  domain: 'models.example.com',
  certificateArn: 'arn:aws:acm:eu-west-1:111122223333:certificate/example',
  operatorEmail: 'operator@example.com',
};

export const CONTEXT = {
  ...REQUIRED_CONTEXT,
  maxWorkers: '5',
  oidcIssuer: 'https://id.example.com',
  oidcClientId: 'pinchoff',
  oidcSecretArn: 'arn:aws:secretsmanager:eu-west-1:111122223333:secret:oidc-AbC123',
};
