export { setUpJest as default } from './global-setup.js';
