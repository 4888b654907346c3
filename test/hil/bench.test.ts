import { afterAll, describe, it } from 'vitest';
import { describeBench } from '../../src/testing/index.js';

describeBench({ describe, it, afterAll });
