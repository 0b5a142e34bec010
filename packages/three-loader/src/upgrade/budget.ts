// A budget is a sum of plans.
import { gpu, loading, warnOnce } from '@mipwright/core/internal';
import { ownsGpuCopy } from './describe.js';
import type { Job } from './jobs.js';

/** Of textures of one size, which kind loses a level first. */
const ORDER = ['data', 'normal', 'color', 'cutout'];

interface Cost {
  job: Job;
  bytes: number;
  texels: number;
  /** Before any stretch to whole blocks. */
  longestSide: number;
}

function costOf(job: Job, sharesCopies: boolean): Cost {
  const { info, request, candidates } = job;
  const { bytes } = loading.planPixels(info, request);
  const [{ width, height }] = loading.planPixels(info, { ...request, compress: false }).sizes;
  const textures = candidates.map(({ texture }) => texture);
  const copies = ownsGpuCopy(textures, sharesCopies).filter(Boolean).length;
  return {
    job,
    bytes: bytes * copies,
    texels: width * height,
    longestSide: Math.max(width, height),
  };
}

/** The job without its top level, unless that would save nothing or leave too little. */
function halved({ job, bytes, longestSide }: Cost, sharesCopies: boolean): Cost | undefined {
  if (longestSide < 2 * gpu.LONGEST_PLAIN_SIDE) return undefined;
  const options = { ...job.request.options, maxSize: longestSide - 1 };
  const cost = costOf({ ...job, request: { ...job.request, options } }, sharesCopies);
  return cost.bytes < bytes ? cost : undefined;
}

export function fitBudget(jobs: Job[], budget: number, sharesCopies: boolean): Job[] {
  const costs = jobs.map((job) => costOf(job, sharesCopies));
  const reducible = new Set(costs.keys());
  const rank = (index: number) => ORDER.indexOf(costs[index].job.request.usage.kind);
  let total = costs.reduce((sum, { bytes }) => sum + bytes, 0);
  while (total > budget && reducible.size > 0) {
    const [first] = [...reducible].sort(
      (a, b) => costs[b].texels - costs[a].texels || rank(a) - rank(b),
    );
    const smaller = halved(costs[first], sharesCopies);
    if (smaller) {
      total -= costs[first].bytes - smaller.bytes;
      costs[first] = smaller;
    } else {
      reducible.delete(first);
    }
  }
  if (total > budget) {
    warnOnce(
      `budget ${budget}`,
      `A budget of ${budget} bytes cannot be met: with no texture reduced below ` +
        `${gpu.LONGEST_PLAIN_SIDE} a side, they take ${total}. Raise it, or use fewer textures.`,
    );
  }
  return costs.map(({ job }) => job);
}
