// Keeps results.md: one section for each of the benchmark's, with what it was measured on.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, type } from 'node:os';
import { findBrowser } from '../scripts/find-browser.mjs';

const RESULTS = new URL('results.md', import.meta.url);
const PEERS = ['three', 'sharp', 'pica', '@gltf-transform/core'];

function versionOf(name) {
  const manifest = new URL(`../node_modules/${name}/package.json`, import.meta.url);
  return `${name} ${JSON.parse(readFileSync(manifest, 'utf8')).version}`;
}

function browserVersion() {
  const browser = findBrowser();
  // On Windows, the flag opens a window and prints nothing.
  if (!browser || process.platform === 'win32') return [];
  const printed = execFileSync(browser, ['--version'], { encoding: 'utf8', stdio: 'pipe' });
  return printed.match(/^.*?\d[\d.]*/) ?? [];
}

export function describeMachine() {
  const hardware = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${type()}`;
  const versions = [`Node ${process.versions.node}`, ...browserVersion(), ...PEERS.map(versionOf)];
  return `${hardware}. ${versions.join(', ')}.`;
}

/** Replaces the section of that name, or adds it at the end. */
export function withSection(markdown, name, body) {
  const sections = markdown.split(/^(?=## )/m).map((section) => section.trim());
  const index = sections.findIndex((section) => section.split(/\r?\n/)[0] === `## ${name}`);
  sections[index < 0 ? sections.length : index] = `## ${name}\n\n${body}`;
  return `${sections.join('\n\n')}\n`;
}

export function saveSection(name, machine, tables) {
  const body = [machine, ...tables].join('\n\n');
  writeFileSync(RESULTS, withSection(readFileSync(RESULTS, 'utf8'), name, body));
}
