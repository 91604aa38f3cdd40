import { Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import * as s3 from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import type { Store } from './store.js';

export function files(scope: Construct): Store {
  const bucket = new s3.Bucket(scope, 'Files', {
    encryption: s3.BucketEncryption.S3_MANAGED,
    blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
    enforceSSL: true,
    // Deleted files outlive the database's backups, so that a restored row finds its file.
    versioned: true,
    lifecycleRules: [
      { noncurrentVersionExpiration: Duration.days(30), expiredObjectDeleteMarker: true },
    ],
    removalPolicy: RemovalPolicy.RETAIN,
  });
  // The bucket's own grants would also let a task delete old versions.
  const statements = [
    { actions: ['s3:ListBucket'], resources: [bucket.bucketArn] },
    {
      actions: ['s3:GetObject', 's3:PutObject', 's3:DeleteObject'],
      resources: [bucket.arnForObjects('*')],
    },
  ];
  return {
    environment: { PINCHOFF_S3_BUCKET: bucket.bucketName, AWS_REGION: Stack.of(scope).region },
    secrets: {},
    admit: ({ taskDefinition }) => {
      for (const statement of statements)
        taskDefinition.addToTaskRolePolicy(new PolicyStatement(statement));
    },
  };
}
