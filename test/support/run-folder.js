import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/**
 * Vitest's global set-up: gives the run a temporary folder of its own. A shared browser ends with
 * its worker, which may be killed before the profile is removed.
 */
export default function useRunFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-'));
  process.env[process.platform === 'win32' ? 'TEMP' : 'TMPDIR'] = folder;
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
