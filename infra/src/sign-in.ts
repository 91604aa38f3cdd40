import { CfnOutput, Stack } from 'aws-cdk-lib';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import type { Options } from './options.js';
import type { ContainerSettings } from './store.js';

/** The first operator, and single sign-on if it is asked for. */
export function signIn(scope: Construct, options: Options): ContainerSettings {
  const password = new Secret(scope, 'OperatorPassword', {
    generateSecretString: { passwordLength: 32, excludePunctuation: true },
  });
  new CfnOutput(Stack.of(scope), 'OperatorPasswordSecret', { value: password.secretArn });
  const settings: ContainerSettings = {
    environment: { PINCHOFF_OPERATOR_EMAIL: options.operatorEmail },
    secrets: { PINCHOFF_OPERATOR_PASSWORD: ecs.Secret.fromSecretsManager(password) },
  };
  if (!options.singleSignOn) return settings;

  const { issuer, clientId, secretArn } = options.singleSignOn;
  settings.environment.PINCHOFF_OIDC_ISSUER = issuer;
  settings.environment.PINCHOFF_OIDC_CLIENT_ID = clientId;
  if (secretArn) {
    settings.secrets.PINCHOFF_OIDC_CLIENT_SECRET = ecs.Secret.fromSecretsManager(
      Secret.fromSecretCompleteArn(scope, 'ClientSecret', secretArn),
    );
  }
  return settings;
}
