// The global set-up that the plugin adds. vitest may load its own copy of this file, so it holds no state.
import type { TestProject } from 'vitest/node';
import type { PluginApi } from './plugin.js';

export default function setUp(project: TestProject): ReturnType<PluginApi['setUp']> | undefined {
  const plugin = project.vite.config.plugins.find(({ name }) => name === 'kit:postgres');
  return (plugin?.api as PluginApi | undefined)?.setUp(project);
}
