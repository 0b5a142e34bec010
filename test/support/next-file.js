// Runs before each file in a shared worker. Helpers that add hooks when imported must load again.
import { vi } from 'vitest';

vi.resetModules();
