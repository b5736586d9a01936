import { ExposeClient } from './expose-client';

export const metadata = { icons: { icon: 'data:,' } };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        {children}
        <ExposeClient />
      </body>
    </html>
  );
}
