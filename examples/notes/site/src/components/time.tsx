const THIS_YEAR = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
});
const EARLIER = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

export function Time({ iso }: { iso: string }) {
  const date = new Date(iso);
  const format = date.getFullYear() === new Date().getFullYear() ? THIS_YEAR : EARLIER;
  return <time dateTime={iso}>{format.format(date)}</time>;
}
