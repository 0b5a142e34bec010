// Bundled into dist/worker.js.
import { serveTasks } from './serve-tasks.js';

serveTasks();
