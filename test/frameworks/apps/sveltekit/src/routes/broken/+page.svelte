<h1>Never shown</h1>
