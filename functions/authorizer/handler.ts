import type { AuthorizerSettings } from '../../layers/core/contract/settings.ts';
import { settings } from '../../layers/core/platform/settings.ts';
import { createAuthorizer } from './authorize.ts';

export const handler = createAuthorizer(settings<AuthorizerSettings>());
