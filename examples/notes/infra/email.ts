import { Annotations } from 'aws-cdk-lib';
import type { EmailSettings } from 'baton-auth';
import type { Construct } from 'constructs';
import { LINK_PATH, MUST_VERIFY_FIRST } from '../common/account.ts';

/** Baton's local runner synthesizes the app for this account, which AWS gives to nobody. */
const LOCAL_ACCOUNT = '000000000000';
const PLACEHOLDER_SENDER = 'Notes <no-reply@example.com>';

const NO_SENDER =
  'Notes needs a sender, or none of its mail will arrive. Verify an address or its domain in Amazon SES, and add it to "context" in cdk.json, as in "mailFrom": "Notes <no-reply@your-domain.com>".';

/** Who sends Baton's messages, and where their links lead. */
export function emailSettings(scope: Construct, siteUrl: string): EmailSettings {
  const isLocal = process.env.CDK_DEFAULT_ACCOUNT === LOCAL_ACCOUNT;
  const from: string | undefined = scope.node.tryGetContext('mailFrom');
  // Only a warning, so that you can deploy and look around before you have set SES up.
  if (!from && !isLocal) Annotations.of(scope).addWarningV2('notes:noSender', NO_SENDER);

  // There is no CloudFront on your machine, so dev.ts says where the site is.
  const origin = isLocal ? (process.env.DEV_SITE_URL ?? 'http://localhost:5173') : siteUrl;
  return { from: from || PLACEHOLDER_SENDER, appUrl: origin + LINK_PATH, required: MUST_VERIFY_FIRST };
}
