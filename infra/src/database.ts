import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import * as rds from 'aws-cdk-lib/aws-rds';
import { Construct } from 'constructs';
import type { Store } from './store.js';

const NAME = 'pinchoff';
const PORT = 5432;
/** Where the Dockerfile's `aws` stage puts it. */
const CA_BUNDLE = '/app/rds-ca.pem';

export function database(parent: Construct, vpc: ec2.IVpc): Store {
  const scope = new Construct(parent, 'Database');
  const login = new rds.DatabaseSecret(scope, 'Login', { username: NAME });
  const instance = new rds.DatabaseInstance(scope, 'Postgres', {
    engine: rds.DatabaseInstanceEngine.postgres({ version: rds.PostgresEngineVersion.VER_18 }),
    instanceType: ec2.InstanceType.of(ec2.InstanceClass.M7G, ec2.InstanceSize.LARGE),
    vpc,
    vpcSubnets: { subnetType: ec2.SubnetType.PRIVATE_ISOLATED },
    port: PORT,
    multiAz: true,
    databaseName: NAME,
    credentials: rds.Credentials.fromSecret(login, NAME),
    parameters: { 'rds.force_ssl': '1' },
    storageType: rds.StorageType.GP3,
    storageEncrypted: true,
    allocatedStorage: 50,
    maxAllocatedStorage: 1000,
    backupRetention: Duration.days(14),
    deletionProtection: true,
    removalPolicy: RemovalPolicy.SNAPSHOT,
  });
  const address = `${instance.dbInstanceEndpointAddress}:${PORT}`;
  const tls = `sslmode=verify-full&sslrootcert=${CA_BUNDLE}`;
  return {
    // The driver takes PGPASSWORD when the URL has no password, so the URL is no secret.
    environment: { DATABASE_URL: `postgres://${NAME}@${address}/${NAME}?${tls}` },
    secrets: { PGPASSWORD: ecs.Secret.fromSecretsManager(login, 'password') },
    admit: (service) => instance.connections.allowDefaultPortFrom(service),
  };
}
