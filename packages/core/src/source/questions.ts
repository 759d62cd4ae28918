import { question } from './ask';
import { placeAt } from './outline';
import { readSource } from './parse';

export const askPlace = question('place', placeAt);

export const askLine = question('line', (file: string, line: number) => {
  return readSource(file)?.split('\n', line)[line - 1]?.slice(0, 1000);
});
