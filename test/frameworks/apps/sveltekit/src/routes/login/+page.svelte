<script>
import { exposeClient } from '../../expose-client.js';

exposeClient();
</script>

<h1>Log in</h1>
