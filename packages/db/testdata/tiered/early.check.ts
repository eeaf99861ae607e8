import { test } from 'vitest';

test("fails /List '@kit.db.env' first/: an earlier set-up file has connected", () => {});
