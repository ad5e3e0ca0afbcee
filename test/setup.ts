import { setThreads } from '../src/linalg/threads.js';

// Test files already run side by side.
setThreads(1);
