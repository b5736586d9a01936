<script>
const { data } = $props();
</script>

<h1>Orders of {data.userId}</h1>
