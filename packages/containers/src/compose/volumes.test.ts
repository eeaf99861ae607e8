import { expect, test } from 'vitest';
import { ownVolumes } from './volumes.js';

test('only a volume with a fixed name is renamed, and keeps its other settings', () => {
  const volumes = { a: null, b: { name: 'kit1_b' }, c: { name: 'shop_data', driver: 'local' } };

  expect(ownVolumes({ volumes }, 'kit1')?.volumes).toEqual({
    c: { name: 'kit1_c', driver: 'local' },
  });
  expect(ownVolumes({ volumes: { a: null } }, 'kit1')).toBeUndefined();
});

const mounting = (mount) => ({
  services: { db: { volumes: [mount] } },
  volumes: { data: { external: true, name: 'data' } },
});

test.for(['data:/data', 'data:/data:rw', { source: 'data' }])(
  'an external volume mounted as %j is refused',
  (mount) => {
    expect(() => ownVolumes(mounting(mount), 'kit1')).toThrow('"db" could write');
  },
);

test.for(['data:/data:ro,z', { source: 'data', read_only: true }, 'other:/data'])(
  'an external volume is left alone beside the mount %j',
  (mount) => {
    expect(ownVolumes(mounting(mount), 'kit1')).toBeUndefined();
  },
);

test('a fixed name that stands for a device is refused, since no other name would be empty', () => {
  const backedBy = (type, device) => ({
    ...mounting('data:/data'),
    volumes: { data: { name: 'shop_data', driver_opts: { type, device } } },
  });

  expect(() => ownVolumes(backedBy('none', '/srv/pg'), 'kit1')).toThrow('could write to /srv/pg');
  expect(ownVolumes(backedBy('tmpfs', 'tmpfs'), 'kit1')?.volumes?.data?.name).toBe('kit1_data');
});

test("another container's volumes may be read, but not written", () => {
  const borrowing = (...sources) => ({ services: { db: { volumes_from: sources } } });

  expect(() => ownVolumes(borrowing('container:dev:rw'), 'kit1')).toThrow('"db" could write');
  expect(ownVolumes(borrowing('container:dev:ro', 'service:a:rw', 'a'), 'kit1')).toBeUndefined();
});
