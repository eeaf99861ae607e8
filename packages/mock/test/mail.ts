import type { Mailer } from './shop.js';

export const mailer: Mailer = {
  send: () => Promise.reject(new Error('This would send real mail.')),
};
