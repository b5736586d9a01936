import type { TableAuthorizerSettings } from '../../layers/core/contract/settings.ts';
import { settings } from '../../layers/core/platform/settings.ts';
import { RecentRevocations } from '../../layers/core/sessions/revocation/recent.ts';
import { isCurrentInTable } from '../../layers/core/sessions/revocation/strict.ts';
import { createAuthorizer } from './authorize.ts';

const own = settings<TableAuthorizerSettings>();
const recent = new RecentRevocations(own.accessTokenSeconds);

/** The `recent` and `strict` modes, bundled apart so that `stateless` carries no AWS SDK. */
export const handler = createAuthorizer(
  own,
  own.revocation === 'recent' ? (token) => recent.isCurrent(token) : isCurrentInTable,
);
