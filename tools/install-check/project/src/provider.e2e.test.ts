import { verifyProvider } from '@kit/contract';
import { serve } from '@kit/http';
import { app } from './shop.js';

verifyProvider({ provider: 'shop', pacts: ['testdata/pacts'], start: (t) => serve(t, app) });
