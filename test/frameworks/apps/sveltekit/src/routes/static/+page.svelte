<h1>The same for everyone</h1>
