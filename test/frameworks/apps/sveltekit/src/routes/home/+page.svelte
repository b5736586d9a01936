<script>
import { refreshAll } from '$app/navigation';
import { exposeClient } from '../../expose-client.js';

const { data } = $props();
exposeClient();
</script>

<h1>Home of {data.userId}</h1>
<form method="post" action="/note"><input name="text" /><button type="submit">Send</button></form>
<a href="/orders?from=link">Orders</a>
<button type="button" onclick={() => refreshAll()}>Reload the data</button>
<output>{data.loadId}</output>
