import { all, only, referredTo } from './template.js';

interface Service {
  TaskDefinition: string;
  NetworkConfiguration: {
    AwsvpcConfiguration: { AssignPublicIp: string; SecurityGroups: string[]; Subnets: string[] };
  };
}

interface Task {
  Memory: string;
  TaskRoleArn: string;
  ExecutionRoleArn: string;
  ContainerDefinitions: {
    Command: string[];
    Environment: { Name: string; Value: string }[];
    Secrets: { Name: string; ValueFrom: string }[];
    HealthCheck: { Command: string[] };
    LogConfiguration: { Options: Record<string, string> };
    MountPoints: { ContainerPath: string }[];
    StopTimeout: number;
  }[];
}

/** Each ECS service, with its task and its one container. */
export const services = all<Service>('ECS::Service').map((service) => {
  const task = referredTo<Task>('ECS::TaskDefinition', service.TaskDefinition);
  const container = only(task.ContainerDefinitions);
  return {
    id: service.id,
    role: container.Command[container.Command.indexOf('--only') + 1],
    network: service.NetworkConfiguration.AwsvpcConfiguration,
    task,
    container,
    environment: Object.fromEntries(container.Environment.map(({ Name, Value }) => [Name, Value])),
    secrets: Object.fromEntries(container.Secrets.map(({ Name, ValueFrom }) => [Name, ValueFrom])),
  };
});

export const api = only(services.filter(({ role }) => role === 'api'));
export const workers = services.filter(({ role }) => role === 'worker');
