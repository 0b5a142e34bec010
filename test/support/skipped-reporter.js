import path from 'node:path';

/** A file with cases in both tiers runs once in each, and Vitest counts the rest as skipped. */
function isOfOtherTier({ project, tags }) {
  const [filter] = project.config.tagsFilter ?? [];
  return filter === (tags.includes('release') ? '!release' : 'release');
}

/** Ends a run by naming the tests that did not run, which Vitest only counts. */
export class SkippedReporter {
  onInit(vitest) {
    this.vitest = vitest;
  }

  onTestRunEnd(modules) {
    const { config, logger } = this.vitest;
    // A run that picks tests by name skips all the rest on purpose.
    if (config.testNamePattern) return;
    const lines = modules.flatMap((module) => {
      const file = path.relative(config.root, module.moduleId);
      const tests = [...module.children.allTests()];
      if (tests.length === 0 && module.state() === 'failed') return [`${file} (failed to load)`];
      return tests
        .filter((test) => ['skipped', 'pending'].includes(test.result().state))
        .filter((test) => !isOfOtherTier(test))
        .map((test) => {
          const { note } = test.result();
          return `${file} > ${test.fullName}${note ? ` (${note})` : ''}`;
        });
    });
    const others = modules
      .flatMap(({ children }) => [...children.allTests()])
      .filter(isOfOtherTier);
    if (others.length > 0) logger.log(`${others.length} counted as skipped are the other tier's.`);
    if (lines.length > 0) logger.log(['Skipped:', ...lines.sort()].join('\n  '));
    else logger.log('Nothing was skipped in the files that ran.');
  }
}
