import { visible } from '../core/characters.js';
import type { CaseResult } from './run.js';

export interface SuiteResult {
  readonly name: string;
  readonly cases: readonly CaseResult[];
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  const escaped = (value: string | number): string =>
    visible(String(value).replace(/\s+/g, ' ')).replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escaped(value)}"`)
    .join(' ');
}

function totals(cases: readonly CaseResult[]): Record<string, number> {
  const count = (wanted: CaseResult['verdict']): number =>
    cases.filter(({ verdict }) => verdict === wanted).length;
  return { tests: cases.length, failures: count('failed'), errors: 0, skipped: count('skipped') };
}

function testCase(classname: string, { title, verdict, reason = '', seconds }: CaseResult): string {
  const start = `    <testcase ${attributes({ classname, name: title, time: seconds.toFixed(3) })}`;
  if (verdict === 'passed') return `${start}/>`;
  return `${start}><${verdict === 'failed' ? 'failure' : 'skipped'} ${attributes({ message: reason })}/></testcase>`;
}

export function junitXml(suites: readonly SuiteResult[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${attributes({ name: 'unitrecord selftest', ...totals(suites.flatMap(({ cases }) => cases)) })}>`,
    ...suites.flatMap(({ name, cases }) => [
      `  <testsuite ${attributes({ name, ...totals(cases) })}>`,
      ...cases.map((result) => testCase(name, result)),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
}
