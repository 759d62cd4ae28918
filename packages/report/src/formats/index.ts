import type { Comparison } from '../model/compare';
import type { Report } from '../model/types';
import { renderJson } from './json';
import { renderText } from './text';

export interface RenderOptions {
  comparison?: Comparison;
  color?: boolean;
}

export const FORMATS: Record<string, (report: Report, options: RenderOptions) => string> = {
  text: renderText,
  json: renderJson,
};
