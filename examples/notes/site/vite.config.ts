import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [react()],
  // The site's Content-Security-Policy allows no `data:` addresses.
  build: { assetsInlineLimit: 0 },
});
