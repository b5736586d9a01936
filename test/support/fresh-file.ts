// Test files share a process, because loading the CDK or the AWS SDK anew takes longer than most files do. So
// before each file this restores the globals, and forgets the project's own modules with all their state.
import { vi } from 'vitest';

vi.useRealTimers();
vi.unstubAllEnvs();
vi.unstubAllGlobals();
vi.resetModules();
