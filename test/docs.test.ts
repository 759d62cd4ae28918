import fs from 'node:fs';
import path from 'node:path';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';

const repository = path.resolve(import.meta.dirname, '..');
const manual = fs
  .readdirSync(path.join(repository, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => path.join('docs', name));

const tokensOf = (page) => new MarkdownIt().parse(fs.readFileSync(path.join(repository, page), 'utf8'), {});

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  const tokens = tokensOf(page);
  return tokens
    .filter((_, index) => tokens[index - 1]?.type === 'heading_open')
    .map(({ content }) =>
      content
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
}

function relativeLinksOf(page) {
  return tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .filter((link) => !/^\w+:/.test(link))
    .map((link) => {
      const [target, anchor] = link.split('#');
      return { file: target ? path.join(path.dirname(page), target) : page, anchor };
    });
}

test.each(['README.md', 'CONTRIBUTING.md', ...manual])('every link in %s leads somewhere', (page) => {
  const broken = relativeLinksOf(page).filter(
    ({ file, anchor }) =>
      !fs.existsSync(path.join(repository, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page of the manual', () => {
  expect(relativeLinksOf('README.md').map(({ file }) => file)).toEqual(expect.arrayContaining(manual));
});

test("the architecture lists each of the core's folders", () => {
  const text = fs.readFileSync(path.join(repository, 'docs/architecture.md'), 'utf8');
  const listed = [...text.matchAll(/^\| `([\w-]+)\/`/gm)].map(([, folder]) => folder);
  expect(listed.sort()).toEqual(fs.readdirSync(path.join(repository, 'packages/core/src')).sort());
});
