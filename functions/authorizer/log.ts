/**
 * Writes one line with the fields that the service's other functions use. Lambda would turn a line from `console`
 * into a string inside its own JSON, where no query can reach the fields.
 */
export function log(level: 'INFO' | 'WARN' | 'ERROR', event: string, detail: object): void {
  const timestamp = new Date().toISOString();
  process.stdout.write(`${JSON.stringify({ level, timestamp, message: event, event, ...detail })}\n`);
}
