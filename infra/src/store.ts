import type * as ecs from 'aws-cdk-lib/aws-ecs';

export interface ContainerSettings {
  environment: Record<string, string>;
  secrets: Record<string, ecs.Secret>;
}

/** Somewhere that Pinchoff keeps state: the settings that find it, and the way in. */
export interface Store extends ContainerSettings {
  admit(service: ecs.FargateService): void;
}
