import { requireSession } from '../session';

export default async function Home() {
  const { userId } = await requireSession();
  return (
    <form method="post" action="/note">
      <h1>Home of {userId}</h1>
      <input name="text" />
      <button type="submit">Send</button>
    </form>
  );
}
