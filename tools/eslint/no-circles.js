import { basename } from 'node:path';
import { onImport, waysFrom } from './imports.js';

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) =>
    onImport(context, (imported, node) => {
      const way = waysFrom(imported).get(context.filename);
      if (way === undefined) return;
      const names = way.map((file) => basename(file)).join(' -> ');
      context.report({
        node,
        message: `This closes a circle: ${names}. Move what both need down.`,
      });
    }),
};
