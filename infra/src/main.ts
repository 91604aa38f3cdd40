import { App } from 'aws-cdk-lib';
import { optionsFrom } from './options.js';
import { PinchoffStack } from './stack.js';

const app = new App();
const options = optionsFrom((name) => app.node.tryGetContext(name));
new PinchoffStack(app, 'Pinchoff', options);
app.synth();
