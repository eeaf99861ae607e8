// For @kit/db alone. Not public API.
export { linger } from './server.js';
