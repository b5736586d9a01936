<h1>Noted</h1>
