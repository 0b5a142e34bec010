// Stands in for AssemblyScript's allocator, which would be copied into every caller. All is
// allocated at the start, within the initial memory, and nothing is freed.

let allocated: usize = 0;

export function allocate(bytes: usize): usize {
  const start = (__heap_base + allocated + 15) & ~15;
  allocated = start + bytes - __heap_base;
  return start;
}
