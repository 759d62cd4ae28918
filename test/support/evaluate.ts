import { expect } from 'vitest';
import { createProject } from './project';

/** Runs a CommonJS script in a project of its own, and gives the JSON that it prints. */
export async function evaluate(script) {
  const project = createProject({ 'main.cjs': script });
  const { stdout, output, status } = await project.exec(['--no-warnings', 'main.cjs']);
  expect(status, output).toBe(0);
  return JSON.parse(stdout);
}

/** Of the Node that runs the projects, which in the matrix is not this one. */
export const nodeMajor = await evaluate('console.log(parseInt(process.versions.node))');
