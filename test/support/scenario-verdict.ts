// Compares what a runner reported with what a scenario expects.
import { stripVTControlCharacters } from 'node:util';
import { filesOf } from './scenario-project';

const list = (value) => [value ?? []].flat();
const escape = (text) => text.replace(/[^\w\s]/g, '\\$&');

/** The `path:line` of each `// @name` comment. */
function markersOf(files) {
  const markers = new Map();
  for (const [file, text] of Object.entries(files)) {
    if (typeof text !== 'string') continue;
    text.split('\n').forEach((line, index) => {
      const name = /\/\/ @([\w-]+)\s*$/.exec(line)?.[1];
      if (markers.has(name)) throw new Error(`The marker @${name} appears twice`);
      if (name) markers.set(name, `${file}:${index + 1}`);
    });
  }
  return markers;
}

function wordingFaults(printed, expected, markers) {
  const text = stripVTControlCharacters(printed);
  const place = (name) => {
    if (!markers.has(name)) throw new Error(`No line carries the marker @${name}`);
    return markers.get(name);
  };
  const found = (wanted, within = text) =>
    typeof wanted === 'string'
      ? within.includes(wanted.replace(/@([\w-]+)/g, (whole, name) => markers.get(name) ?? whole))
      : wanted.test(within);
  // A stack trace would name the line whatever the message says.
  const message = text.replace(/^\s+at .*$/gm, '');
  const name = expected.function ? `(:\\d+)? +${escape(expected.function)}$` : '\\b';
  const required = [
    ...(expected.api ? ['BlockingError', ...list(expected.api)] : []),
    ...list(expected.at).map((marker) => new RegExp(`(?<![\\w/.])${escape(place(marker))}${name}`, 'm')),
  ];
  return [
    ...required.filter((wanted) => !found(wanted, message)).map((wanted) => `lacks ${wanted}`),
    ...list(expected.has).flatMap((wanted) => (found(wanted) ? [] : `lacks ${wanted}`)),
    ...list(expected.lacks).flatMap((unwanted) => (found(unwanted) ? `has ${unwanted}` : [])),
  ];
}

/** Each way in which `result` differs from the scenario, with the text concerned. */
export function mismatches(scenario, result) {
  const files = filesOf(scenario);
  const markers = markersOf(files);
  const found = [];
  const report = (subject, faults, text = '') => {
    if (faults.length > 0) found.push(`${subject}: ${faults.join('; ')}\n${text}`);
  };
  const compare = (subject, text, expected) => report(subject, wordingFaults(text, expected, markers), text);

  if (scenario.output) compare('the output', result.output, scenario.output);
  if (scenario.stops) {
    const wentOn = result.status === 0 || result.tests.some((test) => test.status === 'passed');
    report('the run', wentOn ? ['did not stop'] : [], result.output);
    compare('the output', result.output, scenario.stops);
    return found;
  }

  const tests = result.tests.filter((test) => test.file in files);
  const suites = result.files.filter((suite) => suite.file in files);
  if (tests.length === 0) {
    return [`no test ran\n${suites.map((suite) => suite.message).join('\n') || result.output}`];
  }
  for (const [title, expected] of Object.entries(scenario.tests)) {
    const actual = tests.filter((test) => test.title === title);
    if (actual.length === 0) report(`"${title}"`, ['did not run']);
    for (const { status, message } of actual) {
      if (status.replace('pending', 'skipped') === expected.status) compare(`"${title}"`, message, expected);
      else report(`"${title}"`, [`${status}, but should have ${expected.status}`], message);
    }
  }
  for (const { title } of tests) if (!(title in scenario.tests)) report(`"${title}"`, ['is not declared']);
  for (const { file, status, message } of suites) {
    const byItself = !tests.some((test) => test.file === file && test.status === 'failed');
    if (scenario.fileFails && status === 'failed') compare(file, message, scenario.fileFails);
    else if (scenario.fileFails) report(file, ['should have failed']);
    else if (status === 'failed' && byItself) report(file, ['failed by itself'], message);
  }
  return found;
}

/** Whether the runner should exit with a failure. */
export const shouldFail = ({ stops, fileFails, tests = {} }) =>
  Boolean(stops || fileFails) || Object.values(tests).some(({ status }) => status === 'failed');
