import { progress } from './measure.ts';

export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export const withSpread = ({ median, low, high }, unit = '') =>
  `${figure(median)}${unit && ` ${unit}`} (${figure(low)}–${figure(high)})`;

/** Prints a table that reads well on a terminal and is also Markdown. */
export function printTable(title, header, rows) {
  const cells = [header, ...rows].map((row) => header.map((_, column) => String(row[column] ?? '')));
  const widths = header.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  const [head, ...body] = cells.map(line);
  progress('');
  console.log(['', title, '', head, line(widths.map((width) => '-'.repeat(width))), ...body].join('\n'));
}

/** Prints the first contender's time as a ratio to each other's. Gives the same figures as a panel for a chart. */
export function compare(title, unit, results) {
  const [[subject, own], ...others] = Object.entries(results);
  const rows = others.map(([name, other]) => [
    name,
    withSpread(other, unit),
    `${(own.median / other.median).toFixed(2)}×`,
  ]);
  printTable(title, ['', 'Median (quartiles)', 'Ratio'], [[subject, withSpread(own, unit)], ...rows]);
  return { title, unit, results };
}
