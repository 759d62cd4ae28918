import type { Comparison } from '../model/compare';
import type { Report } from '../model/types';
import { renderGithub } from './github';
import { renderHtml } from './html/page';
import { renderJson } from './json';
import { renderMarkdown } from './markdown';
import { renderSarif } from './sarif';
import { renderText } from './text';

export interface RenderOptions {
  comparison?: Comparison;
  color?: boolean;
  all?: boolean;
  width?: number;
  height?: number;
}

export const FORMATS: Record<string, (report: Report, options: RenderOptions) => string> = {
  text: renderText,
  json: renderJson,
  markdown: renderMarkdown,
  sarif: renderSarif,
  github: renderGithub,
  html: renderHtml,
};
