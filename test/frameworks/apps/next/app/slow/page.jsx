import { report } from '../../routes';
import { seen } from '../seen';

export default async function Slow() {
  await report('slow', { ...(await seen()), waits: true });
  return <h1>Done</h1>;
}
