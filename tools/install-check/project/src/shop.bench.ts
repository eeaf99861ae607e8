import { benchmark } from '@kit/bench';
import { describe } from './shop.js';

benchmark('Shop/describe', () => () => describe({ count: async () => 1 }, 'pear'));
